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
    """Compute the chromatic polynomial and the zeros of each sample, without a file.

    Args:
        samples: The graphs, from `ensemble_samples`.
        memory: The bytes for one graph: by default the whole machine's, or on an executor its
            share. A graph that does not fit is returned as too large.
        workers: The threads for one graph: by default all, or on an executor one.
        max_seconds: A graph that is predicted to take one core longer is returned as too large.
        executor: Runs each graph as a task. Without it they are computed here, one after another.
        progress: Is called with the name of a stage and the share of it that is done.

    Returns:
        An iterator of the results, in the order in which they finish.

    Raises:
        InputError: A family is unknown, or has no such graph.

    Example:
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
