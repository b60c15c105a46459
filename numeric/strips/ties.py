"""Where, between two values of q, the largest eigenvalue gives way to another."""

import itertools

import numpy as np
from numpy.typing import NDArray

from numeric.strips.arnoldi import Reals
from numeric.strips.spectrum import KEPT, Leading, Spectrum, gaps
from numeric.zeros.secular import Complexes

_PAIRINGS = np.array(list(itertools.permutations(range(KEPT))))
_ALWAYS_TIED = 1e-9  # equal moduli in a whole region are no curve
_TIED = 2e-3
_SETTLED = 0.02  # of a segment; what is left after so small a correction is far smaller
_STEPS = 12


def margins(start: Leading, end: Leading) -> tuple[Reals, Reals]:
    """By how much each side's largest eigenvalue beats the other side's; 0 if they are the same.

    Eigenvalues are followed from one point to the other by the pairing that moves them least.
    """
    overlaps = (start["values"][..., :, None] * end["values"][..., None, :].conj()).real
    pairing = _PAIRINGS[overlaps[..., np.arange(KEPT), _PAIRINGS].sum(axis=-1).argmax(axis=-1)]
    return gaps(start, pairing.argmin(axis=-1)), gaps(end, pairing[..., 0])


def swapped(start: Leading, end: Leading) -> NDArray[np.bool_]:
    """Whether the curve passes between the points."""
    ahead, behind = margins(start, end)
    return (ahead + behind > _ALWAYS_TIED) & (ahead + behind < 2)  # 2 if all of them are 0


def ties_between(spectrum: Spectrum, start: Leading, end: Leading) -> Complexes:
    """The point of the curve on each of these segments, by false position.

    NaN where a closer look finds none: next to a zero of several eigenvalues they turn so fast
    that one is taken for another.
    """
    start, end = start.copy(), end.copy()
    found, enough = _interpolated(start, end), _SETTLED * abs(end["q"] - start["q"])
    active = np.arange(len(start))
    for _ in range(_STEPS):
        if not len(active):
            break
        middle = spectrum(found[active])
        before, after = swapped(start[active], middle), swapped(middle, end[active])
        end[active[before]], start[active[~before]] = middle[before], middle[~before]
        tied = gaps(middle) < _TIED
        better = np.where(before | after, _interpolated(start[active], end[active]), np.nan)
        found[active] = np.where(before | after | ~tied, better, middle["q"])
        active = active[(abs(better - middle["q"]) > enough[active]) | (gaps(middle) > _TIED)]
        active = active[~np.isnan(found[active])]
    found[active] = np.nan
    return found


def _interpolated(start: Leading, end: Leading) -> Complexes:
    ahead, behind = margins(start, end)
    return start["q"] + (end["q"] - start["q"]) * ahead / np.maximum(ahead + behind, 1e-300)
