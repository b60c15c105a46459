"""Pairs of times that lie close together."""

import math

import numpy as np

from graphs.runtime.errors import TooLargeError


def close_pairs(
    first: np.ndarray, second: np.ndarray, reach: float, most: float = math.inf
) -> tuple[np.ndarray, np.ndarray]:
    """All (i, j) with |first[i] − second[j]| ≤ `reach`, in order. `second` is sorted."""
    low = np.searchsorted(second, first - reach, "left")
    high = np.searchsorted(second, first + reach, "right")
    if (high - low).sum() > most:
        raise TooLargeError(f"over {most:,} pairs of peaks are that close; allow a shorter delay")
    return runs(low, high)


def runs(low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All (i, j) with low[i] ≤ j < high[i], in order."""
    rows = np.repeat(np.arange(len(low)), high - low)
    return rows, np.arange(len(rows)) + (high - np.cumsum(high - low))[rows]
