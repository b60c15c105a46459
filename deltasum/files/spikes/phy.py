"""The folders that Kilosort and Phy write."""

import re
import warnings
from pathlib import Path

import numpy as np

from deltasum.files.spikes.arrays import load_array
from deltasum.files.spikes.recording import Recording, grouped
from deltasum.files.text.encodings import read_text
from deltasum.files.text.numbers import parse_float
from deltasum.files.text.tables import read_table
from graphs.runtime.errors import InputError
from numeric.arguments import positive

_RATE = re.compile(r"^sample_rate *= *([^\s#]+)", re.MULTILINE)


def read_phy(folder: Path, rate: float | None) -> Recording:
    """Every cluster but those marked as noise. ``params.py`` is searched as text, never run."""
    samples = _whole_numbers(folder / "spike_times.npy")
    path = folder / "spike_clusters.npy"
    if not path.exists() and (folder / "spike_templates.npy").exists():
        path = folder / "spike_templates.npy"  # before any curation
    clusters = _whole_numbers(path)
    if len(clusters) != len(samples):
        raise InputError(f"{path}: {len(clusters):,} entries for {len(samples):,} spikes")
    ids, codes = np.unique(clusters, return_inverse=True)
    groups = grouped(samples / _sample_rate(folder, rate), codes, len(ids))
    noise = _noise(folder / "cluster_group.tsv").intersection(ids.tolist())
    if noise:
        warnings.warn(f"{folder}: {len(noise)} cluster(s) of noise are left out", stacklevel=2)
    trains = {str(i): [t] for i, t in zip(ids.tolist(), groups, strict=True) if i not in noise}
    return Recording(str(folder), trains, continuous=True)


def _whole_numbers(path: Path) -> np.ndarray:
    array = load_array(path)
    if array.ndim not in (1, 2) or (array.size != max(array.shape) and array.size):
        raise InputError(f"{path}: it must be one column, not of shape {array.shape}")
    array = array.ravel()
    if (
        array.dtype.kind == "f"
        and (wrong := ~(np.abs(array) < 2**53) | (array != array.round())).any()
    ):
        index = wrong.argmax()
        raise InputError(f"{path}, entry {index + 1}: {array[index]} is not a whole number")
    return array.astype(np.int64, copy=False)


def _sample_rate(folder: Path, given: float | None) -> float:
    path = folder / "params.py"
    found = _RATE.search(read_text(path)) if path.exists() else None
    if found is None:
        if given is None:
            raise InputError(f"{folder}: no sample_rate in params.py; give --rate in Hz")
        return positive(given, "rate")
    try:
        stated = positive(parse_float(found[1]), "sample_rate")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if given not in (None, stated):
        raise InputError(f"{path}: sample_rate is {stated:g}, but --rate says {given}")
    return stated


def _noise(path: Path) -> set[int]:
    if not path.exists():
        return set()
    table = read_table(path, columns=("cluster_id", "group"))
    ids, group = table.integers(table.require("cluster_id")), table.require("group", "KSLabel")
    return {i for i, cells in zip(ids, table.rows, strict=True) if cells[group].lower() == "noise"}
