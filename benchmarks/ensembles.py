"""Ensembles on processes and on Dask: ``python -m benchmarks.ensembles SECTION [LARGEST_N]``.

Sections: tasks, workers. For the whole study, time ``deltasum ensemble paper``.
"""

import statistics
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

from benchmarks.harness import Report
from deltasum.cluster import cluster_executor
from deltasum.ensemble_runs import run_ensemble
from numeric.ensembles import Sample, compute_members, ensemble_samples, paper_families

_BOTH_ENGINES = ensemble_samples(["gnm:24,90", "gnm:24,144"], 3, seed=1)
_TINY = ensemble_samples("gnm:4,4", 500)


def _study(largest: str, count: int) -> list[Sample]:
    return ensemble_samples(paper_families(int(largest)), count, connectivity=2)


def _seconds(samples: list[Sample], **options: Any) -> float:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        run_ensemble(samples, Path(folder, "results.jsonl"), **options)
        return time.perf_counter() - start


def tasks(largest: str = "30") -> None:
    """The first graph of each family, on one core: drawing, planning, polynomial and zeros."""
    list(compute_members(_BOTH_ENGINES, workers=1))
    timed: dict[int, dict[str, float]] = defaultdict(dict)
    for sample in _study(largest, 1):
        start = time.perf_counter()
        (member,) = compute_members([sample], workers=1)
        timed[member.vertices][sample.family] = time.perf_counter() - start
    report = Report("N", "graphs", "in all (s)", "median (s)", "longest (s)", "which")
    for vertices, seconds in timed.items():
        times, longest = list(seconds.values()), max(seconds, key=seconds.__getitem__)
        report.row(vertices, len(times), sum(times), statistics.median(times), max(times), longest)


def workers(largest: str = "27") -> None:
    """Workers of one thread each. Tiny graphs show what a task costs besides its mathematics."""
    from distributed import LocalCluster

    samples = _study(largest, 3)
    report = Report("executor", "workers", f"{len(samples)} graphs (s)", "tiny graphs a second")
    list(compute_members(_BOTH_ENGINES, workers=1))
    for count in (1, 2):
        report.row("processes", count, _seconds(samples, workers=count), None)
    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    for count in (1, 2):
        with (
            LocalCluster(n_workers=count, **settings) as local,
            cluster_executor(local.scheduler_address) as executor,
        ):
            _seconds(_BOTH_ENGINES, executor=executor)
            seconds, tiny = (_seconds(each, executor=executor) for each in (samples, _TINY))
        report.row("Dask", count, seconds, len(_TINY) / tiny)


if __name__ == "__main__":
    sections = {section.__name__: section for section in (tasks, workers)}
    if sys.argv[1:] and sys.argv[1] in sections:
        sections[sys.argv[1]](*sys.argv[2:])
    else:
        sys.exit(__doc__)
