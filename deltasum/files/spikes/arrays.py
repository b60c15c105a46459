"""Arrays from binary files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from deltasum.files.text.encodings import open_bytes
from graphs.runtime.errors import InputError, TooLargeError


@contextmanager
def reading(path: Path, kind: str) -> Iterator[None]:
    """Libraries fail on a damaged file with errors of every type; make them one."""
    with open_bytes(path):
        pass
    try:
        yield
    except (InputError, TooLargeError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{path}: cannot be read as {kind} ({str(error)[:120]})") from error


def load_array(path: Path) -> np.ndarray:
    """A ``.npy`` file of numbers. It is mapped, so a false size in its header costs nothing."""
    with reading(path, "a NumPy array of numbers"):
        array = np.asarray(np.lib.format.open_memmap(path, mode="r"))
    if array.dtype.kind not in "biuf":
        raise InputError(f"{path}: it holds {array.dtype}, not real numbers")
    return array
