"""All runs in a few arrays, with what is known of the precision of their times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

_LEAST_WINDOW = 1e-9  # ms; simulators differ in how they round the time of an induced spike
_RARE = 2e-3


@dataclass(frozen=True, eq=False)
class Train:
    """One run's spikes in order of time, and the standard error of a time."""

    times: np.ndarray
    neurons: np.ndarray
    error: float = 0.0
    start: float | None = None
    """Intervals that begin earlier are not to be used."""


class Recording:
    """The spikes of run r are bounds[r]:bounds[r + 1]."""

    def __init__(
        self, trains: Sequence[Train], drives: np.ndarray, window: float, grid: float
    ) -> None:
        self.drives, self.grid, size = drives, grid, drives.shape[1]
        self.times = np.concatenate([train.times for train in trains])
        self.senders = np.concatenate([train.neurons for train in trains])
        self.bounds = np.cumsum([0, *(len(train.times) for train in trains)])
        self.counts = np.bincount(self.senders, minlength=size)
        self._by_neuron = np.argsort(self.senders, kind="stable")
        self._offsets = np.cumsum(self.counts) - self.counts
        self._firsts = np.array([t.times[0] if len(t.times) else 0 for t in trains])
        self._starts = np.array([t.start for t in trains], float)
        spans = sum(float(np.ptp(train.times)) for train in trains if len(train.times))
        self.rates = self.counts / (spans or 1)

        rounding = math.ulp(float(np.abs(self.times).max(initial=1)))
        errors = np.array([train.error for train in trains])
        self.errors = np.maximum(errors, max(float(np.median(errors)), rounding / 2))
        self.window = max(window * (1 + 1e-6) + 8 * rounding, _LEAST_WINDOW)
        """An arrival this near to a spike may have been on either side of it."""
        self.sharp = self.window * self.rates.sum() < _RARE
        """Whether an arrival within the window is a true coincidence, and hardly ever chance."""
        self.tie = 8 * rounding + (1.01 * window if self.sharp else 1e-3 * window)
        """Times this close are taken to be equal."""

    def intervals(self, neuron: int, delay: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The first spike, the last spike and the run of each interval that is seen whole."""
        own = self._by_neuron[self._offsets[neuron] :][: self.counts[neuron]]
        runs = self.bounds.searchsorted(own, "right") - 1
        # For one delay after the first spike, spikes from before the recording may arrive.
        starts = np.fmax(self._starts, self._firsts + delay)
        whole = (runs[:-1] == runs[1:]) & (self.times[own[:-1]] >= starts[runs[:-1]] - self.tie)
        return own[:-1][whole], own[1:][whole], runs[1:][whole]
