"""The solutions on a cell whose equations are singular, as polytopes given by their vertices."""

from collections.abc import Iterator

from flint import fmpq, fmpq_mat

from graphs.runtime.errors import TooLargeError
from symbolic.inhibition.system import ZERO, Cell, Rationals, System

MAX_VERTICES = 2000

Vertex = tuple[Rationals, frozenset]
"""A point, and the names of the inequalities that are tight at it."""


def singular_solutions(system: System, cell: Cell, x: Rationals) -> Iterator[list[Rationals]]:
    """The W in the closed cell, cut so that no coordinate changes sign within a polytope."""
    vertices = _simplex(system, cell, x)
    for j, level in enumerate(cell):
        for sign, bound in zip((1, -1), system.interval(j, level), strict=True):
            if bound is not None:
                vertices = _cut(vertices, j, sign, bound)
    stack = [vertices] if vertices else []
    while stack:
        vertices = stack.pop()
        columns = zip(*(point for point, _ in vertices), strict=True)
        mixed = next((j for j, values in enumerate(columns) if min(values) < 0 < max(values)), None)
        if mixed is None:
            yield [point for point, _ in vertices]
        else:
            stack += [_cut(vertices, mixed, sign, ZERO) for sign in (1, -1)]


def dimension(points: list[Rationals]) -> int:
    """Of the affine hull."""
    return int(fmpq_mat([[*point, 1] for point in points]).rank()) - 1


def _simplex(system: System, cell: Cell, x: Rationals) -> list[Vertex]:
    """A simplex in the equations' affine space that holds all of its points in the cell."""
    active = [j for j, level in enumerate(cell) if level]
    matrix, right = system.equations(cell, x, active)
    reduced, rank = fmpq_mat(
        [[*row, b] for row, b in zip(matrix.tolist(), right, strict=True)]
    ).rref()
    rows = reduced.tolist()[:rank]
    pivots = [next(k for k, value in enumerate(row) if value) for row in rows]
    if pivots[-1] == len(active):
        return []
    floor = {k: system.breaks[j][cell[j] - 1] for k, j in enumerate(active) if k not in pivots}
    reach = 1 + sum(abs(x[active[k]] - low) for k, low in floor.items())  # since W ≤ X
    vertices = []
    for raised in (*floor, None):
        free = floor if raised is None else floor | {raised: floor[raised] + reach}
        known = {active[k]: value for k, value in free.items()}
        for k, row in zip(pivots, rows, strict=True):
            known[active[k]] = row[-1] - sum(row[f] * value for f, value in free.items())
        vertices.append((system.completed(cell, x, known), frozenset({*floor, None} - {raised})))
    return vertices


def _cut(vertices: list[Vertex], j: int, sign: int, bound: fmpq) -> list[Vertex]:
    """The part with sign·(W_j − bound) ≥ 0: one step of the double description method."""
    name = {(j, sign, str(bound))}
    heights = [sign * (point[j] - bound) for point, _ in vertices]
    placed = list(zip(vertices, heights, strict=True))
    kept = [(point, tight | name if h == 0 else tight) for (point, tight), h in placed if h >= 0]
    outside = [(vertex, height) for vertex, height in placed if height < 0]
    for (inner, inner_tight), above in (each for each in placed if each[1] > 0):
        for (outer, outer_tight), below in outside:
            shared = inner_tight & outer_tight
            holders = (True for _, tight in vertices if shared <= tight)
            if next(holders) and next(holders) and not next(holders, False):  # the two span an edge
                share = above / (above - below)
                point = [a + share * (b - a) for a, b in zip(inner, outer, strict=True)]
                kept.append((point, shared | name))
        if len(kept) > MAX_VERTICES:
            raise TooLargeError(
                f"a continuum of solutions has over {MAX_VERTICES:,} vertices; ask for one solution"
            )
    return kept
