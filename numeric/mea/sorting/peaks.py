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

    `features` has a row for each peak: height, width and skew, scaled so that noise moves each by
    about 1. It has no columns if only times are known. `duration` is the time that was observed.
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
        return bool(self.features.shape[1])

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
        after = np.searchsorted(self._keys, wanted)
        late, early = self._keys[after] - wanted, self._keys[after - 1] - wanted
        earlier = late > -early
        return after - 1 - earlier, np.where(earlier, early, late)

    def subset(self, chosen: np.ndarray, duration: float) -> "Peaks":
        """Some of the peaks, which were observed for `duration`."""
        parts = (self.electrodes[chosen], self.times[chosen], self.features[chosen])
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
        return np.concatenate([[-np.inf], self.electrodes * self._span + self.times, [np.inf]])
