"""Ruling out part of the search by linear equations, where bracketing is too weak.

Each threshold s of a neuron j has an excess u = pos(W_j − s) and a shortfall w = pos(s − W_j), and
u − w + Σ a·u = x_j − s. Without the demand that u or w be 0, that is a linear problem. If it has
no solution, the residual of non-negative least squares shows so, as in Farkas's lemma.
"""

import numpy as np
from scipy.optimize import nnls

from symbolic.inhibition.system import System, floats


class Relaxation:
    """The equations for one stimulus. `slack` is the relative room left for rounding."""

    def __init__(self, system: System, x: np.ndarray, slack: float) -> None:
        walls = [(j, k) for j, breaks in enumerate(system.breaks) for k in range(len(breaks))]
        column = {wall: place for place, wall in enumerate(walls)}
        lateral = np.zeros((system.size, len(walls)))
        for i, (row, ranks) in enumerate(zip(system.links, system.ranks, strict=True)):
            places = [column[j, rank] for (j, _, _), rank in zip(row, ranks, strict=True)]
            lateral[i, places] = floats(a for _, a, _ in row)
        self.neurons, self.ranks = np.array(walls).T
        self.thresholds = floats(system.breaks[j][k] for j, k in walls)
        self.stimulus, self.slack = x[self.neurons], slack
        unit = np.eye(len(walls))
        self.matrix = np.hstack([unit + lateral[self.neurons], -unit])

    def excludes(
        self, first: np.ndarray, last: np.ndarray, low: np.ndarray, high: np.ndarray
    ) -> bool:
        """Whether no solution has low ≤ W ≤ high and each neuron's interval from first to last."""
        j, s = self.neurons, self.thresholds
        free = np.concatenate([self.ranks < last[j], self.ranks >= first[j]])
        matrix, right = self.matrix[:, free], self.stimulus - s
        try:
            y = right - matrix @ nnls(matrix, right)[0]
        except (RuntimeError, np.linalg.LinAlgError):  # it did not settle, which shows nothing
            return False
        most = np.maximum(np.concatenate([high[j] - s, s - low[j]]), 0)[free]
        sizes = abs(self.stimulus) + s + abs(matrix) @ (most + np.tile(s, 2)[free])
        return bool(y @ right - np.maximum(y @ matrix, 0) @ most > self.slack * (abs(y) @ sizes))
