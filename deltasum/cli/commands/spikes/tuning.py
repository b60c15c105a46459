"""``deltasum spikes tuning``."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from deltasum.cli.commands.spikes.options import RecordingOptions
from deltasum.cli.common.console import print_json
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Json, Plot
from deltasum.files.output import csv_text, write_csv

if TYPE_CHECKING:
    from numeric.spikes import Tuning

_COLUMNS = ("neuron", "class", "trials", "mean_count", "count_sd")


@with_groups
def tuning(
    source: RecordingOptions,
    bins: Annotated[int, typer.Option(min=1, max=10_000, help="Of each histogram.")] = 25,
    json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Each neuron's spike counts by stimulus.

    --json and --plot add histograms, and the stability over the repeats.

    Example: deltasum spikes tuning spikes.csv --trials trials.csv --duration 2 --plot tuning.png
    """
    from deltasum.cli.commands.spikes.report import json_number
    from numeric.spikes import tuning_curves

    trials = source.read()
    found = tuning_curves(trials, bins)
    rows = [
        [each.neuron, label, int(size), float(mean), json_number(float(sd))]
        for each in found
        for label, size, mean, sd in zip(
            each.classes, each.trials, each.mean_count, each.count_sd, strict=True
        )
    ]
    if csv:
        write_csv(csv, _COLUMNS, rows)
    if json:
        print_json({"classes": found[0].classes, "neurons": list(map(_record, found))})
    else:
        short = ([f"{x:.4g}" if isinstance(x, float) else x for x in row] for row in rows)
        print(csv_text(_COLUMNS, short), end="", flush=True)
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.spike_trains import plot_tuning

        save_figure(plot_tuning(trials, found), plot)


def _record(each: "Tuning") -> dict[str, Any]:
    from deltasum.cli.commands.spikes.report import json_number

    histograms = {"counts": each.counts, "times": each.times, "intervals": each.intervals}
    return {
        "neuron": each.neuron,
        "trials": each.trials.tolist(),
        "mean_count": each.mean_count.tolist(),
        "count_sd": list(map(json_number, each.count_sd.tolist())),
        **{
            k: {"edges": h.edges.tolist(), "counts": h.counts.tolist()}
            for k, h in histograms.items()
        },
        "repeats": list(map(str, each.repeats)),
        "stability": [list(map(json_number, row)) for row in each.stability.tolist()],
    }
