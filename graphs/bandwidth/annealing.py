"""Narrowing a numbering by exchanges, which lower the total excess of edges over a target width."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from graphs.bandwidth.pattern import pattern_width, positions_in
from graphs.runtime.jit import kernel

_VISITS = 6e7  # of edges, at effort 1
_SLICE = 1e6  # visits between two returns to Python
_MOVES_PER_VERTEX = 20_000
_TEMPERATURES = (0.15, 0.25, 0.4, 0.7, 0.4, 0.25)


@kernel
def _exchange(
    starts: np.ndarray,
    neighbours: np.ndarray,
    order: np.ndarray,
    positions: np.ndarray,
    width: int,
    temperature: float,
    draws: np.ndarray,
) -> bool:
    """One Metropolis move for each row of `draws`. True as soon as no edge exceeds `width`."""
    size, excess = len(order), 0
    for u in range(size):
        for edge in range(starts[u], starts[u + 1]):
            excess += max(positions[neighbours[edge]] - positions[u] - width, 0)
    for move in range(len(draws)):
        if excess == 0:
            break
        here = int(draws[move, 0] * size)
        there = here + int((2 * draws[move, 1] - 1) ** 3 * (width + 1))
        there += there == here
        if there < 0 or there >= size:
            continue
        u, v, change = order[here], order[there], 0
        for vertex, old, new in ((u, here, there), (v, there, here)):
            for edge in range(starts[vertex], starts[vertex + 1]):
                other = positions[neighbours[edge]]
                if other != new:
                    change += max(abs(other - new), width) - max(abs(other - old), width)
        if change <= 0 or draws[move, 2] < math.exp(-change / temperature):
            order[here], order[there], positions[u], positions[v] = v, u, there, here
            excess += change
    return excess == 0


def annealed(
    pattern: sparse.csr_array,
    order: np.ndarray,
    goal: int,
    effort: float,
    random: np.random.Generator,
    report: Callable[[float], None],
) -> np.ndarray:
    """An order that is no wider than the given one. It stops at width `goal`."""
    size, width = len(order), pattern_width(pattern, order)
    visits_per_move = 4 + 2 * pattern.nnz / size
    budget = effort * min(_VISITS / visits_per_move, _MOVES_PER_VERTEX * size)
    moves = int(min(_SLICE / visits_per_move, 200 * size)) + 1
    starts, neighbours = pattern.indptr.astype(np.int64), pattern.indices.astype(np.int64)
    best, order = order, order.astype(np.int64)
    positions, step = positions_in(order), 1
    for number in range(int(budget / moves)):
        report(number * moves / budget)
        draws = random.random((moves, 3))
        temperature = _TEMPERATURES[number % len(_TEMPERATURES)]
        target = max(width - step, goal)
        reached = _exchange(starts, neighbours, order, positions, target, temperature, draws)
        step = 2 * step if reached else max(step // 2, 1)
        if (found := pattern_width(pattern, order)) < width:
            best, width = order.copy(), found
        if width <= goal:
            break
    return best
