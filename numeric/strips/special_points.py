"""The ends of the curve, and the isolated limit points."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from numeric.strips.arnoldi import Reals
from numeric.strips.grid import changes, crossed_sides
from numeric.strips.spectrum import FINE, Leading, Spectrum
from numeric.zeros.secular import Complexes

_STEPS = 30
_SETTLED = 1e-7  # the step after this one would be far smaller
_BLUR, _WIDE_BLUR = 1e-4, 0.03  # how far rounding may move a zero; one of high multiplicity


class _Roots(NamedTuple):
    """`errors` are the steps that led to the points; to a simple zero they shrink `sharply`."""

    points: Complexes
    errors: Reals
    sharply: NDArray[np.bool_]


def discriminant(leading: Leading) -> Complexes:
    """(λ0 − λ1)² / (λ0·λ1): analytic across the curve, on which it runs from −4 to 0."""
    first, second = leading["values"][..., 0], leading["values"][..., 1]
    with np.errstate(all="ignore"):
        return (first - second) ** 2 / (first * second)


def endpoints_near(spectrum: Spectrum, points: Complexes, step: float) -> Complexes:
    """Next to each point of the curve, where its two eigenvalues coincide; NaN if nowhere."""
    triples = points[:, None] + step / 20 * np.array([1, 1j, 0])
    start = spectrum(triples.ravel(), FINE).reshape(triples.shape)
    roots = _muller(spectrum, discriminant, start, 3 * step)
    return np.where(roots.errors < _SETTLED, roots.points, np.nan)


def isolated_points(
    spectrum: Spectrum, corners: Leading, step: float, exact: Iterable[complex]
) -> list[complex]:
    """The `exact` points, and the zeros of the largest eigenvalue's term around these cells."""
    corners = corners[~crossed_sides(corners).any(axis=1)]
    candidates = []
    for function in (_largest, _amplitude):
        turns = changes(function(corners)).imag
        # A zero on a side, as on the real axis, is not wound round, but the phase jumps there.
        suspects = corners[(turns.sum(axis=1) > 1) | (abs(turns).max(axis=1) > 2)]
        lowest = np.argsort(-abs(function(suspects)), axis=1)[:, 1:]
        roots = _muller(spectrum, function, np.take_along_axis(suspects, lowest, axis=1), 3 * step)
        candidates += list(zip(*roots, strict=True))

    found = [point for point in exact if point.imag >= 0]
    for root, error, sharply in sorted(candidates, key=lambda candidate: candidate[1]):
        root = complex(root.real, abs(root.imag) * (abs(root.imag) > _BLUR))
        blur = _BLUR if sharply else _WIDE_BLUR
        if error < _WIDE_BLUR and abs(root - round(root.real)) < blur:
            root, error = complex(round(root.real)), 0
        if error < _BLUR and all(abs(root - other) > blur for other in found):
            found.append(root)
    return found


def _largest(leading: Leading) -> Complexes:
    return leading["values"][..., 0]


def _amplitude(leading: Leading) -> Complexes:
    return leading["amplitude"]


def _muller(
    spectrum: Spectrum, function: Callable[[Leading], Complexes], start: Leading, reach: float
) -> _Roots:
    """A zero within reach of each row of three points. Parabolas cope with zeros in pairs."""
    x, y = start["q"], function(start)
    origins, sizes = x[:, 2], abs(y).max(axis=1)
    roots = _Roots(origins.copy(), np.full(len(x), np.inf), np.zeros(len(x), bool))
    active = np.arange(len(x))
    for _ in range(_STEPS):
        step = _parabola_step(x, y)
        guesses, moved = x[:, 2] + step, abs(step)
        near = abs(guesses - origins[active]) < reach
        better = near & (moved < roots.errors[active]) & (abs(y[:, 2]) < 0.01 * sizes[active])
        roots.points[active[better]], roots.errors[active[better]] = guesses[better], moved[better]
        sharply = (moved < _BLUR) & (moved < 0.02 * abs(x[:, 2] - x[:, 1]))
        roots.sharply[active[better]] = sharply[better]
        # A jump, across the curve or to where the term counts as absent, makes later steps short.
        going = near & (moved >= _SETTLED) & (abs(y[:, 2]) <= sizes[active])
        if not going.any():
            break
        active, guesses = active[going], guesses[going]
        x = np.column_stack([x[going, 1:], guesses])
        y = np.column_stack([y[going, 1:], function(spectrum(guesses, FINE))])
    return roots


def _parabola_step(x: Complexes, y: Complexes) -> Complexes:
    """From the last of three points to the nearer zero of the parabola through them."""
    with np.errstate(all="ignore"):
        slopes = np.diff(y) / np.diff(x)
        bend = (slopes[:, 1] - slopes[:, 0]) / (x[:, 2] - x[:, 0])
        slope = slopes[:, 1] + bend * (x[:, 2] - x[:, 1])
        root = np.sqrt(slope**2 - 4 * bend * y[:, 2])
        return -2 * y[:, 2] / (slope + np.where((slope * root.conj()).real < 0, -root, root))
