"""The source's filters for one electrode's signal (§2.2.2, A.1)."""

from collections import deque
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import finite, finite_array, whole

_WIDEST = 10_000


def binomial_kernel(b: int) -> np.ndarray:
    """C(2b, i)/4^b for i = 0..2b."""
    kernel = np.ones(1)
    for _ in range(b):
        kernel = np.convolve(kernel, [0.25, 0.5, 0.25])
    return kernel


def binomial_filter(signal: Any, b: int) -> np.ndarray:
    """Smooth over 2b + 1 samples with binomial weights, taking zeros outside the signal.

    Args:
        signal: One electrode's voltages.
        b: Half the width, from 0 to 10,000.

    Returns:
        A signal of the same length.

    Raises:
        InputError: If the signal is empty or not finite, or `b` is out of range.

    Example:
        >>> binomial_filter([0, 4, 0], 1).tolist()
        [1.0, 2.0, 1.0]
    """
    return _smoothed(signal, binomial_kernel(_half_width(b, "b")))


def box_filter(signal: Any, u: int) -> np.ndarray:
    """The mean of 2u + 1 samples, taking zeros outside the signal.

    Args:
        signal: One electrode's voltages.
        u: Half the width, from 0 to 10,000.

    Returns:
        A signal of the same length.

    Raises:
        InputError: If the signal is empty or not finite, or `u` is out of range.

    Example:
        >>> box_filter([3, 3, 3], 1).tolist()
        [2.0, 3.0, 2.0]
    """
    return _smoothed(signal, np.full(2 * _half_width(u, "u") + 1, 1 / (2 * u + 1)))


def upsample(signal: Any) -> np.ndarray:
    """Double the rate along the first axis, by the least-squares parabola through four samples.

    Args:
        signal: One electrode's voltages, or samples × electrodes.

    Returns:
        The n samples, with the n − 1 values halfway between them.

    Raises:
        InputError: If the signal is empty or not finite.

    Example:
        >>> upsample([0, 1, 4, 9])[2:5].tolist()
        [1.0, 2.25, 4.0]
    """
    values = finite_array(signal, "signal", None)
    if not values.ndim or not len(values):
        raise InputError("the signal is empty")
    return doubled(values)


def doubled(values: np.ndarray) -> np.ndarray:
    """`upsample`, unchecked and in the type of the values."""
    padded = np.concatenate([values[:1], values, values[-1:]])
    result = np.empty((2 * len(values) - 1, *values.shape[1:]), values.dtype)
    result[::2] = values
    result[1::2] = (9 * (padded[1:-2] + padded[2:-1]) - padded[:-3] - padded[3:]) / 16
    return result


def quadratic_filter(signal: Any, strength: float) -> np.ndarray:
    """The x that minimises ½Σ(r − x)² + (λ/2)·Σ(Δx)², with λ = `strength` (A.2).

    Args:
        signal: One electrode's voltages r.
        strength: λ; a greater one smooths more.

    Returns:
        A signal of the same length.

    Raises:
        InputError: If the signal is empty or not finite, or λ is negative.

    Example:
        >>> quadratic_filter([0, 4, 0], 1).round(6).tolist()
        [1.0, 2.0, 1.0]
    """
    from scipy.fft import dct, idct

    values, weight = _signal(signal), finite(strength, "the strength", 0)
    # The cosine transform diagonalises the tridiagonal system, whatever its condition.
    eigenvalues = 4 * np.sin(np.pi / 2 * np.arange(len(values)) / len(values)) ** 2
    return idct(dct(values) / (1 + weight * eigenvalues))


def total_variation_filter(signal: Any, strength: float) -> np.ndarray:
    """The x that minimises ½Σ(r − x)² + λ·Σ|Δx|, with λ = `strength` (A.1), in linear time.

    The least cost of the first t samples, given x_t, has a piecewise linear derivative. Each step
    clips it to ±λ and adds x − r_t; a knot is its place and its changes of slope and intercept.

    Args:
        signal: One electrode's voltages r.
        strength: λ; a greater one leaves fewer steps.

    Returns:
        A signal of the same length.

    Raises:
        InputError: If the signal is empty or not finite, or λ is negative.

    Example:
        >>> total_variation_filter([0, 0, 4, 4], 1).tolist()
        [0.5, 0.5, 3.5, 3.5]
    """
    values, weight = _signal(signal), finite(strength, "the strength", 0)
    if weight >= np.abs(np.cumsum(values - values.mean())).max():
        return np.full(len(values), values.mean())
    knots: deque[tuple[float, float, float]] = deque()

    def crossing(level: float, intercept: float, side: int) -> float:
        """Where the derivative reaches `level`, coming from the left (1) or the right (−1)."""
        slope, end = 1.0, 0 if side > 0 else -1
        while knots and side * (slope * knots[end][0] + intercept - level) < 0:
            if side < 0 and len(knots) == 1:
                break  # the knot just made at −λ, which only rounding could pass
            _, steeper, higher = knots.popleft() if side > 0 else knots.pop()
            slope, intercept = slope + side * steeper, intercept + side * higher
        place = (level - intercept) / slope
        knot = (place, side * slope, side * (intercept - level))
        (knots.appendleft if side > 0 else knots.append)(knot)
        return place

    bounds, outer = [], 0.0
    for value in values[:-1].tolist():
        bounds.append((crossing(-weight, -outer - value, 1), crossing(weight, outer - value, -1)))
        outer = weight
    backwards = [crossing(0.0, -outer - values[-1], 1)]
    for low, high in reversed(bounds):
        backwards.append(min(max(backwards[-1], low), high))
    return np.array(backwards[::-1])


def _signal(signal: Any) -> np.ndarray:
    values = finite_array(signal, "signal")
    if not len(values):
        raise InputError("the signal is empty")
    return values


def _half_width(value: int, name: str) -> int:
    if whole(value, name, 0) > _WIDEST:
        raise InputError(f"{name} must be at most {_WIDEST}, not {value}")
    return int(value)


def _smoothed(signal: Any, kernel: np.ndarray) -> np.ndarray:
    values = _signal(signal)
    return np.convolve(values, kernel)[len(kernel) // 2 :][: len(values)]
