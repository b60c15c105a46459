"""Running an ensemble on this machine's cores or on a cluster, and resuming it from a file."""

import os
import sys
from collections.abc import Iterable
from concurrent.futures import Executor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from dataclasses import replace

from deltasum.files.graphs.ensemble_store import open_store
from deltasum.process_pool import process_pool
from graphs.runtime.machine import core_count, default_memory
from graphs.runtime.progress import Progress, silent
from numeric.ensembles.members import MAX_SECONDS, Limits, Member
from numeric.ensembles.samples import Sample
from numeric.ensembles.spreading import KILLED, Members, as_finished

_WORTH_PROCESSES = 16  # graphs; fewer are done before the processes have started
_PROCESS_BYTES = 2**28  # an interpreter with the engines loaded
_LEAST_SHARE = 2**25  # bytes of tables; with less, too many graphs would need a second try


def run_ensemble(
    samples: Iterable[Sample],
    path: str | os.PathLike[str],
    *,
    memory: int | None = None,
    workers: int | None = None,
    max_seconds: float = MAX_SECONDS,
    retry: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Member]:
    """Compute the chromatic polynomials and zeros of many graphs, and keep them in a file.

    Results that the file already holds are not computed again, and new ones are added as they
    arrive. This starts processes, so a script calls it under ``if __name__ == "__main__":``.

    Args:
        samples: The graphs, from `numeric.ensembles.ensemble_samples`.
        path: The file of results, which is made if it does not exist.
        memory: The bytes that the processes share or, with an `executor`, those of each graph.
        workers: The number of processes or, with an `executor`, the threads of each graph.
        max_seconds: A graph that is predicted to take one core longer is stored as too large.
        retry: Compute again what is stored as too large.
        executor: Spreads the work, for example over a Dask cluster.
        progress: Is called with the name of a stage and the share of it that is done.

    Returns:
        Each sample's result, in the order of `samples`.

    Raises:
        InputError: The file is damaged, or another run is writing to it.

    Example:
        >>> import pathlib, tempfile
        >>> folder = tempfile.TemporaryDirectory()
        >>> (member,) = run_ensemble([Sample("cycle:3")], pathlib.Path(folder.name, "a.jsonl"))
        >>> member.coefficients
        (0, 2, -3, 1)
        >>> folder.cleanup()
    """
    if workers is None:
        workers = 1 if executor else core_count()
    limits, wanted = Limits(memory, workers, max_seconds), list(dict.fromkeys(samples))
    report = progress or silent
    with open_store(path) as store:
        known = store.members
        missing = [s for s in wanted if s not in known or (retry and known[s].too_large)]
        members = _on_executor(missing, limits, executor) if executor else _here(missing, limits)
        stored = len(wanted) - len(missing)
        report("graphs", stored / max(len(wanted), 1))
        with closing(members):
            for done, member in enumerate(members, stored + 1):
                store.add(member)
                report("graphs", done / len(wanted))
        return [known[sample] for sample in wanted]


def _on_executor(samples: list[Sample], limits: Limits, executor: Executor) -> Members:
    """Dask blames every task on a worker that keeps dying, so each is tried once more, alone."""
    dask = sys.modules.get("distributed")  # it is loaded if the executor is Dask's
    deaths = (dask.KilledWorker,) if dask else ()
    suspects = []
    with closing(as_finished(samples, limits, executor, deaths)) as members:
        for member in members:
            if member.too_large == KILLED:
                suspects.append(member.sample)
            else:
                yield member
    for suspect in suspects:
        yield from as_finished([suspect], limits, executor, deaths)


def _here(samples: list[Sample], limits: Limits) -> Members:
    """A process for each core, with its share of the memory.

    A graph that does not fit its share is tried again at the end, alone and with all the memory,
    so what counts as too large does not depend on the number of workers.
    """
    memory = limits.memory or default_memory()
    whole = replace(limits, memory=memory)
    room = min(memory // _LEAST_SHARE, default_memory() // (2 * _PROCESS_BYTES))
    processes = int(min(limits.workers, len(samples), room))
    if processes <= 1 or len(samples) < _WORTH_PROCESSES:
        yield from as_finished(samples, whole, None)
        return
    share = replace(limits, memory=memory // processes, workers=limits.workers // processes)
    alone = []
    with closing(_in_processes(samples, share, processes)) as members:
        for member in members:
            if member.too_large:
                alone.append(member.sample)
            else:
                yield member
    yield from _in_processes(alone, whole, 1)


def _in_processes(samples: list[Sample], limits: Limits, count: int) -> Members:
    """If a process dies, the graphs that may have been running count as killed."""
    waiting = dict.fromkeys(samples)
    while waiting:
        try:
            with process_pool(count) as pool:
                for member in as_finished(list(waiting), limits, pool):
                    del waiting[member.sample]
                    yield member
        except BrokenProcessPool:
            for suspect in list(waiting)[:count]:  # graphs start in order
                del waiting[suspect]
                yield Member(suspect, too_large=KILLED)
