"""The transfer matrix, with its entries written out."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import comb
from typing import Any

import numpy as np
from flint import fmpz_poly, nmod_mat
from numpy.typing import NDArray

from symbolic.algebra.presented import presented
from symbolic.strips.layout import Layout

State = tuple[tuple[Hashable, ...], ...]
"""A product of deltas, each given by its vertices. The empty product is 1."""
Integers = NDArray[Any]
"""Python integers, or machine words where those are known to suffice."""


@dataclass(frozen=True, eq=False)
class TransferMatrix:
    """P_n is the first component of T^(n−1)·f, where T is `entries` and f is `closing`.

    Summing out a layer turns the deltas `states[i]` on it into a sum of deltas on the next layer.
    Products that behave alike from there on, such as mirror images, count as one state.
    `entries[i][j]` is the weight of state j in that sum; `closing[i]` sums out a last layer.

    Attributes:
        states: For each state, the groups of the layer's vertices that have equal colours.
    """

    states: tuple[State, ...]
    _powers: Integers  # [k, i, j] is the coefficient of q^k in T, with f as one more column

    def __len__(self) -> int:
        return len(self.states)

    def __repr__(self) -> str:
        return f"<TransferMatrix: {len(self)} states>"

    @cached_property
    def entries(self) -> tuple[tuple[fmpz_poly, ...], ...]:
        rows = self._powers[:, :, :-1].transpose(1, 2, 0).tolist()
        return tuple(tuple(map(_in_q, row)) for row in rows)

    @cached_property
    def closing(self) -> tuple[fmpz_poly, ...]:
        return tuple(map(_in_q, self._powers[:, :, -1].T.tolist()))


def _in_q(coefficients: list[int]) -> fmpz_poly:
    return presented(fmpz_poly(coefficients), "q")


def powers_about(matrix: TransferMatrix, origin: int) -> Integers:
    """[k, i, j] is the coefficient of (q − origin)^k in T, with f as one more column."""
    powers = matrix._powers
    degrees = range(len(powers))
    shift = [[comb(k, j) * origin ** max(k - j, 0) for k in degrees] for j in degrees]
    fits = int(abs(powers).max()) * max(map(sum, shift)) < 2**63
    kind = np.int64 if fits else object
    return np.tensordot(np.array(shift, kind), powers.astype(kind), 1)


def first_terms(
    matrix: TransferMatrix, q: int, prime: int, count: int, start: Sequence[int] | None = None
) -> list[int]:
    """P_1(q), …, P_count(q) modulo a prime; or what they would be with `start` in place of f."""
    step, vector = nmod_mat(len(matrix), len(matrix), prime), nmod_mat(len(matrix), 1, prime)
    for table in matrix._powers[::-1]:
        step = step * q + nmod_mat(table[:, :-1].tolist(), prime)
        vector = vector * q + nmod_mat(table[:, -1:].tolist(), prime)
    if start is not None:
        vector = nmod_mat(len(matrix), 1, start, prime)
    terms = []
    for _ in range(count):
        terms.append(int(vector[0, 0]))
        vector = step * vector
    return terms


def named_state(layout: Layout, blocks: Iterable[Iterable[int]]) -> State:
    """Blocks of vertex numbers, under the user's names."""
    return tuple(tuple(layout.names[i] for i in block) for block in sorted(map(sorted, blocks)))


def classes_of(signatures: Sequence[Hashable]) -> NDArray[np.intp]:
    """Equal signatures get equal numbers, in the order in which they first appear."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(signature, len(numbers)) for signature in signatures])


def first_members(classes: NDArray[np.intp]) -> NDArray[np.intp]:
    """One state of each class."""
    return np.unique(classes, return_index=True)[1]
