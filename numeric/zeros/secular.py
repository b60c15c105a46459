"""All zeros to double precision, however ill-conditioned the coefficients are.

With nodes b_i, p(z) is a multiple of Π(z − b_i)·(1 + Σ w_i/(z − b_i)). Only the weights w_i need
high precision. Aberth's iteration on this *secular equation* runs in doubles, and its results are
the next nodes, on which the equation is better conditioned (Bini and Robol, 2014).
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from flint import acb, acb_poly, ctx, fmpz_poly
from numpy.typing import NDArray

from graphs.runtime.progress import Progress

Complexes = NDArray[np.complex128]

_EPSILON = 2.0**-52
_SETTLED = 1e-13
_ABERTH_STEPS = 60
_BLOCK_CELLS = 2**15  # of the all-pairs arrays at a time, so they stay in the cache


def approximate_zeros(polynomial: fmpz_poly, progress: Progress) -> tuple[Complexes, int] | None:
    """The zeros of a squarefree polynomial, and the bits that evaluating it there takes.

    None if doubles cannot hold the zeros, or tell them apart.
    """
    evaluate = _Logarithms(polynomial)
    with np.errstate(all="ignore"):
        nodes = _starting_points(polynomial)
        logs = np.empty(len(nodes), complex)
        moved = np.arange(len(nodes))
        for _ in range(30 + len(nodes) // 2):
            if not np.isfinite(nodes).all():
                break
            logs[moved] = [evaluate(node) for node in nodes[moved].tolist()]
            weights = _weights(nodes, logs)
            moved = np.flatnonzero(~(abs(weights) <= _SETTLED * abs(nodes)))
            progress("finding zeros", 1 - len(moved) / len(nodes))
            if not len(moved):
                return nodes - weights, evaluate.precision
            nodes = nodes + _aberth(nodes, weights, moved)
    return None


def row_blocks(rows: NDArray[np.intp], columns: int) -> Iterator[NDArray[np.intp]]:
    """`rows` in pieces, for work on all pairs."""
    size = max(_BLOCK_CELLS // columns, 1)
    return (rows[start : start + size] for start in range(0, len(rows), size))


class _Logarithms:
    """log(p(z) / leading coefficient), at a precision that rises until it is enough."""

    def __init__(self, polynomial: fmpz_poly) -> None:
        self._exact = polynomial
        self._enough = 64 * (polynomial.degree() + 4) + polynomial.height_bits()
        self._use(128)

    def _use(self, precision: int) -> None:
        self.precision = precision
        with ctx.workprec(precision):
            self._monic = acb_poly(self._exact) * (1 / acb(self._exact.leading_coefficient()))

    def __call__(self, z: complex) -> complex:
        while True:
            with ctx.workprec(self.precision):
                value = self._monic(acb(z))
            if value.rel_accuracy_bits() >= 50:
                with ctx.workprec(64):
                    return complex(value.mid().log()) if value != 0 else -math.inf
            if self.precision > self._enough:
                return -math.inf
            self._use(self.precision + max(64, self.precision // 256 * 64))


def _starting_points(polynomial: fmpz_poly) -> Complexes:
    """Points on circles whose radii come from the upper hull of the coefficients' logarithms."""
    hull: list[tuple[int, float]] = []
    for k, coefficient in enumerate(polynomial.coeffs()):
        if not coefficient:
            continue
        height = math.log(abs(int(coefficient)))
        while len(hull) > 1:
            (i, first), (j, second) = hull[-2:]
            if (second - first) * (k - i) > (height - first) * (j - i):
                break
            hull.pop()
        hull.append((k, height))
    circles = [
        np.exp((low - high) / (j - i) + 2j * np.pi * (np.arange(j - i) / (j - i) + 0.382 * j + 0.1))
        for (i, low), (j, high) in itertools.pairwise(hull)
    ]
    return np.concatenate(circles)


def _weights(nodes: Complexes, logs: Complexes) -> Complexes:
    """p(b_i) / Π(b_i − b_j), by way of logarithms, since either part may overflow."""
    exponents = logs.copy()
    for rows in row_blocks(np.arange(len(nodes)), len(nodes)):
        gaps = nodes[rows, None] - nodes
        gaps[np.arange(len(rows)), rows] = 1
        sizes = abs(gaps)
        exponents[rows] -= np.log(sizes).sum(axis=1) + 1j * np.angle((gaps / sizes).prod(axis=1))
    return np.exp(np.minimum(exponents.real, 600)) * np.exp(1j * exponents.imag)


def _aberth(nodes: Complexes, weights: Complexes, active: NDArray[np.intp]) -> Complexes:
    """How far to move each active node; a zero stops once rounding hides its residual."""
    shifts = np.zeros_like(nodes)
    for _ in range(_ABERTH_STEPS):
        still = []
        for rows in row_blocks(active, len(nodes)):
            own, shift = (np.arange(len(rows)), rows), shifts[rows]
            gaps = nodes[rows, None] - nodes + shift[:, None]
            poles, repulsion = 1 / gaps, 1 / (gaps - shifts)
            poles[own] = repulsion[own] = 0
            terms = poles * weights
            rest = 1 + terms.sum(axis=1)
            # The equation times z − b_i, which removes the pole that the zero lies next to.
            value = shift * rest + weights[rows]
            slope = rest - shift * (terms * poles).sum(axis=1)
            noise = abs(shift) * (1 + abs(terms).sum(axis=1)) + abs(weights[rows])
            step = value / (slope + value * (poles - repulsion).sum(axis=1))
            useful = (abs(value) > 64 * _EPSILON * noise) & np.isfinite(step)
            shifts[rows[useful]] -= step[useful]
            still.append(rows[useful & (abs(step) > _EPSILON * abs(nodes[rows]))])
        active = np.concatenate(still)
        if not len(active):
            break
    return shifts
