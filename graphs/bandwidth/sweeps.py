"""Quick numberings: breadth-first sweeps from many starts, and smoothing."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import Any, cast

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, reverse_cuthill_mckee

from graphs.bandwidth.pattern import pattern_width, positions_in, stretches

_VISITS = 2e7  # of vertices and edges, for each of the two methods
_MOST_STARTS = 200
_MOST_ROUNDS = 400


def baseline_orders(entries: sparse.csr_array, vertices: list[Hashable]) -> Iterator[np.ndarray]:
    """The given order and SciPy's reverse Cuthill-McKee; also both for the sorted vertices."""
    orders = [np.arange(len(vertices))]
    with suppress(TypeError):  # labels of mixed kinds have no order
        orders.append(np.array(sorted(orders[0], key=lambda i: cast(Any, vertices[i]))))
    for order in orders[: 1 if np.array_equal(orders[0], orders[-1]) else 2]:
        yield order
        yield order[reverse_cuthill_mckee(permuted(entries, order), symmetric_mode=True)]


def permuted(pattern: sparse.csr_array, order: np.ndarray) -> sparse.csr_array:
    """The pattern among these vertices, which are renamed 0, 1, ..."""
    return pattern[order][:, order].sorted_indices()


def swept(
    pattern: sparse.csr_array, goal: int, effort: float, random: np.random.Generator
) -> np.ndarray:
    """The best order found for a connected pattern, its own included. It stops at width `goal`."""
    best = np.arange(pattern.shape[0])
    width = pattern_width(pattern, best)
    passes = effort * _VISITS / (pattern.nnz + pattern.shape[0])
    for order in _cuthill_mckee_orders(pattern, int(min(passes + 3, _MOST_STARTS)), random):
        if (found := pattern_width(pattern, order)) < width:
            best, width = order, found
        if width <= goal:
            return best
    return _smoothed(pattern, best, int(min(passes / 2, _MOST_ROUNDS, pattern.shape[0])))


def _cuthill_mckee_orders(
    pattern: sparse.csr_array, count: int, random: np.random.Generator
) -> Iterator[np.ndarray]:
    """Each random start is followed by two from the far end of the sweep before."""
    size = pattern.shape[0]
    by_degree = np.argsort(np.diff(pattern.indptr), kind="stable")
    renamed = permuted(pattern, by_degree).astype(float)
    starts = [0, *random.permutation(size)[: count // 3]]
    tried = set()
    for start in starts:
        for _ in range(3):
            if start in tried:
                break
            tried.add(start)
            order = breadth_first_order(renamed, start, return_predecessors=False)
            yield by_degree[order]
            start = order[-1]


def _smoothed(pattern: sparse.csr_array, order: np.ndarray, rounds: int) -> np.ndarray:
    """Move each vertex towards the middle of its two farthest neighbours, and sort again."""
    best, least = order, pattern_width(pattern, order)
    for _ in range(rounds + 1):
        lengths = stretches(pattern, order)
        ahead = np.maximum.reduceat(lengths, pattern.indptr[:-1])
        behind = np.minimum.reduceat(lengths, pattern.indptr[:-1])
        if (width := int(ahead.max())) < least:
            best, least = order, width
        pull = np.maximum(ahead - 0.8 * width, 0) + np.minimum(behind + 0.8 * width, 0)
        order = order[np.argsort((positions_in(order) + pull / 2)[order], kind="stable")]
    return best
