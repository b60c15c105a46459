"""Telling when one pattern has caught the spikes of two cells."""

import numpy as np

from numeric.mea.sorting.merging import fire_freely
from numeric.mea.sorting.patterns import Pattern, sight
from numeric.mea.sorting.peaks import Peaks
from numeric.mea.sorting.settings import Matching

_WIDE, _MANY = 1.25, 6
# Squared distances between two halves, in their own σ. The halves of a Gaussian have 7.
_APART, _CLEARLY_APART = 8.0, 14.0


def parts(
    peaks: Peaks, pattern: Pattern, times: np.ndarray, settings: Matching
) -> list[np.ndarray]:
    """The spikes as one train, or as two if a contact or the features divide them."""
    suspects = pattern.suspects()
    if not len(suspects) and not _is_wide(pattern):
        return [times]
    seen = sight(peaks, pattern, times, pattern.jitters[:, None])
    if len(suspects):  # if the parts are one cell after all, they are merged again
        present = np.abs(seen.lags[suspects[0]]) <= 2 * settings.tolerance_ms
        return [times[present], times[~present]]
    strong = ~pattern.weak
    clean = (seen.misfit[strong] <= pattern.gate).all(axis=0)
    if not strong.any() or clean.sum() < 4 * settings.fewest_spikes(peaks.duration):
        return [times]
    points = peaks.features[:, seen.peaks[strong]].reshape(-1, len(times)).T
    lags = seen.lags[strong] / pattern.jitters[strong, None]
    points = np.hstack([points, (lags - np.median(lags, axis=0)).T])
    centred = points - points[clean].mean(axis=0)
    along = centred @ np.linalg.eigh(centred[clean].T @ centred[clean])[1][:, -1]
    cut, distance = _best_cut(along[clean])
    halves = [times[along < cut], times[along >= cut]]
    free = distance > _APART and fire_freely(halves[0], halves[1], peaks.duration)
    return halves if free or distance > _CLEARLY_APART else [times]


def _is_wide(pattern: Pattern) -> bool:
    """Whether the features vary by more than noise. On many contacts, a little may add up."""
    return pattern.measured and (
        (pattern.spreads.max() > _WIDE) or len(pattern.electrodes) >= _MANY
    )


def _best_cut(values: np.ndarray) -> tuple[float, float]:
    """Where two-means cuts values of mean 0, and the squared distance between the halves."""
    ordered = np.sort(values)
    below = np.arange(1, len(ordered))
    sums, above = np.cumsum(ordered)[:-1], len(ordered) - below
    gaps = sums / below + sums / above
    between = gaps**2 * below * above / len(ordered) ** 2
    best = between.argmax()
    return ordered[best + 1], gaps[best] ** 2 / max(ordered.var() - between[best], 0.8)
