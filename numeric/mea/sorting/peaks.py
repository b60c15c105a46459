"""The peaks of all electrodes, arranged so that many can be looked up at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

COMPRESSION = 0.04
"""Heights are compressed so that a step of 1 is σ or 4 % of the height, whichever is more."""

_GAP_MS = 1000.0  # keeps a look-up from straying to another electrode


def compressed(height: np.ndarray | float) -> np.ndarray:
    """The first feature of a peak, from its height in σ."""
    return np.arcsinh(COMPRESSION * height) / COMPRESSION


def expanded(feature: np.ndarray) -> np.ndarray:
    """The inverse of `compressed`."""
    return np.sinh(COMPRESSION * feature) / COMPRESSION


@dataclass(frozen=True, eq=False)
class Peaks:
    """Peaks in order of electrode, then time. All times in this package are in ms, from 0.

    `features` has the rows height, width and skew, scaled so that noise moves each by about 1.
    It has no rows if only times are known. `duration` is the time that was observed.
    """

    electrodes: np.ndarray
    times: np.ndarray
    features: np.ndarray
    electrode_count: int
    duration: float
    threshold: float = 0.0

    def __len__(self) -> int:
        return len(self.times)

    @property
    def measured(self) -> bool:
        """Whether there are features."""
        return bool(len(self.features))

    @cached_property
    def starts(self) -> np.ndarray:
        """Where each electrode's peaks begin, and where the last end."""
        return np.searchsorted(self.electrodes, np.arange(self.electrode_count + 1))

    @cached_property
    def rates(self) -> np.ndarray:
        """Peaks per ms on each electrode."""
        return np.diff(self.starts) / self.duration

    def on(self, electrode: int) -> np.ndarray:
        """The indices of one electrode's peaks."""
        return np.arange(self.starts[electrode], self.starts[electrode + 1])

    def nearest(self, electrodes: np.ndarray, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The peak nearest to each time, and how much later it is; one row for each electrode."""
        wanted = electrodes[:, None] * self._span + times
        found = self._borders.searchsorted(wanted)
        return found, self._keys.take(found) - wanted

    def subset(self, chosen: np.ndarray, duration: float) -> "Peaks":
        """Some of the peaks, which were observed for `duration`."""
        parts = (self.electrodes[chosen], self.times[chosen], self.features.take(chosen, axis=1))
        return Peaks(*parts, self.electrode_count, duration, self.threshold)

    def between(self, start: float, stop: float) -> "Peaks":
        """The peaks of a stretch of time."""
        ranges = [
            np.arange(*(first + np.searchsorted(self.times[first:last], [start, stop])))
            for first, last in zip(self.starts[:-1], self.starts[1:], strict=True)
        ]
        return self.subset(np.concatenate(ranges), stop - start)

    @cached_property
    def _span(self) -> float:
        return float(self.times.max(initial=0)) + _GAP_MS

    @cached_property
    def _keys(self) -> np.ndarray:
        return self.electrodes * self._span + self.times

    @cached_property
    def _borders(self) -> np.ndarray:
        """Halfway between each peak and the next."""
        return (self._keys[1:] + self._keys[:-1]) / 2
