"""One solution of a large field, whether or not the synchronous iteration would find it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from graphs.runtime.errors import CheckError
from graphs.runtime.progress import Progress, silent
from numeric.arguments import positive, whole
from numeric.inhibition.field import Field
from numeric.inhibition.verdicts import MAX_DENSE, MAX_EXACT, stability, uniqueness

Candidates = Iterator[tuple[np.ndarray, float]]
"""Responses, each with a bound on its residual."""

_ROUNDING = 16 * math.ulp(1)
_MOST_ROUNDING = 1e-9  # or, under enormous inhibition, a 2-cycle would pass as rounding
_PATIENCE = 200  # iterations before a matrix is factorised
_NEWTON_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Response:
    """A solution in floating point, and how good it is.

    Attributes:
        values: Z, in the shape of the stimulus.
        residual: The largest entry of |φ(X)(Z) − Z|.
        error_bound: In a stable field, no entry is further than this from the true solution.
        iterations: How many steps it took.
        stable: The field's verdict, or None if it was not decided.
        unique: The same for uniqueness.
    """

    values: np.ndarray
    residual: float
    error_bound: float | None
    iterations: int
    stable: bool | None
    unique: bool | None


def solve(
    field: Field,
    stimulus: ArrayLike,
    *,
    tolerance: float = 1e-9,
    max_iterations: int = 10_000,
    progress: Progress | None = None,
) -> Response:
    """One response that solves the field's equations, in floating point.

    Args:
        field: The neurons and their couplings.
        stimulus: X, with a number for each neuron.
        tolerance: Bounds the error in a stable field and the residual in any other, down to what
            rounding allows. For a stimulus that is below 1 everywhere, it shrinks in proportion.
        max_iterations: When to give up.
        progress: Is called with the name of a stage and the share of it that is done.

    Returns:
        The response, with its residual and the field's verdicts.

    Raises:
        InputError: The stimulus does not have the field's shape.
        CheckError: No solution was reached. One end of a 2-cycle is never returned.

    Example:
        >>> from numeric.inhibition import Field
        >>> oscillating = Field(0.75 * (1 - np.eye(3)))
        >>> solve(oscillating, [1, 1, 1]).values.round(8).tolist()
        [0.4, 0.4, 0.4]
    """
    drive, stable = field._drive(stimulus), stability(field)
    factor = None  # from a residual to the error
    if stable.holds and stable.bound is not None and stable.vector is not None:
        factor = float(stable.vector.max() / stable.vector.min() / (1 - stable.bound))
    limit, first, best = whole(max_iterations, "max_iterations"), None, math.inf
    # Only the terms of neurons that respond are rounded, and those are at most their drive.
    largest = float(max(drive.max(), field._floor.max()) - field._lowest_threshold)
    rounding = _ROUNDING * largest * (1 + field._gain)
    wanted = positive(tolerance, "tolerance") * min(largest, 1) / (factor or 1)
    goal = max(wanted - rounding, min(rounding, _MOST_ROUNDING * largest))
    for count, (z, estimate) in enumerate(_candidates(field, stimulus, drive, limit), 1):
        first, best = first or estimate, min(best, estimate)
        # An estimate may be too cautious, so now and then the residual itself is taken.
        if estimate <= goal or count % 50 == 0:
            residual = float(abs(field._step(drive, z) - z).max())
            if residual <= goal:
                error = None if factor is None else factor * (residual + rounding)
                verdicts = stable.holds, uniqueness(field).holds
                return Response(field._shaped(z, stimulus), residual, error, count, *verdicts)
        if goal < best < first:
            (progress or silent)("solving", math.log(first / best) / math.log(first / goal))
    raise CheckError(
        f"after {limit:,} iterations the residual is still {best:.2g}; try more iterations, a "
        "wider tolerance, or weaker inhibition"
    )


def _candidates(field: Field, stimulus: ArrayLike, drive: np.ndarray, limit: int) -> Candidates:
    iterates = (_descent if field._symmetric else _damped)(field, drive)
    for count, (z, estimate) in zip(range(1, limit + 1), iterates, strict=False):
        yield z, estimate
        if field.is_matrix and count == _PATIENCE and field.size <= MAX_DENSE:
            yield from _newton(field, drive, z)
        if field.is_matrix and count == min(10 * _PATIENCE, limit) and field.size <= MAX_EXACT:
            from symbolic.inhibition import find_solution

            z = np.array(find_solution(field._exact(), field._full(stimulus, "stimulus")), float)
            yield z, float(abs(field._step(drive, z) - z).max())


def _descent(field: Field, drive: np.ndarray) -> Candidates:
    """Projected gradient steps with Nesterov's momentum, dropped whenever it points uphill.

    For a symmetric A, solutions are the stationary points of a quadratic function of
    u = pos(Z − S), on the set where Z is at least its floor.
    """
    lowest = np.maximum(field._floor - field.thresholds, 0)
    rate, run = 1 / (1 + field._gain), 0
    u = ahead = np.maximum(rate * (drive - field.thresholds), lowest)
    while True:
        unclipped = drive - field._times(ahead)
        downhill = unclipped - field.thresholds - ahead
        gap = float(abs(np.maximum(downhill, lowest - ahead)).max())
        yield np.maximum(unclipped, field._floor), field._gain * gap
        moved = np.maximum(ahead + rate * downhill, lowest)
        change = moved - u
        run = run + 1 if (field.scales * (moved - ahead) * change).sum() > 0 else 0
        u, ahead = moved, moved + run / (run + 3) * change


def _damped(field: Field, drive: np.ndarray) -> Candidates:
    """Part of a synchronous step at a time. In a stable field that is a contraction too."""
    stable = stability(field)
    share = 2 / (2 + (stable.bound or 1)) if stable.holds else 1 / (2 + field._gain)
    z = np.maximum(drive / (1 + field._gain), field._floor)
    while True:
        image = field._step(drive, z)
        change = image - z
        yield image, field._gain * float(abs(change).max())
        z += share * change


def _newton(field: Field, drive: np.ndarray, z: np.ndarray) -> Candidates:
    """Solve the linear equations of the piece that z lies in, and again from there."""
    coupling, thresholds = field._dense()
    coupling = coupling / field.scales.reshape(-1, 1)
    for _ in range(_NEWTON_ROUNDS):
        free = drive - field._inhibition(z) > field._floor
        active = coupling * (z > thresholds) * free[:, None]
        right = np.where(free, drive + (active * thresholds).sum(axis=1), field._floor)
        try:
            z = np.linalg.solve(np.eye(field.size) + active, right)
        except np.linalg.LinAlgError:
            return
        if not (abs(z) < 1e100).all():
            return
        clipped = np.maximum(z, field._floor)
        yield clipped, float(abs(field._step(drive, clipped) - clipped).max())
