"""Computing many graphs, here or on an executor."""

import itertools
from collections.abc import Generator, Iterable
from concurrent.futures import Executor, Future
from contextlib import closing

from graphs.runtime.completions import Completions
from graphs.runtime.machine import core_count
from graphs.runtime.progress import Progress, silent
from numeric.ensembles.members import MAX_SECONDS, Limits, Member, compute_member
from numeric.ensembles.samples import Sample

Members = Generator[Member, None, None]

KILLED = "its process was killed, probably for want of memory"
_QUEUED = 1024


def compute_members(
    samples: Iterable[Sample],
    *,
    memory: int | None = None,
    workers: int | None = None,
    max_seconds: float = MAX_SECONDS,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Members:
    """Each sample's result, in the order in which they finish.

    Without an `executor` the graphs are computed here, one after another. `memory` and `workers`
    are the bytes and threads for one graph: by default the whole machine's, or on an executor one
    thread and its share of the memory. A graph that does not fit, or is predicted to take one core
    more than `max_seconds`, is returned as too large.

    >>> [member.integer_zeros for member in compute_members([Sample("complete:3")])]
    [((0, 1), (1, 1), (2, 1))]
    """
    if workers is None:
        workers = 1 if executor else core_count()
    limits, wanted = Limits(memory, workers, max_seconds), list(samples)
    return _counted(as_finished(wanted, limits, executor), len(wanted), progress or silent)


def as_finished(
    samples: Iterable[Sample],
    limits: Limits,
    executor: Executor | None,
    deaths: tuple[type[BaseException], ...] = (),
) -> Members:
    """The results as they arrive. A task that ends with one of `deaths` counts as `KILLED`."""
    if executor is None:
        yield from (compute_member(sample, limits) for sample in samples)
        return
    waiting = iter(samples)
    running: dict[Future[Member], Sample] = {}
    completions = Completions[Member]()
    try:
        while True:
            for sample in itertools.islice(waiting, _QUEUED - len(running)):
                running[completions.watch(executor.submit(compute_member, sample, limits))] = sample
            if not running:
                return
            finished = completions.take()
            # Successes first: a failure ends the run, and must not take them with it.
            for future in sorted(finished, key=lambda f: f.cancelled() or bool(f.exception())):
                sample = running.pop(future)
                killed = isinstance(future.exception(), deaths)
                yield Member(sample, too_large=KILLED) if killed else future.result()
    finally:
        for future in running:
            future.cancel()


def _counted(members: Members, total: int, progress: Progress) -> Members:
    with closing(members):
        for done, member in enumerate(members, 1):
            progress("graphs", done / total)
            yield member
