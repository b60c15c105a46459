"""The ends of the curve, and the isolated limit points."""

from collections.abc import Callable

import numpy as np

from numeric.strips.grid import changes, crossed_sides
from numeric.strips.spectrum import FINE, Leading, Spectrum
from numeric.zeros.secular import Complexes

_STEPS = 30
_SETTLED = 1e-7  # the step after this one would be far smaller
_SAME = 1e-6


def discriminant(leading: Leading) -> Complexes:
    """(λ0 − λ1)² / (λ0·λ1): analytic across the curve, on which it runs from −4 to 0."""
    first, second = leading["values"][..., 0], leading["values"][..., 1]
    with np.errstate(all="ignore"):
        return (first - second) ** 2 / (first * second)


def endpoints_near(spectrum: Spectrum, corners: Leading) -> Complexes:
    """For each cell, the point close by at which the two largest eigenvalues coincide, or NaN."""
    roots, steps = _muller(spectrum, discriminant, corners)
    return np.where(steps < _SETTLED, roots, np.nan)


def isolated_points(spectrum: Spectrum, corners: Leading, step: float) -> list[complex]:
    """The zeros, in or next to these cells, of the largest eigenvalue and of its amplitude."""
    corners = corners[~crossed_sides(corners).any(axis=1)]
    found: list[complex] = []
    for function in (_largest, _amplitude):
        turns = changes(function(corners)).imag
        # A zero on a side, as on the real axis, is not wound round, but the phase jumps there.
        suspects = corners[(turns.sum(axis=1) > 1) | (abs(turns).max(axis=1) > 2)]
        for root, last in zip(*_muller(spectrum, function, suspects), strict=True):
            # Rounding blurs a multiple zero, and with it the eigenvalue's claim to be there.
            blur = _SAME if last < _SETTLED and abs(root - round(root.real)) > step else step
            if last < step / 10:
                root = round(root.real) if abs(root - round(root.real)) < min(blur, 0.01) else root
                root = complex(root.real, abs(root.imag) * (abs(root.imag) > _SAME))
                found += [root] * all(abs(root - other) > step / 2 for other in found)
    return found


def _largest(leading: Leading) -> Complexes:
    return leading["values"][..., 0]


def _amplitude(leading: Leading) -> Complexes:
    return leading["amplitude"]


def _muller(
    spectrum: Spectrum, function: Callable[[Leading], Complexes], corners: Leading
) -> tuple[Complexes, np.ndarray]:
    """A zero near each cell, and the step that led to it. Parabolas cope with zeros in pairs."""
    nearest = np.argsort(-abs(function(corners)), axis=1)[:, 1:]
    start = np.take_along_axis(corners, nearest, axis=1)
    x, y = start["q"].copy(), function(start).copy()
    centres, reach = corners["q"].mean(axis=1), 2 * abs(corners["q"][:, 2] - corners["q"][:, 0])
    roots, least = centres.copy(), np.full(len(x), np.inf)
    active = np.arange(len(x))
    for _ in range(_STEPS):
        step = _parabola_step(x, y)
        guesses = x[:, 2] + step
        near = abs(guesses - centres[active]) < reach[active]
        better = near & (abs(step) < least[active])
        roots[active[better]], least[active[better]] = guesses[better], abs(step[better])
        going = near & (abs(step) >= _SETTLED)
        if not going.any():
            break
        active, guesses = active[going], guesses[going]
        x = np.column_stack([x[going, 1:], guesses])
        y = np.column_stack([y[going, 1:], function(spectrum(guesses, FINE))])
    return roots, least


def _parabola_step(x: Complexes, y: Complexes) -> Complexes:
    """From the last of three points to the nearer zero of the parabola through them."""
    with np.errstate(all="ignore"):
        slopes = np.diff(y) / np.diff(x)
        bend = (slopes[:, 1] - slopes[:, 0]) / (x[:, 2] - x[:, 0])
        slope = slopes[:, 1] + bend * (x[:, 2] - x[:, 1])
        root = np.sqrt(slope**2 - 4 * bend * y[:, 2])
        return -2 * y[:, 2] / (slope + np.where((slope * root.conj()).real < 0, -root, root))
