"""``deltasum mea sort``."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from deltasum.cli.commands.mea.input import (
    ArrayInput,
    DetectionOptions,
    Radius,
    keep_apart,
    option,
)
from deltasum.cli.commands.mea.report import lines_of, note_doubts, record_of
from deltasum.cli.common.console import note, print_json, progress_bar
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Json, Plot, Workers, output_path
from deltasum.extras import import_extra
from deltasum.files.output import write_csv
from graphs.runtime.errors import InputError

if TYPE_CHECKING:
    import numpy as np


@dataclass(frozen=True)
class MatchingOptions:
    """What counts as a unit; in the order of `numeric.mea.Matching`."""

    radius: Radius = None
    max_delay: Annotated[float, option("MS", "Longest delay between contacts.")] = 1.0
    tolerance: Annotated[float, option("MS", "How far a delay may jitter, either way.")] = 0.05
    min_rate: Annotated[float, option("HZ", "Least firing rate of a unit.")] = 0.2
    min_electrodes: Annotated[int, option("N", "Least number of contacts of a unit.")] = 1
    refractory: Annotated[
        float, option("MS", "Shorter intervals count as violations; no spike moves.")
    ] = 1.0


@with_groups
def sort(
    source: ArrayInput,
    detection: DetectionOptions,
    matching: MatchingOptions,
    truth: Annotated[Path | None, option("FILE", "Score against a table cell,time_s.")] = None,
    npz: Annotated[
        Path | None,
        typer.Option(metavar="FILE", callback=output_path, help="Write a SpikeInterface sorting."),
    ] = None,
    workers: Workers = None,
    json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
    phy: Annotated[Path | None, option("DIR", "Write a new folder for curation in Phy.")] = None,
) -> None:
    """Sort a recording, or a table of peak times, into units.

    Example: deltasum mea sort raw.bin --rate 40000 --positions xy.csv --gain 0.195 --plot units.png
    """
    from deltasum.files.recordings.phy import check_phy_folder, write_phy
    from deltasum.files.recordings.spike_interface import write_npz
    from numeric import mea

    keep_apart(source.recording, source.positions, truth, npz, csv, plot, phy)
    settings, finding = mea.Matching(*vars(matching).values()), detection.settings()
    data, cells = source.read(), None if truth is None else _read_cells(truth)
    if npz:
        import_extra("spikeinterface", "neuro")
        if source.rate is None and not isinstance(data, mea.Recording):
            raise InputError("--npz counts in samples, so a table of peaks needs --rate")
    if phy:
        if not isinstance(data, mea.Recording):
            raise InputError("--phy shows waveforms, so it needs voltages, not a table of peaks")
        check_phy_folder(phy)
    with progress_bar() as progress:
        options: dict[str, Any] = {"matching": settings, "progress": progress}
        if isinstance(data, mea.Recording):
            sorting = mea.sort(data, detection=finding, workers=workers, **options)
        else:
            sorting = mea.sort_peaks(
                data.times, data.positions, duration_s=source.duration, **options
            )
    note_doubts(sorting, data.names)
    in_counts = isinstance(data, mea.Recording) and not data.gain_is_known
    if in_counts and json:
        note("the gain is not known, so the _uv fields are in the file's own units, not in µV")
    record = record_of(sorting, data.names, in_counts)
    if cells is not None:
        comparison = mea.compare(cells, sorting.spike_times)
        record["accuracy"] = comparison.accuracy.tolist()
        record["spurious"] = comparison.spurious.nonzero()[0].tolist()
    if csv:
        rows = ((i, time) for i, unit in enumerate(record["units"]) for time in unit["spike_times"])
        write_csv(csv, ["unit", "time_s"], rows)
    if npz:
        write_npz(npz, sorting, source.rate)
    if json:
        print_json(record)
    else:
        print(*lines_of(record), sep="\n")
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.mea_units import plot_curation

        save_figure(plot_curation(sorting, data.names, in_counts), plot)
    if phy and isinstance(data, mea.Recording):
        write_phy(phy, sorting, data)


def _read_cells(path: Path) -> "list[np.ndarray]":
    from deltasum.files.spikes.spike_times import NEURON_NAMES, Label, read_spike_table

    table = read_spike_table(path, labels=[Label("neuron", NEURON_NAMES)])
    names, codes = table.codes("neuron")
    return [table.times[codes == code] for code in range(len(names))]
