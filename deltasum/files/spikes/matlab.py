"""MATLAB files up to version 7: cell arrays, matrices, or the thesis's nested structure."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from deltasum.files.spikes.arrays import reading
from deltasum.files.spikes.hints import Hints
from deltasum.files.spikes.named_arrays import from_arrays
from deltasum.files.spikes.recording import Recording, without_padding
from deltasum.files.spikes.time_units import agreed_unit, in_seconds, stated_unit
from deltasum.files.spikes.trial_table import TrialTable, numbered
from graphs.runtime.errors import InputError
from numeric.arguments import check_memory
from numeric.spikes.trains import TICK_DIGITS, raster_trains


def read_matlab(path: Path, hints: Hints) -> Recording:
    """Cells are trials, or trials × neurons. In ``neuro(e).p(j).st(s).w(i).ts``, s is the label."""
    from scipy.io import loadmat

    with reading(path, "a Matlab file saved with -v7"):
        values = {k: _dense(v) for k, v in loadmat(path).items() if not k.startswith("__")}
        found = {k: v for k, v in values.items() if _is_cells(v) or "p" in (v.dtype.names or ())}
        if not found:
            plain = {k: v for k, v in values.items() if v.dtype.kind in "biuf"}
            return from_arrays(plain, str(path), hints)
        if len(found) > 1:
            raise InputError(
                f"{path}: it must hold one cell array of trains, or one structure "
                f"neuro(e).p(j).st(s).w(i).ts; found {', '.join(found)}"
            )
        ((name, value),) = found.items()
        place = f"{path}, {name}"
        if value.dtype == object:
            return _cells(value.T if len(value) == 1 else value, place, hints, stated_unit(name))
        if hints.bin_width is not None:
            raise InputError(f"{place}: --bin is for a raster, but this holds spike times")
        return _structure(value, place, agreed_unit(str(path), None, hints.unit))


def _dense(value: Any) -> np.ndarray:
    if hasattr(value, "toarray"):
        check_memory(16.0 * value.shape[0] * value.shape[1], "a sparse matrix", "save spike times")
        return value.toarray()
    if value.dtype == object:
        for index in np.ndindex(value.shape):
            value[index] = _dense(value[index])
    return value


def _is_cells(value: np.ndarray) -> bool:
    numeric = (cell.dtype.kind in "biuf" for cell in value.flat)
    return value.dtype == object and value.ndim == 2 and all(numeric)


def _cells(cells: np.ndarray, name: str, hints: Hints, stated: str | None) -> Recording:
    if hints.bin_width is not None:
        return _rasters(cells, name, hints.bin_width)
    if any(cell.size > 2 for cell in cells.flat) and all(
        np.isin(cell, (0, 1)).all() for cell in cells.flat
    ):
        raise InputError(f"{name}: these look like 0/1 rasters; give the bins' width with --bin")
    unit = agreed_unit(name, stated, hints.unit)
    trains = {
        neuron: [_train(cell, f"{name}{{{i},{neuron}}}", unit) for i, cell in enumerate(column, 1)]
        for neuron, column in zip(numbered(cells.shape[1]), cells.T, strict=True)
    }
    return Recording(name, trains)


def _rasters(cells: np.ndarray, name: str, width: float) -> Recording:
    """A vector in each cell; or a column of cells, each a trial's matrix of neuron × bin."""
    shapes = {cell.shape[0] if min(cell.shape) > 1 else 1 for cell in cells.flat}
    if shapes == {1}:
        rows = [[cell.ravel() for cell in trial] for trial in cells]
    elif len(shapes) == 1 and cells.shape[1] == 1:
        rows = [list(cell) for cell in cells.flat]
        warnings.warn(
            f"{name}: each cell is taken as a trial, and its {len(rows[0])} rows as neurons; for "
            "another meaning, save a cell array of trials × neurons",
            stacklevel=3,
        )
    else:
        raise InputError(f"{name}: each cell must be a vector, or a trial's matrix of neuron × bin")
    trains: dict[str, list[np.ndarray]] = {neuron: [] for neuron in numbered(len(rows[0]))}
    for trial, own in enumerate(rows, 1):
        for neuron, bins in zip(trains, own, strict=True):
            try:
                trains[neuron].append(raster_trains(bins[None], width)[0] if len(bins) else bins)
            except InputError as error:
                raise InputError(f"{name}, trial {trial}, neuron {neuron}: {error}") from None
    lengths = [len(bins) for own in rows for bins in own if len(bins)]
    return Recording(name, trains, duration=round(min(lengths, default=1) * width, TICK_DIGITS))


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
    return in_seconds(without_padding(cell.ravel(), place), unit)
