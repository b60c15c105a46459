"""The cells that may hold a solution, by branching on thresholds and bracketing in between.

Floating point, widened by far more than its rounding, only rules cells out. All else is exact.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from graphs.runtime.errors import TooLargeError
from graphs.runtime.progress import Progress
from symbolic.inhibition.system import Cell, Rationals, System, floats

MAX_BRANCHES = 1_000_000
"""For up to 30 neurons; a branch of a larger field takes longer, so it may have fewer."""

_SLACK = 1e-11
_ROOT_ROUNDS, _ROUNDS = 200, 4
_PROBES = 24
_RELAXED = range(9, 151)  # thresholds: fewer do not repay importing SciPy, and more are slow


@dataclass(frozen=True)
class _Box:
    """Each neuron's first and last possible interval, and bounds on its W."""

    first: np.ndarray
    last: np.ndarray
    low: np.ndarray
    high: np.ndarray


class Search:
    """The tree of boxes for one stimulus. Every solution is in the closure of some leaf's cell."""

    def __init__(self, system: System, x: Rationals) -> None:
        counts = np.array([len(breaks) for breaks in system.breaks])
        self.limit = int(MAX_BRANCHES / max(1, system.size / 30) ** 2)
        self.rounded = system.rounded
        self.walls = np.full((system.size, counts.max() + 2), np.inf)
        self.walls[:, 0] = -np.inf
        try:
            self.x = floats(x)
            for j, breaks in enumerate(system.breaks):
                self.walls[j, 1 : len(breaks) + 1] = floats(breaks)
        except OverflowError:
            self.x, self.rounded = np.zeros(system.size), None
        everything = _Box(0 * counts, counts, np.full(system.size, -np.inf), self.x + abs(self.x))
        if self.rounded:
            self.links = self.rounded[0].nonzero()
            self.weights, self.thresholds = (each[self.links] for each in self.rounded)
        self.relaxation = None
        if self.rounded and counts.sum() in _RELAXED:
            from symbolic.inhibition.relaxation import Relaxation

            self.relaxation = Relaxation(system, self.x, _SLACK)
        self.root = self._narrowed(everything, _ROOT_ROUNDS)

    def cells(self, progress: Progress) -> Iterator[Cell]:
        """The leaves, the highest first."""
        if (estimate := self._estimate()) > self.limit:
            raise self._refusal(f"some {estimate:.2g} or more")
        stack, done, visited = [(self.root, 1.0)] if self.root else [], 0.0, 0
        while stack:
            box, share = stack.pop()
            visited += 1
            if visited > 2 * self.limit:
                raise self._refusal(f"over {visited - 1:,}")
            children = self._children(box)
            if children:
                stack += [(child, share / len(children)) for child in children]
                continue
            done += share
            progress("searching the cells", done)
            if children is None:
                yield tuple(box.first.tolist())

    def _refusal(self, count: str) -> TooLargeError:
        return TooLargeError(
            f"listing all solutions would take {count} branches, and the limit is {self.limit:,}; "
            "ask for one solution"
        )

    def _estimate(self) -> float:
        """Knuth's estimate of the tree's size, from random walks down it."""
        generator, total = random.Random(0), 0.0
        for _ in range(_PROBES):
            box, width = self.root, 1.0
            while box and (children := self._children(box)) and total < 1e6 * _PROBES * self.limit:
                box, width = generator.choice(children), width * len(children)
                total += width
        return total / _PROBES

    def _children(self, box: _Box) -> list[_Box] | None:
        """None for a leaf."""
        open_neurons = np.flatnonzero(box.first < box.last)
        if not len(open_neurons):
            return None
        j = open_neurons[0]
        if self.rounded:  # settle the neuron that may inhibit the undecided ones most
            reach = box.high - self.walls[np.arange(len(self.x)), box.first + 1]
            receivers, senders = self.links
            felt = self.weights * (box.first < box.last)[receivers]
            influence = np.bincount(senders, felt, len(self.x)) + 1e-9
            j = open_neurons[(influence[open_neurons] * reach[open_neurons]).argmax()]
        last, first = box.last.copy(), box.first.copy()
        last[j] = (box.first[j] + box.last[j]) // 2
        first[j] = last[j] + 1
        halves = _Box(box.first, last, box.low, box.high), _Box(first, box.last, box.low, box.high)
        return [child for half in halves if (child := self._narrowed(half, _ROUNDS))]

    def _inhibition(self, w: np.ndarray, thresholds: np.ndarray | float) -> np.ndarray:
        receivers, senders = self.links
        return np.bincount(receivers, self.weights * np.maximum(w[senders] - thresholds, 0), len(w))

    def _narrowed(self, box: _Box, rounds: int) -> _Box | None:
        """The box after some rounds of bracketing, or None if it is empty."""
        if self.rounded is None:
            return box
        neurons = np.arange(len(self.x))
        floor, ceiling = self.walls[neurons, box.first], self.walls[neurons, box.last + 1]
        low = np.maximum(box.low, floor * (1 - _SLACK))
        high = np.minimum(box.high, ceiling * (1 + _SLACK))
        slack = _SLACK * (abs(self.x) + self._inhibition(high, 0))
        for _ in range(rounds):
            low = np.maximum(low, self.x - self._inhibition(high, self.thresholds) - slack)
            high = np.minimum(high, self.x - self._inhibition(low, self.thresholds) + slack)
            if (low > high).any():
                return None
        first = (self.walls[:, 1:] * (1 + _SLACK) < low[:, None]).sum(axis=1)
        last = (self.walls[:, 1:] * (1 - _SLACK) < high[:, None]).sum(axis=1)
        first = first.clip(box.first, box.last)
        last = last.clip(first, box.last)
        if self.relaxation and self.relaxation.excludes(first, last, low, high):
            return None
        return _Box(first, last, low, high)
