"""A large transfer matrix, kept as the sparse steps of the compiled frontier engine."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.errors import CheckError, TooLargeError
from graphs.runtime.progress import Progress
from symbolic.algebra.interpolation import combined, interpolated, nodes
from symbolic.algebra.residues import Doubles, Residues, primes, primes_for
from symbolic.engines.frontier.deltas import delta_basis
from symbolic.engines.frontier.keys import blocks_of, renamed
from symbolic.engines.frontier.numbering import Keys
from symbolic.engines.frontier.steps import SLOTS, steps_of
from symbolic.strips.layout import Layout
from symbolic.strips.matrix import State, TransferMatrix, classes_of, first_members, named_state
from symbolic.strips.passes import LANES, Pass

MAX_MATRIX = 1200
"""The most states for which the entries are written out."""


class LayerCircuit:
    """`step` is T and `closing` is f, as in `TransferMatrix`, on the merged states."""

    def __init__(self, layout: Layout, progress: Progress) -> None:
        self._layout, size = layout, layout.size
        try:
            steps = list(steps_of(layout.network))
        except IndexError:  # no slot is free
            raise TooLargeError(
                f"summing out a layer involves over {SLOTS} vertices at once; try a narrower strip"
            ) from None
        self._steps = [[step for step in steps if step.vertex // size == t] for t in range(3)]
        self._slots, self._basis = (
            [steps[0].before for steps in self._steps],
            delta_basis(layout.network),
        )

        self._states, done = self._basis.start, 0
        while done < len(self._states):
            progress("finding states", done / len(self._states))
            fresh, done = self._states[done:], len(self._states)
            self._states = renamed(self._layer(fresh).ends, self._slots[2], self._slots[1])
        progress("merging states", 0)
        self._classes = _classes(*self._passes(self._states, np.arange(done)))
        self._chosen = first_members(self._classes)
        self.step, self.closing = self._passes(self._states[self._chosen], self._classes)

    def __len__(self) -> int:
        return len(self._chosen)

    def _layer(self, states: Keys) -> Pass:
        known = renamed(self._states, self._slots[1], self._slots[2])
        return Pass(self._basis, self._steps[1], states, known)

    def _passes(self, states: Keys, columns: NDArray[np.intp]) -> tuple[Pass, Pass]:
        """The rows of T and f for these states; state j counts towards `columns[j]`."""
        step, last = self._layer(states), renamed(states, self._slots[1], self._slots[2])
        step.columns = columns
        return step, Pass(self._basis, self._steps[2], last)

    def first_terms(
        self, q: int, prime: int, count: int, start: Sequence[int] | None = None
    ) -> list[int]:
        """As `symbolic.strips.matrix.first_terms`."""
        lanes = _in_every_lane(q, prime)
        vector = self.closing.times(np.ones((1, LANES)), lanes)
        if start is not None:
            vector[:] = np.array(start)[:, None]
        terms = []
        for _ in range(count):
            terms.append(int(vector[0, 0]))
            vector = self.step.times(vector, lanes)
        return terms

    @cached_property
    def matrix(self) -> TransferMatrix:
        """The entries, by interpolation. This also proves that the merged states behave alike."""
        if len(self) > MAX_MATRIX:
            raise TooLargeError(
                f"the transfer matrix has {len(self):,} states, and is written out for up to "
                f"{MAX_MATRIX:,}; the limiting curve does not need it"
            )
        step, closing = self._passes(self._states, self._classes)
        count, moduli = self._layout.size + 1, primes_for(self._layout.edges)
        residues = [interpolated(self._values(step, closing, count, p), p) for p in moduli]
        powers = combined(residues, moduli).reshape(count, len(self), -1)
        return TransferMatrix(tuple(map(self._state, self._states[self._chosen])), powers)

    def _values(self, step: Pass, closing: Pass, count: int, prime: int) -> Doubles:
        """T and f at each of the first nodes, modulo a prime."""
        size = len(self)
        values = np.empty((count, size, size + LANES))
        for table, node in zip(values, nodes(count), strict=True):
            q = _in_every_lane(node, prime)
            for first in range(0, size, LANES):
                units = np.eye(size, LANES, -first)
                table[:, first : first + LANES] = self._of_classes(step.times(units, q))
            table[:, size:] = self._of_classes(closing.times(np.ones((1, LANES)), q))
        return values[:, :, : size + 1].reshape(count, -1)

    def _of_classes(self, rows: Doubles) -> Doubles:
        chosen = rows[self._chosen]
        if (chosen[self._classes] != rows).any():
            raise CheckError("two states that were merged do not behave alike")
        return chosen

    def _state(self, key: Keys) -> State:
        blocks = ([self._layout.entries[i] for i in b] for b in blocks_of(key, self._slots[1]))
        return named_state(self._layout, (block for block in blocks if len(block) > 1))


def _in_every_lane(q: float, prime: int) -> Residues:
    return Residues(np.full(LANES, float(q)), np.full(LANES, float(prime)))


def _classes(step: Pass, closing: Pass) -> NDArray[np.intp]:
    """Split the states until T keeps a random vector constant on each class, at random points."""
    random = np.random.default_rng(0)
    q = Residues(random.integers(2**40, size=LANES).astype(float), np.array(primes(LANES), float))
    signatures = closing.times(np.ones((1, LANES)), q)
    classes = np.zeros(len(signatures), np.intp)
    count = 0
    while True:
        rows = np.column_stack([classes, signatures[:, :3]])
        classes = classes_of(rows.view("V32").ravel().tolist())
        if classes.max() + 1 == count:
            return classes
        count = classes.max() + 1
        signatures = step.times(
            random.integers(2**48, size=(count, LANES))[classes].astype(float), q
        )
