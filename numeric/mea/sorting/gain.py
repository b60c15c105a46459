"""A gain that changes during the recording, on all channels alike.

The noise shows such a change at every moment. But noise also changes by itself, so it is taken for
the gain only if the heights of the spikes follow it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from numeric.mea.sorting.peaks import Peaks, expanded

_SMOOTHED_BINS = 11
_LEAST_CHANGE, _MOST_CHANGE = 1.15, 10.0  # as ratios; a greater one is an outage
_CLEAR_SPIKE = 5.5  # in σ: the noise's own peaks would follow it, whatever the cause
_EVIDENCE = 3.0  # equal distributions give an `_unlikeness` near 0.8 on each electrode


@dataclass(frozen=True, eq=False)
class Gain:
    """The `factors` at some `samples`, with a median of 1. Between them it changes evenly."""

    samples: np.ndarray
    factors: np.ndarray

    def at(self, samples: np.ndarray) -> np.ndarray:
        return np.interp(samples, self.samples, self.factors)

    @property
    def least_share(self) -> float:
        """The lowest gain over the highest."""
        return float(self.factors.min() / self.factors.max())


def noise_trend(samples: np.ndarray, levels: np.ndarray) -> Gain | None:
    """From the noise at some samples × channels, its common course, unless that is steady."""
    usual = np.median(levels, axis=0) if len(levels) else np.zeros(0)
    if not (usual > 0).any() or len(levels) < 2 * _SMOOTHED_BINS:
        return None
    common = np.median(levels[:, usual > 0] / usual[usual > 0], axis=1)
    # A running median keeps a sudden step where it is.
    windows = sliding_window_view(np.pad(common, _SMOOTHED_BINS // 2, "reflect"), _SMOOTHED_BINS)
    factors = np.median(windows, axis=1)
    if not _LEAST_CHANGE * factors.min() < factors.max() < _MOST_CHANGE * factors.min():
        return None
    return Gain(samples, factors / np.median(factors))


def spikes_follow(trend: Gain, peaks: Peaks, rate_hz: float) -> bool:
    """Whether dividing by the trend makes the peaks of quiet and of loud times far more alike."""
    factors, heights = trend.at(peaks.times * rate_hz / 1000), expanded(peaks.features[0])
    lowest, highest = trend.factors.min(), trend.factors.max()
    least = max(_CLEAR_SPIKE * highest, float(expanded(np.array(peaks.threshold))) / lowest)
    loud = factors > (lowest * highest) ** 0.5

    def unlikeness(values: np.ndarray) -> float:
        cuts = peaks.starts[1:-1]
        pairs = zip(np.split(values, cuts), np.split(loud, cuts), strict=True)
        return sum(_unlikeness(v[(v > least) & s], v[(v > least) & ~s]) for v, s in pairs)

    before, after = unlikeness(heights), unlikeness(heights / factors)
    return after < min(before / 2, before - _EVIDENCE)


def _unlikeness(first: np.ndarray, second: np.ndarray) -> float:
    """The square of Kolmogorov and Smirnov's statistic, scaled by the sizes of the samples."""
    if not len(first) or not len(second):
        return 0.0
    both = np.concatenate([first, second])
    shares = [np.searchsorted(np.sort(some), both, "right") / len(some) for some in (first, second)]
    return float(np.abs(shares[0] - shares[1]).max() ** 2 * len(first) * len(second) / len(both))
