"""``deltasum mea neighbourhoods``."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from deltasum.cli.commands.mea.input import (
    ArrayInput,
    DetectionOptions,
    Radius,
    keep_apart,
    number_pair,
    option,
)
from deltasum.cli.commands.mea.report import note_faults
from deltasum.cli.common.console import note, print_json, progress_bar
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Json, Plot, Workers
from deltasum.files.output import csv_text, write_csv
from graphs.runtime.errors import InputError
from graphs.runtime.progress import Progress

if TYPE_CHECKING:
    import numpy as np

_TABLE_RATE_HZ = 40_000.0
_MISSED_DIFFERENCES = 0.1
_THRESHOLD = 4.5  # here, crossings of the noise would pass for cells on one electrode


@dataclass(frozen=True)
class _Peaks:
    """Each electrode's peaks, in whole samples at `rate_hz`."""

    samples: "list[np.ndarray]"
    rate_hz: float
    duration_s: float
    names: Sequence[str]
    positions: "np.ndarray | None"


@with_groups
def neighbourhoods(
    source: ArrayInput,
    detection: DetectionOptions,
    detector: Annotated[
        str, option("slope|threshold", "The source's, for noise of 10 µV; or that of mea sort.")
    ] = "threshold",
    method: Annotated[
        str,
        option("whole|greedy|cover", "A peak's neighbours, its greedy clique, or clique cover."),
    ] = "whole",
    min_rate: Annotated[float, option("HZ", "Least firing rate of a cell; it gives ν.")] = 5.0,
    max_delay: Annotated[float, option("MS", "Longest delay between contacts.")] = 0.2,
    timing_error: Annotated[float, option("SAMPLES", "Largest error in a peak's time, ε.")] = 1.0,
    radius: Radius = None,
    electrode_rates: Annotated[
        str | None, option("LOW,HIGH", "Leave out electrodes whose rate in Hz is outside this.")
    ] = None,
    mean_peaks: Annotated[
        int | None, option("N", "Cut the recording at so many peaks for each electrode.")
    ] = None,
    sweep: Annotated[
        bool, typer.Option("--sweep", help="Count neighbourhoods for many delays and rates.")
    ] = False,
    workers: Workers = None,
    json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Estimate which sets of electrodes are the contacts of a cell.

    Example: deltasum mea neighbourhoods raw.bin --rate 40000 --positions xy.csv --gain 0.1
    """
    from numeric import mea
    from numeric.arguments import finite, one_of, positive
    from numeric.mea.neighbourhoods import SWEPT_RATES_HZ

    keep_apart(source.recording, source.positions, csv, plot)
    one_of(method, "--method", ("whole", "greedy") if sweep else ("whole", "greedy", "cover"))
    finite(max_delay, "--max-delay", 0)
    positive(min_rate, "--min-rate")
    rates = (
        (0, 1e299) if electrode_rates is None else number_pair("--electrode-rates", electrode_rates)
    )
    with progress_bar() as progress:
        peaks = _find(source, detection, detector, workers, progress)
        chosen = mea.select_peaks(peaks.samples, peaks.duration_s, rates_hz=rates)
        trains = mea.select_peaks(chosen, peaks.duration_s, rates_hz=rates, mean_peaks=mean_peaks)
        duration = peaks.duration_s * max(sum(map(len, trains)), 1) / max(sum(map(len, chosen)), 1)
        options: dict[str, Any] = {
            "timing_error": timing_error,
            "missed_share": _MISSED_DIFFERENCES,
            "positions": peaks.positions,
            "radius": radius,
        }
        if sweep:
            least = [rate * duration for rate in SWEPT_RATES_HZ if rate * duration >= 2]
            if not least:
                raise InputError(f"{duration:.3g} s is too short for a sweep")
            greedy = method == "greedy"
            points = list(
                mea.sweep_neighbourhoods(trains, least, greedy=greedy, progress=progress, **options)
            )
        else:
            spikes = max(2, min_rate * duration)
            graph = mea.delay_graph(trains, spikes, max_delay * peaks.rate_hz / 1000, **options)
            if method == "cover":
                found = mea.cover_neighbourhoods(graph, (1 - _MISSED_DIFFERENCES) * spikes)
            else:
                found = mea.estimate_neighbourhoods(graph, spikes, greedy=method == "greedy")
    if sweep:
        _report_sweep(points, json, csv, plot)
    else:
        _report(found, peaks, spikes, json, csv, plot)


def _find(
    source: ArrayInput,
    detection: DetectionOptions,
    detector: str,
    workers: int | None,
    progress: Progress,
) -> _Peaks:
    import numpy as np

    from numeric import mea
    from numeric.arguments import one_of
    from numeric.mea.sorting.from_times import observed_span

    settings = detection.settings(_THRESHOLD)
    slope = one_of(detector, "--detector", ("slope", "threshold")) == "slope"
    data = source.read()
    if not isinstance(data, mea.Recording):
        rate, times = source.rate or _TABLE_RATE_HZ, data.times
        origin, duration = observed_span(np.concatenate([np.empty(0), *times]), source.duration)
        times = [train - round(origin) for train in times]
    elif slope:
        parameters = mea.Parameters.for_rate(data.rate_hz)
        samples = mea.slope_peaks(data, parameters, progress=progress)
        rate = data.rate_hz * (1 + parameters.doubled)
        return _Peaks(samples, rate, data.duration_s, data.names, data.positions)
    else:
        times, faults = mea.detect_peaks(
            data, detection=settings, workers=workers, progress=progress
        )
        note_faults(faults, data.names)
        rate, duration = data.rate_hz, data.duration_s
        times = [train - data.times_s(0) for train in times]
    return _Peaks([np.rint(t * rate) for t in times], rate, duration, data.names, data.positions)


def _report(
    found: dict[frozenset[int], int],
    peaks: _Peaks,
    min_spikes: float,
    json: bool,
    csv: Path | None,
    plot: Path | None,
) -> None:
    named = [[peaks.names[electrode] for electrode in sorted(some)] for some in found]
    if json:
        sets = [{"electrodes": sorted(some), "count": count} for some, count in found.items()]
        print_json(
            {"neighbourhoods": sets, "electrode_names": peaks.names, "min_spikes": min_spikes}
        )
    else:
        for names in named:
            print(*names)
        several = sum(len(some) > 1 for some in found)
        print(
            f"neighbourhoods: {len(found)}, of which {several} on several electrodes "
            f"(ν = {min_spikes:.4g})"
        )
    if not found:
        note("for cells that fire more rarely, lower --min-rate")
    if csv:
        rows = ((index, name) for index, names in enumerate(named) for name in names)
        write_csv(csv, ["neighbourhood", "electrode"], rows)
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.mea import plot_neighbourhoods

        save_figure(plot_neighbourhoods(found, peaks.positions), plot)


def _report_sweep(points: list[Any], json: bool, csv: Path | None, plot: Path | None) -> None:
    records = [asdict(point) for point in points]
    header, rows = list(records[0]), [[f"{value:.6g}" for value in r.values()] for r in records]
    if json:
        print_json({"sweep": records})
    else:
        print(csv_text(header, rows), end="")
    if csv:
        write_csv(csv, header, rows)
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.mea import plot_sweep

        save_figure(plot_sweep(points), plot)
