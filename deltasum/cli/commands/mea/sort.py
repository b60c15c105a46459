"""``deltasum mea sort``."""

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
    note_faults,
    option,
)
from deltasum.cli.common.console import note, print_json, progress_bar
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Json, Plot, Workers, output_path
from deltasum.extras import import_extra
from deltasum.files.output import write_csv
from graphs.runtime.errors import InputError

if TYPE_CHECKING:
    import numpy as np

    from numeric.mea import Sorting

_WELL_SORTED = 0.8
_CONTACTS_SHOWN = 6


@dataclass(frozen=True)
class MatchingOptions:
    """What counts as a unit; in the order of `numeric.mea.Matching`."""

    radius: Radius = None
    max_delay: Annotated[float, option("MS", "Longest delay between contacts.")] = 1.0
    tolerance: Annotated[float, option("MS", "How far a delay may jitter, either way.")] = 0.05
    min_rate: Annotated[float, option("HZ", "Least firing rate of a unit.")] = 0.2
    min_electrodes: Annotated[int, option("N", "Least number of contacts of a unit.")] = 1
    refractory: Annotated[float, option("MS", "Shorter intervals count as violations.")] = 1.0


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
) -> None:
    """Sort a recording, or a table of peak times, into units.

    Example: deltasum mea sort raw.bin --rate 40000 --positions xy.csv --gain 0.195 --plot units.png
    """
    from deltasum.files.recordings.spike_interface import write_npz
    from numeric import mea

    keep_apart(source.recording, source.positions, truth, npz, csv, plot)
    settings, finding = mea.Matching(*vars(matching).values()), detection.settings()
    data, cells = source.read(), None if truth is None else _read_cells(truth)
    if npz:
        import_extra("spikeinterface", "neuro")
        if source.rate is None and not isinstance(data, mea.Recording):
            raise InputError("--npz counts in samples, so a table of peaks needs --rate")
    with progress_bar() as progress:
        options: dict[str, Any] = {"matching": settings, "progress": progress}
        if isinstance(data, mea.Recording):
            sorting = mea.sort(data, detection=finding, workers=workers, **options)
        else:
            sorting = mea.sort_peaks(
                data.times, data.positions, duration_s=source.duration, **options
            )
    note_faults(sorting.faults, data.names)
    if sorting.units and 4 * sum(len(u.electrodes) > 1 for u in sorting.units) < len(sorting.units):
        note("few units touch two electrodes; a sorter that uses waveforms will do better here")
    record = _record(sorting, data.names)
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
        print(*_lines(record), sep="\n")
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.mea import plot_units

        save_figure(plot_units(sorting), plot)


def _read_cells(path: Path) -> "list[np.ndarray]":
    from deltasum.files.spikes.spike_times import NEURON_NAMES, Label, read_spike_table

    table = read_spike_table(path, labels=[Label("neuron", NEURON_NAMES)])
    names, codes = table.codes("neuron")
    return [table.times[codes == code] for code in range(len(names))]


def _record(sorting: "Sorting", names: Sequence[str]) -> dict[str, Any]:
    return {
        "units": [
            vars(u) | {"spike_times": u.spike_times.round(7).tolist()} for u in sorting.units
        ],
        "electrode_names": list(names),
        "duration_s": sorting.duration_s,
        "peaks": sorting.peaks,
        "explained": sorting.explained,
        "noise_uv": None if sorting.noise_uv is None else sorting.noise_uv.tolist(),
        "polarity": sorting.polarity,
        "reference": sorting.reference,
        "faults": [asdict(fault) for fault in sorting.faults],
    }


def _lines(record: dict[str, Any]) -> list[str]:
    units, names = record["units"], record["electrode_names"]
    lines = (
        ["unit  spikes  rate/Hz  violations  electrode (delay/ms), strongest first"]
        if units
        else []
    )
    for index, unit in enumerate(units):
        contacts = [
            f"{names[electrode]} ({delay:.3f})"
            for electrode, delay in zip(unit["electrodes"], unit["delays_ms"], strict=True)
        ]
        if len(contacts) > _CONTACTS_SHOWN + 1:
            contacts[_CONTACTS_SHOWN:] = [f"and {len(contacts) - _CONTACTS_SHOWN} more"]
        lines.append(
            f"{index:4}  {len(unit['spike_times']):6}  {unit['rate_hz']:7.2f}  "
            f"{unit['refractory_violations']:10}  {' '.join(contacts)}"
        )
    several = sum(len(unit["electrodes"]) > 1 for unit in units)
    lines.append(
        f"units: {len(units)}, of which {several} on several electrodes; they explain "
        f"{100 * record['explained']:.0f} % of {record['peaks']:,} peaks "
        f"in {record['duration_s']:.4g} s"
    )
    if "accuracy" in record:
        good = sum(accuracy >= _WELL_SORTED for accuracy in record["accuracy"])
        lines.append(
            f"true cells at accuracy ≥ {_WELL_SORTED}: {good} of {len(record['accuracy'])}; "
            f"spurious units: {len(record['spurious'])}"
        )
    return lines
