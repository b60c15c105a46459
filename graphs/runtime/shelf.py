"""Arrays that stay in memory while there is room, and otherwise wait in a temporary file."""

import os
import tempfile
import threading
import weakref
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.errors import TooLargeError


@dataclass(slots=True)
class Shelved:
    """The ticket for one array."""

    array: NDArray[Any] | None
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    offset: int = 0  # in the file, once the array has left memory


class Shelf:
    """Holds contiguous arrays. The file has no name, so not even a killed run leaves it behind."""

    def __init__(self) -> None:
        self.bytes_held = 0
        self._held: deque[Shelved] = deque()
        self._file: Any = None
        self._lock = threading.Lock()

    def put(self, array: NDArray[Any]) -> Shelved:
        ticket = Shelved(array, array.shape, array.dtype)
        with self._lock:
            self._held.append(ticket)
            self.bytes_held += array.nbytes
        return ticket

    def read(self, ticket: Shelved) -> NDArray[Any]:
        if (array := ticket.array) is not None:
            return array
        array = np.empty(ticket.shape, ticket.dtype)
        with self._lock:
            self._file.seek(ticket.offset)
            if self._file.readinto(array.data) != array.nbytes:
                raise OSError("the temporary file that holds the tables was cut short")
        return array

    def take(self, ticket: Shelved) -> NDArray[Any]:
        """Read an array for the last time, and free its memory."""
        array = self.read(ticket)
        with self._lock:
            if ticket.array is not None:
                ticket.array = None
                self.bytes_held -= array.nbytes
        return array

    def shrink_to(self, limit: float) -> None:
        """Move the oldest arrays to disk until at most this many bytes are in memory."""
        with self._lock:
            while self._held and self.bytes_held > limit:
                ticket = self._held.popleft()
                if ticket.array is not None:
                    ticket.offset = self._append(ticket.array)
                    self.bytes_held -= ticket.array.nbytes
                    ticket.array = None

    def _append(self, array: NDArray[Any]) -> int:
        try:
            if self._file is None:
                self._file = tempfile.TemporaryFile(prefix="deltasum-")  # noqa: SIM115
                weakref.finalize(self, _close, self._file)
            offset = self._file.seek(0, os.SEEK_END)
            self._file.write(array.data)
            self._file.flush()
        except OSError as error:
            raise TooLargeError(
                f"the tables fit neither in memory nor in the temporary folder ({error.strerror}); "
                "allow more memory, or set TMPDIR to a larger disk"
            ) from error
        return int(offset)


def _close(file: Any) -> None:
    with suppress(OSError):  # a full disk was reported when the write failed
        file.close()
