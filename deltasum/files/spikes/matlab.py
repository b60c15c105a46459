"""Matlab files up to version 7: a cell array of trains, or the thesis's nested structure."""

from pathlib import Path
from typing import Any

import numpy as np

from deltasum.files.spikes.arrays import reading
from deltasum.files.spikes.recording import Recording
from deltasum.files.spikes.time_units import agreed_unit, in_seconds
from deltasum.files.spikes.trial_table import TrialTable, numbered
from graphs.runtime.errors import InputError
from numeric.arguments import finite_array


def read_matlab(path: Path, unit: str | None) -> Recording:
    """Cells are trials, or trials × neurons. In ``neuro(e).p(j).st(s).w(i).ts``, s is the label."""
    from scipy.io import loadmat

    with reading(path, "a Matlab file saved with -v7"):
        found = {
            name: value
            for name, value in loadmat(path).items()
            if isinstance(value, np.ndarray)
            and (_is_cells(value) or "p" in (value.dtype.names or ()))
        }
        if len(found) != 1:
            raise InputError(
                f"{path}: it must hold one cell array of trains, or one structure "
                f"neuro(e).p(j).st(s).w(i).ts; found {', '.join(found) or 'neither'}"
            )
        ((name, value),) = found.items()
        read = _cells if value.dtype == object else _structure
        return read(value, f"{path}, {name}", agreed_unit(str(path), None, unit))


def _is_cells(value: np.ndarray) -> bool:
    numeric = (cell.dtype.kind in "iuf" for cell in value.flat)
    return value.dtype == object and value.ndim == 2 and all(numeric)


def _cells(cells: np.ndarray, name: str, unit: str) -> Recording:
    cells = cells.T if len(cells) == 1 else cells
    trains = {
        neuron: [_train(cell, f"{name}{{{i},{neuron}}}", unit) for i, cell in enumerate(column, 1)]
        for neuron, column in zip(numbered(cells.shape[1]), cells.T, strict=True)
    }
    return Recording(name, trains)


def _structure(electrodes: np.ndarray, name: str, unit: str) -> Recording:
    trains: dict[str, list[np.ndarray]] = {}
    labels: list[int] = []
    for e, electrode in enumerate(electrodes.flat, 1):
        for j, cell in enumerate(electrode["p"].flat, 1):
            own = [
                (s, _train(trial["ts"], f"{name}({e}).p({j}).st({s}).w({i}).ts", unit))
                for s, stimulus in enumerate(cell["st"].flat, 1)
                for i, trial in enumerate(stimulus["w"].flat, 1)
            ]
            if not own:
                continue  # a gap in the numbering of the units
            if labels and labels != [s for s, _ in own]:
                raise InputError(f"{name}({e}).p({j}): its trials are not those of the first unit")
            labels, trains[f"{e}.{j}"] = [s for s, _ in own], [train for _, train in own]
    table = TrialTable.of_columns(name, {"stimulus": labels}, numbered(len(labels)))
    return Recording(name, trains, table=table)


def _train(cell: Any, place: str, unit: str) -> np.ndarray:
    if cell.size not in (0, max(cell.shape)):
        raise InputError(f"{place}: a train is a vector, not of size {cell.shape}")
    return in_seconds(finite_array(cell.ravel(), place), unit)
