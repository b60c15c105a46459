"""Finding the step to which spike times have been rounded."""

import math
from collections.abc import Sequence

import numpy as np

_SAMPLE = 20_000
_LEAST_VARIETY = 8  # fewer distinct times, or gaps, could lie on a grid by chance
_FINEST_DIVISION = 100
_STEPS_PER_INTERVAL = 5  # anything coarser is the network's rhythm, not a clock


def find_grid(trains: Sequence[np.ndarray], interval: float) -> float:
    """The step of the clock or of the last digit; 0 if the times are exact.

    Each train is sorted. `interval` is the usual time between two spikes of a neuron.

    >>> find_grid([np.cumsum(np.arange(1, 30) * 0.025)], 10.0)
    0.025
    """
    times = np.concatenate(trains)
    gaps = np.concatenate([np.diff(train) for train in trains])
    largest = float(np.abs(times).max(initial=0))
    times = np.unique(times[:: len(times) // _SAMPLE + 1])
    if len(times) < _LEAST_VARIETY:
        return 0.0
    coarsest = interval / _STEPS_PER_INTERVAL
    digit = _last_digit(times, largest)
    digit = digit if digit < coarsest else 0.0
    rounding = max(digit, 16 * math.ulp(largest))
    gaps = gaps[gaps > 16 * math.ulp(largest)]
    step = _clock(np.sort(gaps[:: len(gaps) // _SAMPLE + 1]), rounding, coarsest)
    return float(f"{max(step, digit):.9g}")


def _last_digit(times: np.ndarray, largest: float) -> float:
    """The worth of the last digit at the largest time, in decimals or in single precision."""
    times = times[np.abs(times) > 1e-12 * largest]
    mantissas = times / 10 ** np.floor(np.log10(np.abs(times)))
    for digits in range(14):
        scaled = mantissas * 10**digits
        if (np.abs(scaled - np.rint(scaled)) < 4e-15 * 10**digits).all():
            return 10.0 ** (math.floor(math.log10(largest)) - digits)
    single = (times == times.astype(np.float32)).all()
    return float(np.spacing(np.float32(largest))) if single else 0.0


def _clock(gaps: np.ndarray, rounding: float, coarsest: float) -> float:
    """The largest step of which all gaps are multiples, to within the rounding of the times."""
    if not len(gaps):
        return 0.0
    for division in range(1, _FINEST_DIVISION):
        step = float(gaps[0]) / division
        if step < 4 * rounding:
            break
        if step < coarsest and (step := _refined(gaps, step, 1.5 * rounding)):
            return step
    return 0.0


def _refined(gaps: np.ndarray, step: float, tolerance: float) -> float:
    """The step, made precise on ever longer gaps; 0 if one of them does not fit."""
    reach = gaps[0]
    while True:
        reach *= 2
        near = gaps[: gaps.searchsorted(reach, "right")]
        counts = np.rint(near / step)
        step = float(near @ counts / (counts @ counts))
        if np.abs(near - counts * step).max() > max(min(tolerance, step / 4), 1e-9 * step):
            return 0.0
        if len(near) == len(gaps):
            convincing = tolerance < 1e-4 * step or len(set(counts)) >= _LEAST_VARIETY
            return step if convincing or len(gaps) > 100 else 0.0
