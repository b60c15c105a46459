"""Confusion matrices for many labellings of one matrix, with `_WIDTH` trials in vector lanes.

A labelling takes n² additions here. As a matrix product it takes that many for each class.
"""

import numpy as np

from graphs.runtime.jit import kernel
from graphs.runtime.lanes import broadcast, fused, load, store, width_token

_WIDTH = 16
_TOKEN = width_token(_WIDTH)


def lane_confusions(
    terms: np.ndarray, classes: int, z: float, tie: float, codes: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """For each row of `codes` and `weights`. `terms` holds D^z, with 0 on its diagonal."""
    tables = np.zeros((len(codes), classes, classes))
    order = np.argsort(codes.astype(np.min_scalar_type(classes)), axis=1, kind="stable")
    sizes = np.array([np.bincount(row, minlength=classes) for row in codes])
    _add_trials(terms, codes, weights, order, sizes, z < 0, tie, tables)
    return tables


@kernel
def _add_trials(
    terms: np.ndarray,
    codes: np.ndarray,
    weights: np.ndarray,
    order: np.ndarray,
    sizes: np.ndarray,
    inverse: bool,
    tie: float,
    tables: np.ndarray,
) -> None:
    """A row of `order` lists the trials class by class, and one of `sizes` counts each class."""
    count, classes = len(terms), sizes.shape[1]
    strip = np.zeros(count * _WIDTH + 8)  # stays in the cache while all labellings use it
    strip = strip[-np.int64(strip.ctypes.data) // 8 % 8 :]
    sums, totals, means = np.zeros(classes * _WIDTH), np.zeros(classes), np.zeros(classes)
    for first in range(0, count, _WIDTH):
        lanes = min(_WIDTH, count - first)
        for j in range(count):
            for lane in range(lanes):
                strip[j * _WIDTH + lane] = terms[first + lane, j]
        for s in range(len(codes)):
            start = 0
            for c in range(classes):
                added, total = broadcast(0.0, _TOKEN), 0.0
                for place in range(start, start + sizes[s, c]):
                    member = np.uint64(order[s, np.uint64(place)])  # unsigned, so never wrapped
                    weight = weights[s, member]
                    row = load(strip, np.int64(member) * _WIDTH, _TOKEN)
                    added, total = fused(broadcast(weight, _TOKEN), row, added), total + weight
                store(sums, c * _WIDTH, added)
                totals[c], start = total, start + sizes[s, c]
            for lane in range(lanes):
                own, weight = codes[s, first + lane], weights[s, first + lane]
                least = np.inf
                for c in range(classes):
                    others, summed = totals[c] - weight * (c == own), sums[c * _WIDTH + lane]
                    mean = others / summed if inverse else summed / others
                    means[c] = mean if others else np.inf
                    least = min(least, means[c])
                bound, tied = least * (1 + tie), 0
                for c in range(classes):
                    tied += means[c] <= bound
                share = weight / tied
                for c in range(classes):
                    tables[s, own, c] += share * (means[c] <= bound)
