"""Users' numbers as exact rationals."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from graphs.runtime.errors import InputError

Rational = int | Fraction | float | Decimal | fmpz | fmpq
"""A float stands for the decimal that it prints as: 0.1 is 1/10."""

_MAX_EXPONENT = 10_000


def to_fraction(value: Any, what: str) -> Fraction:
    """The exact value of a number of Python, NumPy, flint or sympy; `what` names it in errors.

    >>> to_fraction(0.1, "p")
    Fraction(1, 10)
    """
    if isinstance(value, numbers.Rational | fmpz | fmpq):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        if value.is_finite() and abs(value.adjusted()) <= _MAX_EXPONENT:
            return Fraction(value)
    elif isinstance(value, numbers.Real) and math.isfinite(value):
        return Fraction(str(value))
    raise InputError(f"{what} must be a finite real number, not {value!r:.60}")


def simplest(value: fmpq) -> int | Fraction:
    """A flint rational as one of Python's numbers."""
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


def to_flint(value: int | Fraction) -> fmpq:
    """One of Python's exact numbers as a flint rational."""
    return fmpq(value.numerator, value.denominator)
