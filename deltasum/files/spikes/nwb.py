"""The tables of units and of trials in a Neurodata Without Borders file, version 2."""

from pathlib import Path
from typing import Any

import numpy as np

from deltasum.extras import import_extra
from deltasum.files.spikes.arrays import reading
from deltasum.files.spikes.recording import Recording
from deltasum.files.spikes.time_units import agreed_unit
from deltasum.files.spikes.trial_table import TrialTable
from graphs.runtime.errors import InputError
from numeric.arguments import check_memory, finite_array


def read_nwb(path: Path, unit: str | None) -> Recording:
    """Units are named by their ids. The format fixes seconds as the unit of time."""
    h5py = import_extra("h5py", "neuro")
    agreed_unit(str(path), "s", unit)
    with reading(path, "NWB"), h5py.File(path, "r") as file:
        if "units/spike_times" not in file:
            raise InputError(f"{path}: it has no table of units with spike times")
        times, ends, ids = (
            _read(file["units"][name], path) for name in ("spike_times", "spike_times_index", "id")
        )
        lengths = np.diff(ends.astype(np.int64), prepend=0)
        if len(ends) != len(set(ids)) or (lengths < 0).any() or lengths.sum() != len(times):
            raise InputError(f"{path}: units/spike_times_index does not fit the ids and the times")
        trains = {
            str(name): [finite_array(times[int(end) - length : end], f"{path}, unit {name}: times")]
            for name, end, length in zip(ids, ends, lengths, strict=True)
        }
        table = _trials(file["intervals/trials"], path) if "intervals/trials" in file else None
    return Recording(str(path), trains, continuous=True, table=table)


def _trials(group: Any, path: Path) -> TrialTable | None:
    """The columns that have one plain value for each trial."""
    ids = _read(group["id"], path)
    if len(set(ids)) != len(ids):
        raise InputError(f"{path}: two trials have the same id")
    columns = {
        name: _read(column, path)
        for name, column in group.items()
        if getattr(column, "shape", None) == ids.shape
        and not column.dtype.names
        and not (name.endswith("_index") and name.removesuffix("_index") in group)
        and f"{name}_index" not in group
    }
    return TrialTable.of_columns(f"{path}, trials", columns, ids) if len(ids) else None


def _read(dataset: Any, path: Path) -> Any:
    check_memory(24.0 * dataset.size, f"{path}: {dataset.name}", "export fewer units")
    return dataset[:]
