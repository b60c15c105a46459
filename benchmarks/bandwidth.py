"""Exact bandwidths of G(n,K,b), and bounds for other graphs beside reverse Cuthill-McKee.

python -m benchmarks.bandwidth [windows] [graphs]
"""

import sys
import time
from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.spatial import Delaunay

from benchmarks.harness import Report, in_fresh_process
from graphs import family
from graphs.bandwidth import graph_bandwidth, order_width
from symbolic.bandwidth import WindowGraph, window_bandwidth


def windows() -> None:
    """Each in a process of its own; a numbering is built and checked where the limit allows."""
    report = Report("graph", "vertices", "bandwidth", "numbering", "seconds", "peak MiB")
    for given in (
        (800, 2, 280),
        (320, 3, 112),
        (1600, (2, 3, 4), 560),
        (400, 20, 140),
        (10_000, 2, 3500),
        (100_000, 3, 50),
    ):
        (width, numbered, seconds), peak = in_fresh_process(_solve, *given)
        graph = WindowGraph(*given)
        checked = "checked" if numbered else None
        report.row(graph, f"{graph.vertex_count:.3g}", width, checked, seconds, peak >> 20)


def graphs() -> None:
    """The vertices are shuffled and renamed, so that their given order is no help."""
    graph_bandwidth(family("gnm:40,100"), effort=0.1)  # loads the compiled kernels
    report = Report(
        "graph", "vertices", "SciPy's width", "lower", "upper", "SciPy, s", "deltasum, s"
    )
    for name, graph in _graphs():
        order = np.random.default_rng(0).permutation(len(graph))
        matrix = nx.to_scipy_sparse_array(graph, weight=None)[order][:, order].sorted_indices()
        start = time.perf_counter()
        theirs = reverse_cuthill_mckee(matrix, symmetric_mode=True)
        middle = time.perf_counter()
        found = graph_bandwidth(matrix)
        seconds = middle - start, time.perf_counter() - middle
        width = order_width(matrix, theirs.tolist())
        report.row(name, len(graph), width, found.lower, found.upper, *seconds)


def _solve(n: int, sizes: int | tuple[int, ...], b: int) -> tuple[int, bool, float]:
    start = time.perf_counter()
    found = window_bandwidth(n, sizes, b)
    return found.upper, found.numbering is not None, time.perf_counter() - start


def _graphs() -> Iterator[tuple[str, nx.Graph]]:
    for name in ("karate", "gnm:30,90", "gnm:500,1500", "cubic:10x10x10", "square:300x300"):
        yield name, family(name)
    yield "binary tree", nx.balanced_tree(2, 9)
    yield "G(20,2,9), listed", WindowGraph(20, 2, 9).to_networkx()
    triangles = Delaunay(np.random.default_rng(0).random((10_000, 2))).simplices.tolist()
    yield "Delaunay mesh", nx.Graph((t[i - 1], t[i]) for t in triangles for i in range(3))


if __name__ == "__main__":
    sections = {"windows": windows, "graphs": graphs}
    for section in sys.argv[1:] or sections:
        sections[section]()
