"""The largest eigenvalues that contribute to P_n, by Arnoldi's method at many q at once.

The iteration starts from the closing vector, so it yields the expansion P_n = Σ α·λ^(n−1) itself.
An eigenvalue with no amplitude α is one that the reduced generating function does not have. It
would draw false curves, and is left out.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from graphs.errors import CheckError, InputError
from numeric.strips.operators import Operator
from numeric.zeros.secular import Complexes
from symbolic.threads import in_threads

Reals = NDArray[np.float64]

KEPT = 4
LEADING = np.dtype([("q", complex), ("values", complex, KEPT), ("amplitude", complex)])
"""At one q: the largest eigenvalues in falling order, and the amplitude of the first."""
Leading = NDArray[np.void]

ROUGH, FINE = 1e-5, 1e-13
"""Tolerances for the residuals, relative to the largest eigenvalue."""

_DIMENSIONS = (14, 20, 28, 40, 56, 80, 120)
_NO_AMPLITUDE = 1e-11  # of the closing vector's length
_EXHAUSTED = 1e-13


class Spectrum:
    """Called with an array of q. `tick` is told the share of each call that is done."""

    def __init__(self, operator: Operator, workers: int) -> None:
        self.operator, self.workers = operator, workers
        self.tick: Callable[[float], None] = lambda done: None

    def __call__(self, q: Complexes | Reals, tolerance: float = ROUGH) -> Leading:
        points, size = np.asarray(q, complex).ravel(), self.operator.batch
        batches = [points[start : start + size] for start in range(0, len(points), size)]
        work = partial(_leading, self.operator, tolerance)
        found = [np.empty(0, LEADING)]
        for batch in in_threads(work, batches, self.workers if len(batches) > 1 else 1):
            found.append(batch)
            self.tick((len(found) - 1) / len(batches))
        return np.concatenate(found).reshape(np.shape(q))


def gaps(leading: Leading, rival: int | NDArray[np.intp] = 1) -> Reals:
    """1 − |λ_rival / λ_0|, which is 0 on the curve."""
    sizes = abs(leading["values"])
    other = np.take_along_axis(sizes, np.broadcast_to(rival, leading.shape)[..., None], -1)[..., 0]
    return 1 - other / np.maximum(sizes[..., 0], 1e-300)


def _leading(operator: Operator, tolerance: float, q: Complexes) -> Leading:
    found = np.zeros(len(q), LEADING)
    found["q"] = q
    start = operator.closing(q)
    lengths = _lengths(start)
    basis = (start / np.where(lengths > 0, lengths, 1)[:, None])[:, None]
    hessenberg = np.zeros((len(q), 1, 0), complex)
    active = np.arange(len(q))
    for dimension in _DIMENSIONS:
        dimension = min(dimension, operator.states)
        basis, hessenberg = _extended(operator, q[active], basis, hessenberg, dimension)
        values, amplitudes, residuals = _ritz(hessenberg, basis[:, :-1, 0])
        found["values"][active] = values
        found["amplitude"][active] = amplitudes[:, 0] * lengths[active]
        # An eigenvalue far below the first need only be known to stay there.
        sizes = abs(values)
        allowed = tolerance * sizes[:, :1] + 0.1 * (sizes[:, :1] - sizes) ** 2 / (
            sizes[:, :1] + 1e-300
        )
        unsettled = (residuals > allowed)[:, :3].any(axis=1)
        if dimension == operator.states or not unsettled.any():
            return found
        active, basis, hessenberg = active[unsettled], basis[unsettled], hessenberg[unsettled]
    raise CheckError(f"the largest eigenvalues at q = {q[active[0]]:.6g} did not converge")


def _lengths(rows: Complexes) -> Reals:
    parts = rows.view(float)
    lengths = np.sqrt(np.einsum("ij,ij->i", parts, parts))
    if not np.isfinite(lengths).all():
        raise InputError("q is too large: the eigenvalues do not fit in floating point")
    return lengths


def _extended(
    operator: Operator, q: Complexes, known: Complexes, corner: Complexes, dimension: int
) -> tuple[Complexes, Complexes]:
    """More steps of T·basis = basis·hessenberg, with the basis in orthonormal rows."""
    done, times = corner.shape[2], operator.at(q)
    basis = np.empty((len(q), dimension + 1, operator.states), complex)
    hessenberg = np.zeros((len(q), dimension + 1, dimension), complex)
    basis[:, : done + 1], hessenberg[:, : done + 1, :done] = known, corner
    for j in range(done, dimension):
        vector, earlier = times(basis[:, j]), basis[:, : j + 1]
        before = _lengths(vector)
        for _ in range(2):  # once leaves enough behind to find an eigenvalue twice
            overlaps = (earlier @ vector.conj()[:, :, None])[:, :, 0].conj()
            vector -= (overlaps[:, None] @ earlier)[:, 0]
            hessenberg[:, : j + 1, j] += overlaps
        after = _lengths(vector)
        alive = after > _EXHAUSTED * before
        hessenberg[:, j + 1, j] = after * alive
        basis[:, j + 1] = vector * (alive / np.where(alive, after, 1))[:, None]
    return basis, hessenberg


def _ritz(hessenberg: Complexes, outputs: Complexes) -> tuple[Complexes, Complexes, Reals]:
    """The largest eigenvalues that have an amplitude, those amplitudes, and the residuals."""
    values, vectors = np.linalg.eig(hessenberg[:, :-1])
    try:
        weights = np.linalg.solve(vectors, np.eye(values.shape[1])[0])
    except np.linalg.LinAlgError:  # a Jordan block, at a special q
        weights = np.linalg.pinv(vectors)[:, :, 0]
    amplitudes = (outputs[:, None] @ vectors)[:, 0] * weights
    residuals = abs(hessenberg[:, -1, -1:] * vectors[:, -1])
    present = abs(amplitudes) > _NO_AMPLITUDE
    order = np.argsort(-abs(values) * present, axis=1)[:, :KEPT]

    def largest(column: NDArray[np.inexact]) -> NDArray:
        kept = np.take_along_axis(column * present, order, axis=1)
        return np.pad(kept, ((0, 0), (0, KEPT - kept.shape[1])))

    return largest(values), largest(amplitudes), largest(residuals)
