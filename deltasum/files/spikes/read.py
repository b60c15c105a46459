"""Choosing the reader for a source of spikes."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from deltasum.files.spikes import matlab, named_arrays, neo_objects, nest, nwb, phy, toolkit
from deltasum.files.spikes.hints import FORMS, Hints
from deltasum.files.spikes.rasters import read_raster
from deltasum.files.spikes.recording import Recording
from deltasum.files.spikes.spike_times import uncollected
from deltasum.files.spikes.text_forms import read_text_form
from graphs.runtime.errors import InputError
from numeric.arguments import one_of
from numeric.spikes.trains import seconds

_ARRAYS = {".npy": named_arrays.read_npy, ".npz": named_arrays.read_npz, ".mat": matlab.read_matlab}
_TIMES = {".nwb": nwb.read_nwb, ".stam": toolkit.read_toolkit, ".stad": toolkit.read_toolkit}


def read_recording(source: Any, hints: Hints) -> Recording:
    """The trains of a file, a folder or a Neo object, on the source's own clock."""
    if hints.form is not None:
        hints = replace(hints, form=one_of(hints.form, "--format", FORMS))
    if hints.bin_width is not None:
        hints = replace(hints, bin_width=seconds(hints.bin_width, "--bin"))
    if not isinstance(source, str | os.PathLike):
        return neo_objects.read_neo(source)
    with uncollected():
        return _read_path(source, hints)


def _read_path(source: Any, hints: Hints) -> Recording:
    path = Path(source)
    suffix = path.suffix.lower()
    if path.name == "params.py" or (
        path.name == "spike_times.npy" and path.with_name("params.py").exists()
    ):
        path = path.parent
    if hints.bin_width is not None and (os.path.isdir(path) or suffix in _TIMES):
        raise InputError(f"{source}: --bin is for a raster, but this holds spike times")
    if source and os.path.isdir(path):
        if (path / "spike_times.npy").exists():
            return phy.read_phy(path, hints.rate)
        return nest.read_folder(path, hints)
    if suffix in (".pkl", ".pickle"):
        raise InputError(
            f"{source}: a pickle can run code, so it is not opened; save the spikes with "
            "numpy.savez(file, neuron=…, time_s=…)"
        )
    if hints.rate is not None and (suffix in _ARRAYS | _TIMES or hints.bin_width is not None):
        raise InputError(f"{source}: --rate is for a Phy folder, or for NEST's times in steps")
    if suffix in _ARRAYS:
        return _ARRAYS[suffix](path, hints)
    if suffix in _TIMES:
        return _TIMES[suffix](path, hints.unit)
    if hints.bin_width is not None:
        return read_raster(source, hints, hints.bin_width)
    return read_text_form(source, hints)
