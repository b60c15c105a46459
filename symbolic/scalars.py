"""Values that are a `Fraction` where they can be, and a sympy expression where they must."""

import sys
from fractions import Fraction
from typing import Any, TypeAlias

from graphs.errors import InputError
from symbolic.exact import to_fraction

Scalar: TypeAlias = Any
"""A `Fraction` or a sympy expression. Rational work never pays for importing sympy."""


def is_rational(value: Scalar) -> bool:
    """Whether this is one of Python's exact numbers."""
    return isinstance(value, Fraction | int)


def to_scalar(value: Any, what: str) -> Scalar:
    """The exact value of a number or an expression; `what` names it in errors.

    >>> to_scalar(0.1, "p")
    Fraction(1, 10)
    """
    if type(value) is Fraction:
        return value
    sympy = sys.modules.get("sympy")
    if sympy is None or not isinstance(value, sympy.Expr):
        return to_fraction(value, what)
    if value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo) or value.is_real is False:
        raise InputError(f"{what} must be a finite real number, not {value!s:.60}")
    exact = value.xreplace({x: sympy.Rational(str(x)) for x in value.atoms(sympy.Float)})
    return Fraction(exact.p, exact.q) if exact.is_Rational else exact


def to_expression(value: Scalar) -> Any:
    """A scalar as sympy's own."""
    import sympy

    return sympy.Rational(value.numerator, value.denominator) if is_rational(value) else value


def tidy(value: Scalar) -> Scalar:
    """An expression in factored form, or a `Fraction` if it turns out to be one."""
    return Fraction(value) if is_rational(value) else to_scalar(value.factor(), "the result")


def scalar_text(value: Scalar) -> str:
    """`str`, without Python's limit on the digits of an integer."""
    from flint import fmpq

    return str(fmpq(value.numerator, value.denominator) if is_rational(value) else value)
