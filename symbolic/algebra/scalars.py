"""Values that are a `Fraction` where they can be, and a sympy expression where they must."""

import math
import sys
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq

from graphs.runtime.errors import InputError
from symbolic.algebra.exact import to_fraction

Scalar: TypeAlias = Any
"""A `Fraction` or a sympy expression. Rational work never pays for importing sympy."""

_LONG_BITS = 512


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


def rational_root(value: Scalar) -> Fraction | None:
    """The square root of a rational, if that is rational too."""
    if not is_rational(value) or value < 0:
        return None
    root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
    return root if root * root == value else None


def is_long(value: Scalar) -> bool:
    """Whether it holds a number so long that sympy must not take roots in it, or sort it.

    To do either, sympy would factorise the number or print it.
    """
    if is_rational(value):
        return max(abs(value.numerator), value.denominator).bit_length() > _LONG_BITS
    import sympy

    return any(is_long(Fraction(x.p, x.q)) for x in value.atoms(sympy.Rational))


def square_root(value: Scalar, factor: Scalar = 1) -> Scalar:
    """factor·√value, exactly, for a value that is not negative."""
    if (root := rational_root(value)) is not None or factor == 0:
        return factor * (root or Fraction(0))
    import sympy

    radicand = to_expression(value)
    if not is_long(value):
        return to_scalar(factor * sympy.sqrt(radicand), "the root")
    radical = sympy.sqrt(radicand, evaluate=False)
    return radical if factor == 1 else sympy.Mul(to_expression(factor), radical, evaluate=False)


def scalar_text(value: Scalar) -> str:
    """`str`, without Python's limit on the digits of an integer."""
    if is_rational(value):
        return str(fmpq(value.numerator, value.denominator))
    from sympy.printing.str import StrPrinter

    class Printer(StrPrinter):
        def _print_Rational(self, number: Any) -> str:
            return str(fmpq(number.p, number.q))

        _print_Integer = _print_Rational

    return str(Printer({"order": "none" if is_long(value) else None}).doprint(value))
