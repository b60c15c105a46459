"""``deltasum spikes distances``."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from deltasum.cli.commands.spikes.options import (
    MetricOptions,
    RecordingOptions,
    text_option,
)
from deltasum.cli.common.console import print_json, progress_bar
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Json, Plot, Workers
from deltasum.files.output import csv_text, write_csv
from graphs.runtime.errors import InputError

if TYPE_CHECKING:
    import numpy as np

    from numeric.spikes import Metric, Trials

_BYTES_AS_TEXT = 100


class _Matrix(NamedTuple):
    metric: "Metric"
    neurons: tuple[Any, ...]
    value: float | None
    k: float | None
    distances: "np.ndarray"

    @property
    def title(self) -> str:
        from numeric.spikes.metrics import series_name

        scale = "" if self.value is None else f", {self.metric.parameter} = {self.value:g}"
        return " ".join(series_name(self.metric, self.neurons, self.k).split()) + scale


@with_groups
def distances(
    source: RecordingOptions,
    measure: MetricOptions,
    others: Annotated[
        str | None, text_option("RECORDING", "Compare with these trains, read in the same way.")
    ] = None,
    workers: Workers = None,
    json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """The distances between all trials, as matrices.

    There is one for each neuron and parameter.

    Example: deltasum spikes distances trains.txt --time-unit s --q 0,16,inf
    """
    from deltasum.cli.commands.spikes.report import SETTING_COLUMNS, json_number, setting_cells

    metrics, rows = measure.metrics(), source.read(labelled=False)
    columns = None if others is None else _others(source, others, rows)
    found = list(_matrices(metrics, rows, columns, workers))
    down, across = rows.names, (rows if columns is None else columns).names
    if csv:
        cells = (
            [*setting, first, second, distance]
            for each in found
            for setting in [setting_cells(*each[:4])]
            for first, line in zip(down, each.distances, strict=True)
            for second, distance in zip(across, line.tolist(), strict=True)
        )
        write_csv(csv, [*SETTING_COLUMNS, "row", "column", "distance"], cells)
    for index, each in enumerate(found):
        if json:
            setting = {"metric": each.metric.name, "neurons": each.neurons}
            scale = {"parameter": each.metric.parameter, "value": json_number(each.value)}
            names = {"k": json_number(each.k), "rows": down, "columns": across}
            print_json(setting | scale | names | {"distances": each.distances.tolist()})
        elif not csv:
            print(
                "\n" * bool(index) + f"# {each.title}",
                _as_text(each, down, across),
                sep="\n",
                end="",
            )
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.spike_trains import plot_distances

        labels = rows.labels if columns is None else None
        save_figure(plot_distances({each.title: each.distances for each in found}, labels), plot)


def _others(source: RecordingOptions, path: str, rows: "Trials") -> "Trials":
    columns = replace(source, recording=path).read(labelled=False)
    if set(columns.neurons) != set(rows.neurons) or columns.duration != rows.duration:
        raise InputError(
            f"{path}: its neurons or its window are not those of {source.recording}; "
            "give --neurons and --duration"
        )
    return columns


def _matrices(
    metrics: Sequence["Metric"], rows: "Trials", columns: "Trials | None", workers: int | None
) -> Iterator[_Matrix]:
    from numeric.arguments import check_memory
    from numeric.spikes.metrics import metric_distances

    jobs = [(metric, *series) for metric in metrics for series in metric.series(rows)]
    count = sum(len(metric.values(rows.duration)) for metric, _, _ in jobs)
    size = _BYTES_AS_TEXT * count * len(rows) * len(columns or rows)
    check_memory(size, f"{count} matrices as text", "choose --neurons and --q, or call from Python")
    with progress_bar() as progress:
        options: dict[str, Any] = {"others": columns, "workers": workers, "progress": progress}
        for metric, neurons, k in jobs:
            chosen = rows.select(neurons)
            for value in metric.values(rows.duration):
                matrix = metric_distances(metric, chosen, value, k, **options)
                yield _Matrix(metric, neurons, value, k, matrix)


def _as_text(matrix: _Matrix, down: Sequence[Any], across: Sequence[Any]) -> str:
    lines = zip(down, matrix.distances, strict=True)
    return csv_text(
        ["", *across], ([name, *(f"{d:.12g}" for d in row.tolist())] for name, row in lines)
    )
