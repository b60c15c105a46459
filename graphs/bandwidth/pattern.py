"""Graphs and matrices as patterns of non-zero entries, and the width of an order."""

from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from graphs.runtime.errors import InputError
from graphs.runtime.limits import check_size


def entries_of(graph: Any) -> tuple[list[Hashable], np.ndarray, np.ndarray]:
    """The vertices of a graph or square matrix, and the indices of the two ends of each entry."""
    if isinstance(graph, nx.Graph):
        check_size("the graph", len(graph), graph.number_of_edges())
        index = {vertex: i for i, vertex in enumerate(graph)}
        ends = np.fromiter((index[end] for edge in graph.edges() for end in edge), np.int32)
        return list(graph), ends[0::2], ends[1::2]
    try:
        matrix = graph if sparse.issparse(graph) else np.asarray(graph, complex)
    except (TypeError, ValueError):
        raise InputError("expected a networkx graph, or a square matrix of numbers") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix must be square, but its shape is {matrix.shape}")
    check_size("the matrix", matrix.shape[0])
    rows, columns = matrix.nonzero()
    check_size("the matrix", 0, len(rows) // 2)
    return list(range(matrix.shape[0])), rows, columns


def symmetric_pattern(size: int, rows: np.ndarray, columns: np.ndarray) -> sparse.csr_array:
    """A matrix that is true at these places and at their mirror images."""
    places = np.r_[rows, columns].astype(np.int32), np.r_[columns, rows].astype(np.int32)
    return sparse.csr_array((np.ones(2 * len(rows), bool), places), shape=(size, size))


def positions_in(order: np.ndarray) -> np.ndarray:
    """The inverse of a permutation."""
    positions = np.empty(len(order), np.int64)
    positions[order] = np.arange(len(order))
    return positions


def stretches(pattern: sparse.csr_array, order: np.ndarray) -> np.ndarray:
    """How far each stored entry lies above the diagonal, once the vertices are in this order."""
    positions = positions_in(order)
    return positions[pattern.indices] - np.repeat(positions, np.diff(pattern.indptr))


def pattern_width(pattern: sparse.csr_array, order: np.ndarray) -> int:
    """The width of an order of a symmetric pattern."""
    return int(stretches(pattern, order).max(initial=0))


def order_width(graph: Any, numbering: Iterable[Hashable]) -> int:
    """The largest difference in position across an edge, for the vertices in the given order.

    Args:
        graph: A networkx graph, or a square matrix, whose vertices are 0, 1, ...
        numbering: Each vertex once, in order.

    Returns:
        The width of this numbering.

    Raises:
        InputError: The numbering repeats a vertex, leaves one out, or holds something else.

    Example:
        >>> order_width(nx.cycle_graph(5), [0, 1, 4, 2, 3])
        2
    """
    vertices, rows, columns = entries_of(graph)
    known = set(vertices)
    positions: dict[Hashable, int] = {}
    for position, vertex in enumerate(numbering, 1):
        if not isinstance(vertex, Hashable) or vertex not in known:
            raise InputError(f"position {position}: {vertex!r:.60} is not a vertex")
        if positions.setdefault(vertex, position) != position:
            raise InputError(f"position {position}: {vertex!r:.60} is also at {positions[vertex]}")
    for vertex in vertices:
        if vertex not in positions:
            raise InputError(f"the numbering leaves out {vertex!r:.60}")
    numbers = np.array([positions[vertex] for vertex in vertices], np.int64)
    return int(np.abs(numbers[rows] - numbers[columns]).max(initial=0))
