"""``deltasum spikes decode`` and ``controls``."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Annotated, Any

import typer

from deltasum.cli.commands.spikes.options import (
    ClusterOptions,
    MetricOptions,
    RecordingOptions,
    text_option,
    value_list,
)
from deltasum.cli.common.console import print_json, progress_bar
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Json, Plot, Scheduler, Workers
from deltasum.cluster import cluster_executor
from deltasum.files.output import write_csv
from graphs.runtime.errors import InputError

if TYPE_CHECKING:
    from numeric.spikes import Control, Metric, Trials

Shuffles = Annotated[int, typer.Option(min=0, max=10**6, help="For chance levels and p-values.")]


@with_groups
def decode(
    source: RecordingOptions,
    measure: MetricOptions,
    clustering: ClusterOptions,
    pairs: Annotated[
        bool, typer.Option("--pairs", help="Take multi for each pair, not for all neurons at once.")
    ] = False,
    shuffles: Shuffles = 200,
    resamples: Annotated[
        int, typer.Option(min=0, max=10**6, help="Bootstrap samples, for 95 % intervals.")
    ] = 100,
    workers: Workers = None,
    scheduler: Scheduler = None,
    json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """How well, and at what time scale, trains tell stimuli apart.

    Example: deltasum spikes decode spikes.csv --trials trials.csv --duration 2 --plot decode.png
    """
    from deltasum.cli.commands.spikes.report import (
        COLUMNS,
        decoding_lines,
        decoding_record,
        tidy_rows,
    )
    from numeric.spikes import redundancies, sweep

    options: dict[str, Any] = {"shuffles": shuffles, "resamples": resamples, "workers": workers}
    options |= vars(clustering)
    metrics, trials = measure.metrics(), source.read()
    jobs = _jobs(trials, metrics, pairs)
    with progress_bar() as options["progress"], cluster_executor(scheduler) as options["executor"]:
        sweeps = [each for data, metric in jobs for each in sweep(data, metric, **options)]
    redundancy = redundancies(sweeps)
    if csv:
        write_csv(csv, COLUMNS, (row for each in sweeps for row in tidy_rows(each, redundancy)))
    if json:
        print_json(decoding_record(trials, sweeps, redundancy))
    else:
        print(*decoding_lines(trials, sweeps, redundancy), sep="\n", flush=True)
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.spike_decoding import plot_decoding

        save_figure(plot_decoding(sweeps), plot)


def _jobs(
    trials: "Trials", metrics: list["Metric"], pairs: bool
) -> list[tuple["Trials", "Metric"]]:
    """The neurons of a pair are also decoded alone, for the redundancy index."""
    from numeric.spikes import Metric

    by_name = {metric.name: metric for metric in metrics}
    for metric in metrics:
        metric.series(trials)  # fail before the first sweep, not after it
    multi = by_name.pop("multi", None)
    if (pairs and not multi) or (multi and len(trials.neurons) < 2):
        raise InputError("--pairs needs --metric multi, and that needs at least 2 neurons")
    if multi and (pairs or len(trials.neurons) == 2):
        by_name.setdefault("spike", Metric("spike", q=multi.values()))
    groups = combinations(trials.neurons, 2) if pairs else [trials.neurons]
    joint = [(trials.select(group), multi) for group in groups] if multi else []
    return [(trials, metric) for metric in by_name.values()] + joint


@with_groups
def controls(
    source: RecordingOptions,
    measure: MetricOptions,
    clustering: ClusterOptions,
    lengths: Annotated[
        str | None, text_option("LIST", "Shorter windows. Default: each fifth of the duration.")
    ] = None,
    sizes: Annotated[
        str | None, text_option("LIST", "Trials a class. Default: ¼, ½ and ¾ of the smallest.")
    ] = None,
    draws: Annotated[int, typer.Option(min=1, max=10**4, help="Of each random control.")] = 10,
    shuffles: Shuffles = 10,
    workers: Workers = None,
    json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Decode again with less data, and from Poisson trains.

    The controls are shorter windows, fewer trials, and Poisson trains of the same rates.

    Example: deltasum spikes controls trials.csv --neurons 1 --duration 0.5 --plot controls.png
    """
    from deltasum.cli.commands.spikes.report import COLUMNS, data_line, sweep_record, tidy_rows
    from numeric.spikes import run_controls

    options: dict[str, Any] = {"shuffles": shuffles, "draws": draws, "workers": workers}
    options |= vars(clustering)
    metrics, trials = measure.metrics(), source.read()
    if trials.duration is None:
        raise InputError("the controls need the length of a trial; give --duration")
    fifths = [round(trials.duration * part / 5, 9) for part in range(1, 5)]
    smallest = min(map((trials.labels or ()).count, set(trials.labels or ())))
    quarters = sorted({smallest * part // 4 for part in (1, 2, 3)} - {0, 1})
    options["lengths"] = value_list("--lengths", lengths, times=True) or fifths
    options["sizes"] = value_list("--sizes", sizes) or quarters
    with progress_bar() as options["progress"]:
        found = [each for m in metrics for each in run_controls(trials, m, **options)]
    if csv:
        rows = ([c.kind, c.setting, c.draw, *row] for c in found for row in tidy_rows(c.sweep))
        write_csv(csv, ["control", "setting", "draw", *COLUMNS], rows)
    if json:
        print_json({"controls": [vars(c) | {"sweep": sweep_record(c.sweep)} for c in found]})
    else:
        print(data_line(trials), *_control_lines(found), sep="\n", flush=True)
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.spike_decoding import plot_controls

        save_figure(plot_controls(found), plot)


def _control_lines(found: Sequence["Control"]) -> Iterator[str]:
    import numpy as np

    from deltasum.cli.commands.spikes.report import aligned, shown
    from numeric.spikes.controls import by_series

    for name, versions in by_series(found).items():
        yield f"\n{name}: each at its best parameter, and the mean of the draws"
        yield aligned(["control", "setting", "% correct", "shuffled", "bits", "shuffled"])
        for (kind, setting), sweeps in versions.items():
            cells = [kind, shown(setting, "g")]
            for score, form in (("percent_correct", ".2f"), ("information", ".4f")):
                scores = [getattr(each, score) for each in sweeps]
                peaks = np.mean([each.values.max() for each in scores])
                shuffled = np.concatenate([each.shuffled.max(axis=1) for each in scores])
                cells += [
                    shown(peaks, form),
                    shown(shuffled.mean() if shuffled.size else None, form),
                ]
            yield aligned(cells)
