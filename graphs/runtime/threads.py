"""Running kernels on several cores, while the calling thread stays free for Ctrl-C and progress."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from graphs.runtime.completions import Completions

Item = TypeVar("Item")
Result = TypeVar("Result")
Tick = Callable[[float], None]
"""Told how much work has just been done."""

_REPORT_SECONDS = 0.1


@cache
def _pool(workers: int, process: int) -> ThreadPoolExecutor:
    """Threads do not survive a fork, so each process has its own pool."""
    return ThreadPoolExecutor(workers, thread_name_prefix="deltasum")


def in_threads(
    work: Callable[[Item], Result], items: Iterable[Item], workers: int
) -> Iterator[Result]:
    """`map` for short tasks, in order. Little is queued ahead, so it stops at once."""
    if workers == 1:
        yield from map(work, items)
        return
    pool = _pool(workers, os.getpid())
    running: deque[Future[Result]] = deque()
    try:
        for item in items:
            running.append(pool.submit(work, item))
            if len(running) > 2 * workers:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()


def watched(
    work: Callable[[Item, Tick], Result], items: Sequence[Item], workers: int, tick: Tick
) -> list[Result]:
    """`map` for long tasks. Their ticks are passed on in this thread, and are where they stop."""
    if workers == 1 or len(items) == 1:
        return [work(item, tick) for item in items]
    ticks: deque[float] = deque()
    stopped = threading.Event()

    def note(amount: float) -> None:
        if stopped.is_set():
            raise CancelledError
        ticks.append(amount)

    pool, completions = _pool(workers, os.getpid()), Completions[Result]()
    futures: list[Future[Result]] = []
    try:
        futures.extend(completions.watch(pool.submit(work, item, note)) for item in items)
        unfinished = len(futures)
        while unfinished:
            unfinished -= len(completions.take(_REPORT_SECONDS))
            tick(sum(ticks.popleft() for _ in range(len(ticks))))
        return [future.result() for future in futures]
    finally:
        stopped.set()
        for future in futures:
            future.cancel()
