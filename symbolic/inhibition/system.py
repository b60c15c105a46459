"""The unclipped equations of a normalised field, W = X − Σ_j a_ij pos(W_j − s_ij), with s ≥ 0.

The field's solutions are the pos(W). A neuron's thresholds cut its axis into intervals. A *cell*
chooses one for each neuron, by the number of thresholds below it, and there the system is linear.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

Vector = tuple[Fraction, ...]
Rationals = list[fmpq]
Cell = tuple[int, ...]
Link = tuple[int, fmpq, fmpq]
"""Sender j, a_ij > 0 and s_ij."""

ZERO = fmpq(0)
_FLOAT_RANGE = 10**60


def rational(value: Fraction) -> fmpq:
    """flint's form of a fraction."""
    return fmpq(value.numerator, value.denominator)


def fractions(values: Iterable[fmpq]) -> Vector:
    """Python's form of flint's rationals."""
    return tuple(Fraction(int(value.p), int(value.q)) for value in values)


def clipped(values: Iterable[fmpq]) -> Rationals:
    """pos."""
    return [max(value, ZERO) for value in values]


def floats(values: Iterable[fmpq]) -> np.ndarray:
    """The nearest doubles. Raises OverflowError if products of a few might leave their range."""
    result = []
    for value in values:
        top, bottom = int(value.p), int(value.q)
        if top and not (abs(top) < _FLOAT_RANGE * bottom and bottom < _FLOAT_RANGE * abs(top)):
            raise OverflowError
        result.append(top / bottom)
    return np.array(result)


def solved(matrix: fmpq_mat, right: Sequence[fmpq]) -> Rationals | None:
    """matrix⁻¹·right, or None if the matrix is singular."""
    if not right:
        return []
    try:
        return matrix.solve(fmpq_mat(len(right), 1, list(right))).entries()
    except ZeroDivisionError:
        return None


class System:
    """`links[i]` lists what inhibits neuron i."""

    def __init__(self, links: list[list[Link]]) -> None:
        self.links, self.size = links, len(links)
        found: list[dict[Any, fmpq]] = [{} for _ in links]
        for row in links:
            for j, _, s in row:
                found[j][s.p, s.q] = s
        self.breaks = [sorted(each.values()) for each in found]
        self.per_sender = all(len(each) <= 1 for each in self.breaks)
        self.ranks = [[bisect_left(self.breaks[j], s) for j, _, s in row] for row in links]

    def inhibition(self, w: Sequence[fmpq]) -> Rationals:
        """Σ_j a_ij pos(w_j − s_ij)."""
        return [sum((a * (w[j] - s) for j, a, s in row if w[j] > s), ZERO) for row in self.links]

    def times(self, v: Sequence[fmpq]) -> Rationals:
        """Av."""
        return [sum((a * v[j] for j, a, _ in row), ZERO) for row in self.links]

    def cell_of(self, w: Sequence[fmpq]) -> Cell:
        """The lowest cell that holds w."""
        return tuple(map(bisect_left, self.breaks, w))

    def interval(self, j: int, level: int) -> tuple[fmpq | None, fmpq | None]:
        """The ends of one of a neuron's intervals; None is unbounded."""
        breaks = self.breaks[j]
        return breaks[level - 1] if level else None, breaks[level] if level < len(breaks) else None

    def side(self, j: int, level: int, value: fmpq) -> int:
        """−1, 0 or 1, as a value is below, in or above one of a neuron's closed intervals."""
        low, high = self.interval(j, level)
        return -1 if low is not None and value < low else int(high is not None and value > high)

    def contains(self, cell: Cell, w: Sequence[fmpq]) -> bool:
        """Whether w is in the closed cell."""
        return not any(map(self.side, range(self.size), cell, w))

    def equations(self, cell: Cell, x: Rationals, neurons: Sequence[int]) -> tuple[Any, Rationals]:
        """M and b of MW = b on a cell, for `neurons`, which include all that inhibit there."""
        place, size = {j: k for k, j in enumerate(neurons)}, len(neurons)
        matrix, right = fmpq_mat(size, size), [x[i] for i in neurons]
        for k, i in enumerate(neurons):
            matrix[k, k] = 1
            for (j, a, s), rank in zip(self.links[i], self.ranks[i], strict=True):
                if rank < cell[j]:
                    matrix[k, place[j]] = a
                    if s:
                        right[k] += a * s
        return matrix, right

    def completed(self, cell: Cell, x: Rationals, known: dict[int, fmpq]) -> Rationals:
        """W by the cell's equations, from its values for the neurons that inhibit there."""

        def value(i: int) -> fmpq:
            links = zip(self.links[i], self.ranks[i], strict=True)
            return x[i] - sum(a * (known[j] - s) for (j, a, s), rank in links if rank < cell[j])

        return [known[i] if i in known else value(i) for i in range(self.size)]

    def solve_on(self, cell: Cell, x: Rationals) -> Rationals | None:
        """The W that meets a cell's equations, in the cell or not; None if they are singular."""
        active = [j for j, level in enumerate(cell) if level]
        values = solved(*self.equations(cell, x, active))
        if values is None:
            return None
        return self.completed(cell, x, dict(zip(active, values, strict=True)))

    def shifted(self, sign: int, size: int | None = None) -> fmpq_mat:
        """The leading block of E + sign·A."""
        size = self.size if size is None else size
        matrix = fmpq_mat(size, size)
        for i, row in enumerate(self.links[:size]):
            matrix[i, i] = 1
            for j, a, _ in row:
                if j < size:
                    matrix[i, j] = sign * a
        return matrix

    @cached_property
    def rounded(self) -> tuple[np.ndarray, np.ndarray] | None:
        """A and the s_ij as doubles, to guide exact work; None if they are out of range."""
        coupling, thresholds = np.zeros((2, self.size, self.size))
        try:
            for i, row in enumerate(self.links):
                senders = [link[0] for link in row]
                coupling[i, senders] = floats(link[1] for link in row)
                thresholds[i, senders] = floats(link[2] for link in row)
        except OverflowError:
            return None
        return coupling, thresholds
