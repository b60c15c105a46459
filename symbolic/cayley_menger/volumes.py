"""Cayley-Menger determinants, and the volumes and circumradii that they give."""

import math
from typing import Any

from flint import fmpq_mat

from graphs.runtime.errors import InputError
from symbolic.algebra.scalars import (
    Scalar,
    is_rational,
    square_root,
    tidy,
    to_expression,
    to_scalar,
)
from symbolic.cayley_menger.determinants import exact_determinant
from symbolic.cayley_menger.distances import Rows, nested_rows
from symbolic.cayley_menger.embedding import euclidean_embedding
from symbolic.cayley_menger.squares import Squares, from_flint, to_flint


def cayley_menger_determinant(
    distances: Any, *, squared: bool = False, exponent: Any = 1
) -> Scalar:
    """The determinant of [[0, 1ᵀ], [1, Q]], with Q = d^(2·exponent).

    Args:
        distances: A symmetric matrix: nested lists, or from NumPy, pandas, sympy or flint.
        squared: Whether the matrix holds d² rather than d.
        exponent: The power p to which each distance is raised.

    Returns:
        A `Fraction`, or a factored sympy expression.

    Raises:
        InputError: The matrix is not one of distances.

    Example:
        >>> cayley_menger_determinant([[0, 3, 4], [3, 0, 5], [4, 5, 0]])
        Fraction(-576, 1)
    """
    return exact_determinant(Squares.of(distances, squared, exponent))


def volume_from_determinant(determinant: Scalar, points: int) -> Scalar:
    """V² = (−1)^(m+1)·CM / (2^m·m!²), for a simplex of m + 1 points."""
    return determinant * (-1) ** points / (2 ** (points - 1) * math.factorial(points - 1) ** 2)


def squared_volume(distances: Any, *, squared: bool = False, exponent: Any = 1) -> Scalar:
    """What the formula gives for V². If it is negative, no simplex has these edges.

    Args:
        distances: A symmetric matrix: nested lists, or from NumPy, pandas, sympy or flint.
        squared: Whether the matrix holds d² rather than d.
        exponent: The power p to which each distance is raised.

    Returns:
        A `Fraction`, or a sympy expression.

    Raises:
        InputError: The matrix is not one of distances.

    Example:
        >>> squared_volume([[0, 1, 3], [1, 0, 1], [3, 1, 0]])
        Fraction(-45, 16)
    """
    squares = Squares.of(distances, squared, exponent)
    return volume_from_determinant(exact_determinant(squares), len(squares))


def simplex_volume(distances: Any, *, squared: bool = False, exponent: Any = 1) -> Scalar:
    """The volume of the simplex with these edges: a length, a triangle's area, and so on.

    With symbols, the formula holds where the conditions of `euclidean_embedding` do.

    Args:
        distances: A symmetric matrix: nested lists, or from NumPy, pandas, sympy or flint.
        squared: Whether the matrix holds d² rather than d.
        exponent: The power p to which each distance is raised.

    Returns:
        A `Fraction`, or a sympy expression.

    Raises:
        InputError: No simplex has these edges.

    Example:
        >>> simplex_volume([[0, 1, 1], [1, 0, 1], [1, 1, 0]])
        sqrt(3)/4
    """
    _require_simplex(distances, squared, exponent)
    return square_root(squared_volume(distances, squared=squared, exponent=exponent))


def circumradius(distances: Any, *, squared: bool = False, exponent: Any = 1) -> Scalar:
    """The radius of the sphere through the corners of a proper simplex: R² = −det Q / (2·CM).

    Args:
        distances: A symmetric matrix: nested lists, or from NumPy, pandas, sympy or flint.
        squared: Whether the matrix holds d² rather than d.
        exponent: The power p to which each distance is raised.

    Returns:
        A `Fraction`, or a sympy expression.

    Raises:
        InputError: No simplex has these edges, or it is flat.

    Example:
        >>> circumradius([[0, 3, 4], [3, 0, 5], [4, 5, 0]])
        Fraction(5, 2)
    """
    squares = Squares.of(distances, squared, exponent)
    dimension = _require_simplex(distances, squared, exponent)
    determinant = exact_determinant(squares)
    if determinant == 0 or dimension not in (None, len(squares) - 1):
        raise InputError("the simplex is flat, so no single sphere passes through its corners")
    if squares.exact is not None:
        return square_root(-from_flint(fmpq_mat(squares.exact).det()) / (2 * determinant))
    return square_root(tidy(-_determinant(squares.expressions()) / (2 * determinant)))


def coordinate_volume(points: Any) -> Scalar:
    """|det [x_i, 1]| / m!, the volume of the simplex on m + 1 points of R^m.

    Args:
        points: A row of m coordinates for each corner.

    Returns:
        A `Fraction`, or a sympy expression.

    Raises:
        InputError: There are not m + 1 rows of m coordinates.

    Example:
        >>> coordinate_volume([(0, 0), (3, 0), (0, 4)])
        Fraction(6, 1)
    """
    rows = [[to_scalar(x, "a coordinate") for x in [*point, 1]] for point in nested_rows(points)]
    if not rows or any(len(row) != len(rows) for row in rows):
        raise InputError("a simplex in m dimensions needs m + 1 points of m coordinates each")
    return abs(_determinant(rows)) / math.factorial(len(rows) - 1)


def _determinant(rows: Rows) -> Scalar:
    if all(is_rational(x) for row in rows for x in row):
        return from_flint(fmpq_mat([list(map(to_flint, row)) for row in rows]).det())
    from symbolic.cayley_menger.polynomials import PolynomialMatrix

    matrix = PolynomialMatrix([list(map(to_expression, row)) for row in rows])
    return to_scalar(matrix.determinant(matrix.rows), "the determinant")


def _require_simplex(distances: Any, squared: bool, exponent: Any) -> int | None:
    embedding = euclidean_embedding(distances, squared=squared, exponent=exponent)
    if embedding.embeddable is False:
        raise InputError(f"no simplex has these edges: {embedding.certificate}")
    return embedding.dimension
