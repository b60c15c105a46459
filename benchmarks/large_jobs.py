"""Predictions, reach and clusters: ``python -m benchmarks.large_jobs SECTION [GRAPH ...]``.

Sections: predictions, limits, cluster, cubes, trees and refit. ``predictions`` takes any graphs.
"""

import sys
import time
from functools import partial
from itertools import combinations

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

import graphs
import symbolic
from benchmarks.harness import Report, best_seconds, in_fresh_process, peak_bytes
from deltasum.cluster import cluster_executor
from graphs.adjacency import simple_adjacency
from graphs.runtime.machine import format_bytes, format_seconds
from symbolic.algebra.residues import Residues, primes
from symbolic.engines import rates
from symbolic.engines.circuits.sweep import Sweeper
from symbolic.engines.frontier.deltas import delta_circuit
from symbolic.engines.frontier.shortcuts import Shortcuts
from symbolic.engines.network import Network, Rules
from symbolic.engines.resources import Resources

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


def trees() -> None:
    """The two engines on graphs where a tree can be narrower than a path."""
    report = Report(
        "graph", "frontier's width", "its seconds", "tree's width", "its seconds", "chosen"
    )
    points = np.random.default_rng(1).random((150, 2))
    mesh = nx.Graph(e for t in Delaunay(points).simplices.tolist() for e in combinations(t, 2))
    named = ("buckyball", "regular:60,3", "regular:76,3")
    cases = {name: graphs.family(name, seed=1) for name in named} | {"Delaunay, 150 points": mesh}
    for name, graph in cases.items():
        cells = []
        for engine in ("frontier", "tree"):
            plan = symbolic.plan_polynomial(graph, engine=engine)
            work = partial(symbolic.chromatic_polynomial, graph, engine=engine)
            width = max(part.width for part in plan.parts)
            cells += [
                width,
                best_seconds(work, 2) if plan.seconds < 20 else f"({plan.seconds:.0f})",
            ]
        chosen = max(symbolic.plan_polynomial(graph).parts, key=lambda part: part.seconds)
        report.row(name, *cells, chosen.engine)


def refit() -> None:
    """Measures the rates that dominate a circuit's cost, for `symbolic.engines.rates`."""
    alone = Resources.of({"workers": 1})

    def per_move(side: int, tiled: bool = False, bits: int = 44) -> tuple[float, float]:
        """The seconds to find a move, and to send one lane through it."""
        adjacency = simple_adjacency(nx.grid_2d_graph(side, side))
        network = Network.of(adjacency, list(adjacency), True)
        start = time.perf_counter()
        circuit = delta_circuit(network, Shortcuts(False, tiled), alone)
        building, sweeper = time.perf_counter() - start, Sweeper(circuit, alone)
        q = Residues(np.arange(32) + 20.0, np.full(32, float(primes(1, bits)[0])))
        sweep = best_seconds(lambda: sweeper.residues(Rules(q, [(1, -1)]), q, float))
        return building / circuit.moves, sweep / 32 / circuit.moves

    per_move(13, True)  # compiles
    small, large, tiled = per_move(12), per_move(16), per_move(16, True)
    far = large[1] - small[1]
    report = Report("rate", "measured", "in use")
    for name, measured in {
        "LANE_MOVE": (small[1], large[1]),
        "FULL_PRODUCT": (per_move(12, bits=50)[1] / small[1],),
        "LEFT_BY_TILES": ((tiled[1] - small[1]) / far,),
        "HASHED_MOVE": (small[0], large[0]),
        "TILED_MOVE": (tiled[0] - large[0],),
    }.items():
        report.row(name, ", ".join(f"{x:.2g}" for x in measured), getattr(rates, name))


if __name__ == "__main__":
    sections = {
        section.__name__: section for section in (predictions, limits, cluster, cubes, trees, refit)
    }
    if sys.argv[1:] and sys.argv[1] in sections:
        sections[sys.argv[1]](*sys.argv[2:])
    else:
        sys.exit(__doc__)
