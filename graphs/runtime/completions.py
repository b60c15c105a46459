"""Waiting for futures in a way that Ctrl-C can safely break into."""

from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

Result = TypeVar("Result")


class Completions(Generic[Result]):
    """The standard `wait` locks every future in turn. An interrupt leaves some of them locked,
    and their executor then hangs; a queue has no such state."""

    def __init__(self) -> None:
        self._finished: SimpleQueue[Future[Result]] = SimpleQueue()

    def watch(self, future: Future[Result]) -> Future[Result]:
        future.add_done_callback(self._finished.put)
        return future

    def take(self, seconds: float = 1) -> list[Future[Result]]:
        """Those that finished since the last call, waiting at most `seconds` for the first.

        There is always a time-out, since a bare wait cannot be interrupted on Windows.
        """
        finished = []
        with suppress(Empty):
            finished.append(self._finished.get(timeout=seconds))
            while True:
                finished.append(self._finished.get_nowait())
        return finished
