"""Raw binary recordings: samples in order of time, with the channels interleaved."""

import os
import shutil
import stat
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from deltasum.files.output import replacing
from deltasum.files.recordings.sample_types import likelier_type
from deltasum.files.text.encodings import open_bytes
from graphs.runtime.errors import InputError, TooLargeError
from graphs.runtime.machine import format_bytes
from graphs.runtime.progress import Progress, silent
from numeric.arguments import one_of, positive, whole
from numeric.mea.geometry import checked_positions
from numeric.mea.recording import Recording

DTYPES = ("int16", "uint16", "int32", "float32", "float64")
_CHUNK_VALUES, _TRIED_STRETCHES = 2**20, 7
_TEXT = bytes(range(32, 127)) + b"\t\r\n"


def read_raw(
    path: str | os.PathLike[str],
    rate_hz: float,
    positions: Any,
    gain_uv: float = 1.0,
    *,
    dtype: str | None = None,
    header_bytes: int = 0,
    names: Sequence[str] = (),
) -> Recording:
    """A file of little-endian samples, with a channel for each position. It is read as needed.

    Without `dtype` they are int16, and a file that looks like another type is refused.
    """
    told, dtype = dtype is not None, dtype or "int16"
    places, name = checked_positions(positions), os.fspath(path)
    kind = np.dtype(one_of(dtype, "the type of a sample", DTYPES)).newbyteorder("<")
    frame, skipped = len(places) * kind.itemsize, whole(header_bytes, "the header's length", 0)
    size = _size(name) - skipped
    if size <= 0:
        raise InputError(f"{name}: there are no samples in it")
    if size % frame:
        raise InputError(
            f"{name}: its length, {size:,} bytes, does not fit {len(places)} channels of {dtype} "
            f"({size % frame} bytes are left over); check the positions, --dtype and --header-bytes"
        )

    def read(start: int, stop: int) -> np.ndarray:
        # A memory map would keep every page that it has read.
        with open_bytes(name) as stream:
            stream.seek(skipped + start * frame)
            data = stream.read((stop - start) * frame)
        if len(data) != (stop - start) * frame:
            raise InputError(f"{name}: the file has become shorter since it was opened")
        return np.frombuffer(data, kind).reshape(-1, len(places))

    recording = Recording(read, size // frame, rate_hz, places, gain_uv, names)
    head = read(0, min(recording.samples, 4096 // frame + 1)).tobytes()
    if b"\n" in head and len(head) > 64 and not head.translate(None, _TEXT):
        raise InputError(f"{name}: this is text; for a table of peak times, give --format peaks")
    if likelier := _other_type(recording, dtype):
        looks = f"{name}: the samples look like {likelier}, not {dtype}"
        if told:
            warnings.warn(f"{looks}; check --dtype", stacklevel=2)
        else:
            advice = f"give --dtype {likelier}" if likelier in DTYPES else "swap their bytes"
            raise InputError(f"{looks}; {advice}, or --dtype {dtype} to insist")
    return recording


def _other_type(recording: Recording, dtype: str) -> str | None:
    """The type that most of a few stretches look like. One alone may be an artefact."""
    length = min(1024, recording.samples)
    starts = np.linspace(0, recording.samples - length, _TRIED_STRETCHES).astype(int) // 4 * 4
    verdicts = [
        likelier_type(recording.read(start, start + length).tobytes(), recording.electrodes, dtype)
        for start in starts.tolist()
    ]
    commonest = max(verdicts, key=verdicts.count)
    return commonest if 2 * verdicts.count(commonest) > len(verdicts) else None


def read_npy(
    path: str | os.PathLike[str],
    rate_hz: float,
    positions: Any,
    gain_uv: float = 1.0,
    *,
    names: Sequence[str] = (),
) -> Recording:
    """NumPy's file of an array of samples × channels."""
    _size(os.fspath(path))

    def mapped() -> np.ndarray:
        try:
            return np.lib.format.open_memmap(path, "r")  # it refuses arrays of Python objects
        except Exception as error:  # a damaged header raises errors of many classes
            raise InputError(f"{path}: not an array of numbers ({error})") from error

    array, count = mapped(), len(checked_positions(positions))
    if array.ndim != 2 or array.shape[1] != count or array.dtype.kind not in "iuf":
        found = f"{array.dtype} of shape {array.shape}"
        raise InputError(f"{path}: expected numbers for samples × {count} channels, not {found}")
    return Recording(
        lambda start, stop: np.array(mapped()[start:stop]),
        len(array),
        rate_hz,
        positions,
        gain_uv,
        names,
    )


def write_raw(
    path: str | os.PathLike[str], recording: Recording, gain_uv: float, progress: Progress = silent
) -> int:
    """Write int16 counts of `gain_uv` microvolts, and return how many had to be clipped."""
    if not 1e-6 <= positive(gain_uv, "the gain") <= 1e6:
        raise InputError(f"the gain is from 1e-6 to 1e6 µV, not {gain_uv:g}")
    size, clipped = 2 * recording.samples * recording.electrodes, 0
    step = _CHUNK_VALUES // recording.electrodes
    with replacing(path) as temporary:
        if size > shutil.disk_usage(Path(path).resolve().parent).free:
            raise TooLargeError(f"{path}: the disk has no room for {format_bytes(size)}")
        with open(temporary, "wb") as stream:
            for start in range(0, recording.samples, step):
                progress("writing", start / recording.samples)
                counts = np.rint(recording.microvolts(start, start + step) / np.float32(gain_uv))
                bounded = np.clip(counts, -(2**15), 2**15 - 1)
                clipped += int(np.count_nonzero(bounded != counts))
                stream.write(bounded.astype("<i2").tobytes())
    return clipped


def _size(name: str) -> int:
    if name == "-" or (os.path.exists(name) and stat.S_ISFIFO(os.stat(name).st_mode)):
        raise InputError(f"{name}: voltages are read twice, so they must be in a file")
    with open_bytes(name) as stream:
        return os.fstat(stream.fileno()).st_size
