"""Improving a tree of joins by simulated annealing.

A *rotation* turns (A·B)·C into (A·C)·B. It changes only those two joins, so it is judged by their
costs alone (Kalachev, Panteleev and Yung, arXiv:2108.05665, do this for tensor networks).
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from graphs.orders.trees import JoinTree
from graphs.runtime.chance import next_random
from graphs.runtime.jit import inlined
from graphs.runtime.standalone import standalone

Numbers = NDArray[np.int64]

_HOT, _COLD = 1.0, 0.2  # in bits of the two joins' cost
_STAGES = 40


def annealed(tree: JoinTree, costs: Sequence[float], sweeps: int, seed: int) -> list[list[int]]:
    """The cheapest joins seen, where one that touches w vertices costs `costs[w]`."""
    leaves, joins = len(tree.edges), list(tree.joins())
    boundaries = np.zeros((leaves + len(joins), len(costs) + 1), np.int64)
    for row, vertices in zip(boundaries, (*tree.edges, *(j.kept for j in joins)), strict=True):
        row[: len(vertices) + 1] = len(vertices), *vertices
    pairs, table = np.array(tree.pairs), np.array(costs, float)
    widths = np.array([len(join.left | join.right) for join in joins])
    best, lowest = pairs.copy(), np.array([table[widths].sum()])
    state = pairs, boundaries, widths, np.zeros(np.max(tree.edges) + 1, np.int64)
    random, bits = np.array([seed]), np.log2(table[:, None] + table)
    # A rotation that costs `rise` bits is taken if that is below a random one of these.
    tolerances = -np.log((np.arange(1024) + 0.5) / 1024)
    for heat in np.geomspace(_HOT, _COLD, _STAGES):
        rounds = -(-sweeps // _STAGES)
        _anneal(*state, table, bits, heat * tolerances, rounds, random, best, lowest)
    return best.tolist()


@inlined
def _flag(boundaries: Numbers, node: int, flags: Numbers, bit: int) -> int:
    """Set a bit for each vertex of a boundary, and return how many had none."""
    new = 0
    for k in range(1, boundaries[node, 0] + 1):
        new += flags[boundaries[node, k]] == 0
        flags[boundaries[node, k]] |= bit
    return new


@standalone
def _anneal(
    pairs: Numbers,
    boundaries: Numbers,
    widths: Numbers,
    flags: Numbers,
    costs: NDArray[np.float64],
    bits: NDArray[np.float64],
    tolerances: NDArray[np.float64],
    sweeps: int,
    random: Numbers,
    best: Numbers,
    lowest: NDArray[np.float64],
) -> None:
    """A row of `boundaries` is a count and then the vertices. `widths` counts what joins touch.

    `flags` is zero between rotations. In one, 1 marks the vertices of A and C, and 2 those that
    are needed after the two are joined.
    """
    leaves = len(pairs) + 1
    kept = np.empty(2 * len(costs), np.int64)
    for _ in range(sweeps):
        for outer in range(len(pairs)):
            drawn = int(next_random(random) * 4096)
            side, half = drawn & 1, drawn >> 1 & 1
            side ^= pairs[outer, side] < leaves
            inner = pairs[outer, side] - leaves
            if inner < 0:
                continue
            a, b, c = pairs[inner, half], pairs[inner, 1 - half], pairs[outer, 1 - side]
            inner_width = _flag(boundaries, a, flags, 1) + _flag(boundaries, c, flags, 1)
            outer_width, count = _flag(boundaries, b, flags, 2), 0
            _flag(boundaries, outer + leaves, flags, 2)
            for node in (a, c, b):
                for k in range(1, boundaries[node, 0] + 1):
                    kept[count] = boundaries[node, k]
                    count += flags[kept[count]] == 3
                    flags[boundaries[node, k]] = 0
            outer_width += count
            if max(inner_width, outer_width) >= len(costs):
                continue
            rise = bits[inner_width, outer_width] - bits[widths[inner], widths[outer]]
            if rise <= tolerances[drawn >> 2]:
                pairs[inner, 1 - half], pairs[outer, 1 - side] = c, b
                widths[inner], widths[outer] = inner_width, outer_width
                boundaries[inner + leaves, 0] = count
                for k in range(count):
                    boundaries[inner + leaves, k + 1] = kept[k]
        total = 0.0
        for width in widths:
            total += costs[width]
        if total < lowest[0]:
            lowest[0] = total
            for join in range(len(pairs)):
                best[join, 0], best[join, 1] = pairs[join, 0], pairs[join, 1]
