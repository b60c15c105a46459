"""Running an ensemble on this machine's cores, within its memory."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.connection import Connection
from typing import Any

from graphs.machine import core_count, default_memory
from numeric.ensembles.members import MAX_SECONDS, Member, compute_members
from numeric.ensembles.samples import Sample

_WORTH_PROCESSES = 16  # graphs; fewer are done before the processes have started
_PROCESS_BYTES = 2**28  # an interpreter with the engines loaded


def members_on_this_machine(
    samples: Sequence[Sample],
    *,
    memory: int | None = None,
    workers: int | None = None,
    max_seconds: float = MAX_SECONDS,
) -> Generator[Member, None, None]:
    """As `compute_members`, with a process for each core and `memory` for all of them together.

    A graph that does not fit its process's share is tried again at the end, alone and with all the
    memory, so what counts as too large does not depend on the number of workers.
    """
    memory, workers = memory or default_memory(), workers or core_count()
    processes = min(workers, len(samples), default_memory() // (2 * _PROCESS_BYTES))
    if processes <= 1 or len(samples) < _WORTH_PROCESSES:
        yield from compute_members(samples, memory=memory, workers=workers, max_seconds=max_seconds)
        return
    share = {"memory": max(memory // processes, 1), "workers": 1, "max_seconds": max_seconds}
    whole = share | {"memory": memory, "workers": workers}
    waiting, alone = dict.fromkeys(samples), []
    while waiting:
        try:
            for member in _in_processes(list(waiting), processes, share):
                del waiting[member.sample]
                if member.too_large:
                    alone.append(member.sample)
                else:
                    yield member
        except BrokenProcessPool:
            # Graphs start in order, so the one that was killed is among the first unfinished.
            for suspect in list(waiting)[:processes]:
                del waiting[suspect]
                alone.append(suspect)
    yield from _one_at_a_time(alone, whole)


def _one_at_a_time(samples: list[Sample], limits: dict[str, Any]) -> Iterator[Member]:
    waiting = dict.fromkeys(samples)
    while waiting:
        try:
            for member in _in_processes(list(waiting), 1, limits):
                del waiting[member.sample]
                yield member
        except BrokenProcessPool:
            killed = next(iter(waiting))
            del waiting[killed]
            yield Member(killed, too_large="its process was killed, probably for want of memory")


def _in_processes(samples: list[Sample], count: int, limits: dict[str, Any]) -> Iterator[Member]:
    with _process_pool(count) as pool:
        yield from compute_members(samples, executor=pool, **limits)


@contextmanager
def _process_pool(count: int) -> Iterator[Executor]:
    """Processes that end at once when the block is left, or when this process is killed."""
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, context, _start_worker, (lifeline,))
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        held.close()


def _start_worker(lifeline: Connection) -> None:
    def end_with_parent() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=end_with_parent, daemon=True).start()
