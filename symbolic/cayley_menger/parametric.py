"""Embeddability with symbols: a verdict if their assumptions fix the signs, or else conditions."""

import itertools
from collections.abc import Sequence
from typing import Any

import sympy

from graphs.runtime.errors import TooLargeError
from symbolic.algebra.scalars import Scalar, tidy
from symbolic.cayley_menger.certificates import Coordinates, Embedding, Obstruction, proved_by
from symbolic.cayley_menger.polynomials import PolynomialMatrix, sign_of
from symbolic.cayley_menger.squares import Squares

MAX_OPEN_POINTS = 10
_MOST_POINTS_FOR_SMALL_SUBSETS = 10


def parametric_embedding(squares: Squares) -> Embedding:
    """Grow a simplex from point 0 while its volume is provably positive; then look at the rest."""
    matrix = PolynomialMatrix(squares.expressions())
    basis: list[int] = []
    rest = list(range(1, len(squares)))
    signs: dict[int, int | None] = {}
    while len(signs) < len(rest):
        point = rest[len(signs)]
        signs[point] = sign_of(matrix.gram_minor(0, [*basis, point], [*basis, point]))
        if signs[point] == -1:
            return _refuted(matrix, [0, *basis, point], _normal(matrix, basis, point))
        if signs[point] == 1:
            basis.append(point)
            rest.remove(point)
            signs = {}
    flat = [point for point in rest if signs[point] == 0]
    settled = len(flat) == len(rest)
    for i, j in itertools.combinations(flat, 2):
        skew = sign_of(matrix.gram_minor(0, [*basis, i], [*basis, j]))
        if skew:
            first, second = _normal(matrix, basis, i), _normal(matrix, basis, j)
            shared = [x - skew * y for x, y in zip(first[:-1], second[:-1], strict=True)]
            return _refuted(matrix, [0, *basis, i, j], [*shared, first[-1], -skew * second[-1]])
        settled &= skew == 0
    if settled:
        return proved_by(_coordinates(matrix, basis))
    return _conditional(matrix, basis, rest)


def _normal(matrix: PolynomialMatrix, basis: list[int], point: int) -> list[Any]:
    """Weights on the basis and a point that give its perpendicular to the basis, by cofactors."""
    members = [*basis, point]
    return [
        (-1) ** (len(basis) - k) * matrix.gram_minor(0, basis, members[:k] + members[k + 1 :])
        for k in range(len(members))
    ]


def _refuted(
    matrix: PolynomialMatrix, subset: Sequence[int], weights: list[Any] | None
) -> Embedding:
    """`weights` are for all of `subset` but its first point."""
    determinant = tidy((-1) ** len(subset) * matrix.gram_minor(subset[0], subset[1:], subset[1:]))
    ordered: tuple[Scalar, ...] | None = None
    if weights is not None:
        by_point = dict(zip(subset, [-sum(weights), *weights], strict=True))
        ordered = tuple(tidy(by_point[point] / weights[-1]) for point in sorted(subset))
    return proved_by(Obstruction(tuple(sorted(subset)), ordered, determinant))


def _coordinates(matrix: PolynomialMatrix, basis: list[int]) -> Coordinates:
    leading = [matrix.gram_minor(0, basis[:k], basis[:k]) for k in range(len(basis) + 1)]
    scales = tuple(tidy(after / before / 2) for before, after in itertools.pairwise(leading))
    points = tuple(
        tuple(
            tidy(matrix.gram_minor(0, [*basis[:k], point], basis[: k + 1]) / leading[k + 1])
            for k in range(len(basis))
        )
        for point in range(len(matrix.rows))
    )
    return Coordinates(scales, points)


def _conditional(matrix: PolynomialMatrix, basis: list[int], rest: list[int]) -> Embedding:
    """The points embed exactly when no subset that holds the simplex has the wrong sign."""
    count = len(matrix.rows)
    if len(rest) > MAX_OPEN_POINTS:
        raise TooLargeError(
            f"the symbols leave {len(rest)} points open, and conditions are listed for up to "
            f"{MAX_OPEN_POINTS}; add assumptions or values"
        )
    for size in (3, 4) if count <= _MOST_POINTS_FOR_SMALL_SUBSETS else ():
        for origin, *others in itertools.combinations(range(count), size):
            if matrix.gram_minor(origin, others, others).is_negative:
                return _refuted(matrix, [origin, *others], None)
    conditions: dict[Scalar, Any] = {}
    for size in range(1, len(rest) + 1):
        for extra in itertools.combinations(rest, size):
            minor = matrix.gram_minor(0, [*basis, *extra], [*basis, *extra])
            sign = sign_of(minor)
            if sign == -1:
                return _refuted(matrix, [0, *basis, *extra], None)
            if sign is None and not minor.is_nonnegative:
                factors = (x for x in sympy.Mul.make_args(minor) if not x.is_positive)
                essential = sympy.Mul(*(sympy.sign(x) if x.is_Number else x for x in factors))
                conditions[sympy.Ge(essential, 0, evaluate=False)] = None
    return Embedding(None, conditions=tuple(conditions)) if conditions else Embedding(True)
