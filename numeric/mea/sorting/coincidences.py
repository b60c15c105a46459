"""Delays that recur more often than chance would have them."""

import math

import numpy as np

from numeric.mea.sorting.settings import Matching

_BINS_PER_WINDOW = 4


def surprise(count: np.ndarray | float, expected: np.ndarray | float) -> np.ndarray:
    """Chernoff's bound on −log P(X ≥ count), for a Poisson variable X with the expected mean."""
    mean = np.maximum(expected, 1e-9)
    excess = np.maximum(count, mean)
    return excess * np.log(excess / mean) - excess + mean


def commonest_delays(
    delays: np.ndarray, valid: np.ndarray, rates: np.ndarray, settings: Matching
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each row: the centre of its fullest window, the count in it, and how surprising that is.

    Chance is the higher of what the row's rate of peaks gives, and what the other delays show.
    The second is the higher in bursts.
    """
    width = 2 * settings.tolerance_ms
    step = width / _BINS_PER_WINDOW
    half = math.ceil(settings.max_delay_ms / step) + _BINS_PER_WINDOW
    rows, bins = np.nonzero(valid)[0], np.rint(delays[valid] / step).astype(int) + half
    totals = np.bincount(rows * 2 * half + bins, minlength=len(delays) * 2 * half)
    totals = totals.reshape(-1, 2 * half).cumsum(axis=1)
    windows = totals[:, _BINS_PER_WINDOW:] - totals[:, :-_BINS_PER_WINDOW]
    counts = windows.max(axis=1)
    centres = (windows.argmax(axis=1) + (_BINS_PER_WINDOW + 1) / 2 - half) * step
    typical = np.sort(windows, axis=1)[:, windows.shape[1] // 2]
    if settings.max_delay_ms < 3 * width:  # too few windows for one to be typical
        typical[:] = 0
    return centres, counts, surprise(counts, np.maximum(delays.shape[1] * rates * width, typical))
