"""Determinants and signs of expressions. The elimination is fraction-free, in flint."""

import math
from collections.abc import Sequence
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly_ctx

from graphs.runtime.errors import InputError, TooLargeError
from symbolic.algebra.scalars import to_expression
from symbolic.cayley_menger.distances import Rows
from symbolic.cayley_menger.squares import doubled_gram

MAX_ORDER = 60
MAX_TERM_PAIRS = 10**8
MAX_TERMS = 10_000
_MAX_OPERATIONS = 2000  # of an expression that sympy is asked to rewrite
_MAX_FIELD_DEGREE = 64  # of radicals whose minimal polynomial is sought
_MAX_TERMS_TO_FACTOR = 300  # by sympy, when there are radicals or denominators


class PolynomialMatrix:
    """Expressions as polynomials in their symbols, radicals and reciprocals.

    Those may depend on each other. A determinant is an identity in them, so it holds all the same.
    """

    def __init__(self, rows: Rows) -> None:
        if len(rows) > MAX_ORDER:
            raise TooLargeError(f"symbols and radicals are limited to {MAX_ORDER} points")
        distinct = list(dict.fromkeys(x for row in rows for x in row))
        spare = sympy.Dummy()  # so that there is a generator, even if all entries are rational
        try:
            polys, found = sympy.parallel_poly_from_expr([*distinct, spare], domain="QQ")
        except sympy.polys.polyerrors.BasePolynomialError as error:
            raise InputError(f"the entries must be algebraic expressions ({error})") from None
        self._generators = found.gens
        self._ring = fmpq_mpoly_ctx.get(("x", len(found.gens)))
        converted = {
            x: self._ring.from_dict({m: fmpq(c.p, c.q) for m, c in poly.terms()})
            for x, poly in zip(distinct, polys, strict=False)
        }
        self.rows = [[converted[x] for x in row] for row in rows]

    def gram_minor(self, origin: int, down: Sequence[int], across: Sequence[int]) -> Any:
        """A minor of twice the Gram matrix, if the entries are squared distances."""
        return self.determinant(doubled_gram(self.rows, origin, down, across))

    def determinant(self, rows: Rows) -> Any:
        """The factored determinant of some of these polynomials, by Bareiss's elimination."""
        previous, sign = self._ring.constant(1), 1
        while rows:
            usable = [i for i, row in enumerate(rows) if row[0]]
            if not usable:
                return sympy.S.Zero
            chosen = min(usable, key=lambda i: len(rows[i][0]))
            longest = max(len(x) for row in rows for x in row)
            if len(rows) > 1 and (len(rows) - 1) ** 2 * longest**2 > MAX_TERM_PAIRS:
                raise TooLargeError("the determinant has too many terms; give some symbols values")
            (pivot, *top), sign = rows[chosen], sign * (-1) ** chosen
            rows = [
                [(pivot * x - row[0] * y) / previous for x, y in zip(row[1:], top, strict=True)]
                for row in rows[:chosen] + rows[chosen + 1 :]
            ]
            previous = pivot
        return self._expression(sign * previous)

    def _expression(self, polynomial: Any) -> Any:
        constant, factors = polynomial.factor()
        if sum(len(factor) for factor, _ in factors) > MAX_TERMS:
            raise TooLargeError(f"the determinant has over {MAX_TERMS:,} terms")
        parts = [self._sum(factor) ** int(power) for factor, power in factors]
        product = sympy.Mul(*parts)
        if (
            not all(x.is_Symbol for x in self._generators)
            and len(polynomial) < _MAX_TERMS_TO_FACTOR
        ):
            return sympy.factor(sympy.expand(_rational(constant) * product))
        return _rational(constant) * product

    def _sum(self, polynomial: Any) -> Any:
        terms = []
        for degrees, coefficient in polynomial.terms():
            powers = (x ** int(e) for x, e in zip(self._generators, degrees, strict=True) if e)
            terms.append(sympy.Mul(_rational(coefficient), *powers))
        return sympy.Add(*terms)


def _rational(value: fmpq) -> Any:
    return sympy.Rational(int(value.p), int(value.q))


def sign_of(value: Any) -> int | None:
    """1, 0 or −1 if the assumptions on the symbols fix the sign, and otherwise None."""
    value = to_expression(value)
    if value.is_Atom or value.count_ops() > _MAX_OPERATIONS:
        return _evident_sign(value)
    # Multiply out first: asked for the sign of a hidden 0, sympy seeks a minimal polynomial.
    top, bottom = value.as_numer_denom()
    top = sympy.expand(top)
    if top == 0:
        return 0
    if sign := _evident_sign(value):
        return sign
    top = sympy.factor(top)
    if any(map(_is_algebraic_zero, sympy.Mul.make_args(top))):
        return 0
    return _evident_sign(top / sympy.factor(bottom))


def _evident_sign(value: Any) -> int | None:
    return 1 if value.is_positive else -1 if value.is_negative else 0 if value == 0 else None


def _is_algebraic_zero(value: Any) -> bool:
    """Nested radicals can cancel although multiplying out does not show it."""
    if not value.is_number or _evident_sign(value) or not value.is_algebraic:
        return False
    degree = math.prod(power.exp.q for power in value.atoms(sympy.Pow))
    return degree <= _MAX_FIELD_DEGREE and bool(sympy.minimal_polynomial(value).is_Symbol)
