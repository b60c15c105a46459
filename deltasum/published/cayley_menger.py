"""Reimer's diploma thesis on metrics of spike trains (Oldenburg, 2007), section 2.3.2."""

from collections.abc import Iterator
from fractions import Fraction

import sympy

from deltasum.published.result import Result, exactly
from symbolic import cayley_menger as geometry
from symbolic.cayley_menger.determinants import bordered

K, R, S = sympy.symbols("k r s", positive=True)
_RELABELLING_COSTS = [Fraction(k) for k in ("1/5", "1", "4/3", "3/2", "19/10")]


def results() -> Iterator[Result]:
    """The four trains, the construction for three neurons, and the determinant of two groups."""
    yield from _four_trains()
    yield from _construction()
    yield from _two_groups()
    triangle = geometry.cayley_menger_determinant([[0, 3, 4], [3, 0, 5], [4, 5, 0]])
    claim = "Theorem 2.3.12: the sign for l = 3 points, printed as (−1)^(l+1) for (−1)^l"
    yield exactly(claim, 1, sympy.sign(triangle), -1)


def _four_trains() -> Iterator[Result]:
    distances = K * sympy.Matrix(geometry.exact_spike_distances(geometry.four_trains(), 1, 1))
    for exponent, published in ((1, -128 * K**6), (Fraction(1, 2), 0)):
        determinant = geometry.cayley_menger_determinant(distances, exponent=exponent)
        yield exactly(f"Example 2.3.14: determinant at p = {exponent}", published, determinant)
    for exponent, published in ((Fraction(1, 2), 2), (Fraction(1, 4), 3)):
        dimension = geometry.euclidean_embedding(distances, exponent=exponent).dimension
        yield exactly(f"Example 2.3.14: dimension at p = {exponent}", published, dimension)


def _construction() -> Iterator[Result]:
    for k in _RELABELLING_COSTS:
        low = k <= Fraction(4, 3)
        v, w = geometry.block_distances(k)
        yield exactly(f"eq 2.20: v/w at k = {k}", 2 if low else Fraction(1, 2) + 2 / k, v / w)
        # A high power needs only short trains, and c does not depend on their length.
        found = geometry.spike_counterexample(1, k, 4, compact=False)
        ratio = Fraction(4, 3) if low else Fraction(1, 3) + 4 / (3 * k)
        yield exactly(f"eq 2.21: c at k = {k}, from trains", ratio, found.within / found.between)
    for exponent in (Fraction(1), Fraction(1, 2), Fraction(1, 4)):
        found = geometry.spike_counterexample(1, 1, exponent, compact=False)
        embeddable = geometry.euclidean_embedding(found.distances, exponent=exponent).embeddable
        claim = f"Theorem 2.3.10: whether {2 * found.size} trains embed at p = {exponent}"
        yield exactly(claim, False, embeddable)


def _two_groups() -> Iterator[Result]:
    for n in (2, 3, 8):
        squares = geometry.two_group_squares(n, n, R, S)
        determinant = geometry.cayley_menger_determinant(squares, squared=True)
        published = 2 * n * R ** (2 * n - 2) * (n * S - (n - 1) * R)
        yield exactly(f"Lemma 2.3.17: det A_{n}", published.factor(), determinant.factor())
    x, n = sympy.Symbol("λ"), 3
    polynomial = sympy.Matrix(bordered(geometry.two_group_squares(n, n, R, S))).charpoly(x)
    published = (
        (x + R) ** (2 * n - 2)
        * (x - (n - 1) * R + n * S)
        * (x**2 - ((n - 1) * R + n * S) * x - 2 * n)
    )
    claim = f"eqs 2.22 to 2.30: characteristic polynomial of A_{n}"
    yield exactly(claim, published.factor(), polynomial.as_expr().factor())
