"""Predictions, reach and clusters: ``python -m benchmarks.large_jobs SECTION [GRAPH ...]``.

Sections: predictions, limits, cluster, cubes; and ``predictions GRAPH ...`` for any graphs.
"""

import sys
import time

import graphs
import symbolic
from benchmarks.harness import Report, in_fresh_process, peak_bytes
from deltasum.cluster import cluster_executor
from graphs.runtime.machine import format_bytes, format_seconds

GRAPHS = (
    "square:12x12 square:14x14 triangular:14x14 cubic:3x4x4 cubic:3x4x6 slice:2x4x16 hypercube:5 "
    "regular:76,3 gnm:30,110 gnm:30,130 gnm:30,160 gnm:30,218"
)


def _run(name: str, memory: int | None = None) -> tuple[symbolic.Plan, float, int]:
    for small in ("cubic:3x3x4", "gnm:20,100", "square:11x11"):
        symbolic.plan_polynomial(graphs.family(small))
    for engine in ("frontier", "dense"):
        symbolic.chromatic_polynomial(graphs.family("square:4x5"), engine=engine)
    graph = graphs.family(name, seed=1)
    plan = symbolic.plan_polynomial(graph, memory=memory)
    before, start = peak_bytes(), time.perf_counter()
    symbolic.chromatic_polynomial(graph, memory=memory)
    return plan, time.perf_counter() - start, before


def predictions(*names: str) -> None:
    """Memory is how far the process's peak rises."""
    report = Report("graph", "engine", "planned (s)", "taken (s)", "planned memory", "used")
    for name in names or GRAPHS.split():
        (plan, seconds, before), peak = in_fresh_process(_run, name)
        sizes = format_bytes(plan.memory), format_bytes(peak - before)
        report.row(name, plan.parts[0].engine, plan.seconds, seconds, *sizes)


def limits() -> None:
    report = Report("graph", "--memory", "seconds", "used")
    for name, sizes in (("cubic:3x4x4", (1024, 64, 16)), ("gnm:30,160", (4096, 256, 64))):
        for mebibytes in sizes:
            (_, seconds, before), peak = in_fresh_process(_run, name, mebibytes << 20)
            report.row(name, f"{mebibytes}M", seconds, format_bytes(peak - before))


def cluster(name: str = "square:14x14") -> None:
    """Workers of one thread each, on this machine."""
    from distributed import Client, LocalCluster, get_task_stream

    graph = graphs.family(name, seed=1)
    report = Report("workers", "seconds", "tasks", "first task (s)", "median task (s)")
    for count in (1, 2):
        settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
        with (
            LocalCluster(n_workers=count, **settings) as local,
            Client(local) as client,
            cluster_executor(local.scheduler_address) as executor,
        ):
            symbolic.chromatic_polynomial(
                graphs.family("square:12x12"), executor=executor, workers=1
            )
            with get_task_stream(client) as stream:
                start = time.perf_counter()
                symbolic.chromatic_polynomial(graph, executor=executor, workers=1)
                seconds = time.perf_counter() - start
        spans = [span for task in stream.data for span in task["startstops"]]
        tasks = sorted(s["stop"] - s["start"] for s in spans if s["action"] == "compute")
        report.row(count, seconds, len(tasks), tasks[-1], tasks[len(tasks) // 2])


def cubes() -> None:
    report = Report("periodic axes", "frontier", "peak terms", "least memory", "time", "fits")
    for axes in ("", "x", "xy", "xyz"):
        plan = symbolic.plan_polynomial(graphs.family("cubic:4x4x4", periodic=axes))
        (part,) = plan.parts
        costs = format_bytes(part.least_memory), format_seconds(plan.seconds)
        report.row(len(axes), part.width, f"{part.peak_terms:.1e}", *costs, not plan.obstacle)


if __name__ == "__main__":
    sections = {section.__name__: section for section in (predictions, limits, cluster, cubes)}
    if sys.argv[1:] and sys.argv[1] in sections:
        sections[sys.argv[1]](*sys.argv[2:])
    else:
        sys.exit(__doc__)
