"""The times of the peaks on each electrode: a table, or the HDF5 form of the sjemea package."""

import os
from dataclasses import dataclass

import numpy as np

from deltasum.extras import import_extra
from deltasum.files.recordings.electrode_positions import Layout
from deltasum.files.spikes.spike_times import Label, read_spike_table
from deltasum.files.text.encodings import Source
from graphs.runtime.errors import InputError
from numeric.arguments import finite_array
from numeric.mea.geometry import check_count, checked_positions


@dataclass(frozen=True, eq=False)
class PeakTimes:
    """For each electrode: its peaks in seconds, its name and, if known, its position in µm."""

    times: list[np.ndarray]
    names: list[str]
    positions: np.ndarray | None = None

    def placed(self, layout: Layout) -> "PeakTimes":
        """The same peaks on the electrodes of a layout, some of which may have none."""
        count = len(layout.positions)
        times, rows = [np.empty(0)] * count, layout.rows_of(self.names)
        for row, train in zip(rows, self.times, strict=True):
            times[row] = train
        first = int(self.names[0]) - rows[0] if rows and not layout.names else 0
        names = layout.names or [str(row + first) for row in range(count)]
        return PeakTimes(times, names, layout.positions)


def read_peak_table(source: Source, unit: str | None = None) -> PeakTimes:
    """One peak a row, with the columns ``electrode`` (or ``channel``) and ``time_s``."""
    label = Label("electrode", ("electrode_id", "channel", "channel_id"))
    table = read_spike_table(source, labels=[label], unit=unit)
    names, codes = table.codes("electrode")
    check_count(len(names))
    return PeakTimes(_split(table.times[np.argsort(codes)], np.bincount(codes)), names)


def read_sjemea(path: str | os.PathLike[str]) -> PeakTimes:
    """The datasets ``spikes`` and ``sCount``, and ``epos`` and ``names`` if they are there."""
    h5py = import_extra("h5py", "neuro")
    try:
        with h5py.File(path, "r") as file:
            times, counts = (
                finite_array(file[key][()], key, None).ravel() for key in ("spikes", "sCount")
            )
            places = np.transpose(file["epos"][()]) if "epos" in file else None
            names = np.ravel(file["names"][()]).tolist() if "names" in file else range(len(counts))
        if (counts < 0).any() or (counts % 1).any() or counts.sum() != len(times):
            raise InputError(f"sCount does not divide the {len(times)} spikes among the channels")
        if len(names) != len(counts):
            raise InputError(f"{len(names)} names for {len(counts)} channels")
        positions = None if places is None else checked_positions(places, len(counts))
    except (OSError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path}: not spike times in sjemea's form ({error})") from error
    texts = [n.decode(errors="replace") if isinstance(n, bytes) else str(n) for n in names]
    return PeakTimes(_split(times, counts.astype(int)), texts, positions)


def _split(times: np.ndarray, counts: np.ndarray) -> list[np.ndarray]:
    return [np.sort(part) for part in np.split(times, np.cumsum(counts))[:-1]]
