"""The paper's fields."""

from fractions import Fraction
from numbers import Integral
from typing import Any

from graphs.runtime.errors import InputError
from symbolic.algebra.exact import Rational, to_fraction
from symbolic.inhibition.field import Field, check_neurons, square_matrix, vector
from symbolic.inhibition.system import Vector


def chain(n: int, strength: Rational, *, periodic: bool = False, **parameters: Any) -> Field:
    """n neurons in a row, or in a ring, that inhibit their neighbours. See `Field` for the rest."""
    check_neurons(_count(n))
    a, rows = to_fraction(strength, "strength"), [[Fraction()] * n for _ in range(n)]
    for i in range(n if periodic and n > 2 else n - 1):
        rows[i][(i + 1) % n] = rows[(i + 1) % n][i] = a
    return Field(rows, **parameters)


def complete(n: int, strength: Rational, **parameters: Any) -> Field:
    """K_n(a): each of n neurons inhibits all the others alike."""
    check_neurons(_count(n))
    a, zero = to_fraction(strength, "strength"), Fraction()
    return Field([[zero if i == j else a for j in range(n)] for i in range(n)], **parameters)


def deblurring_field(blur: Any, thresholds: Any = 0) -> Field:
    """The field with D + A = `blur`. Without thresholds, X₀ ≥ 0 is a solution for blur·X₀."""
    rows = square_matrix(blur, "blur")
    coupling = [[0 if i == j else b for j, b in enumerate(row)] for i, row in enumerate(rows)]
    return Field(coupling, thresholds, scales=[row[i] for i, row in enumerate(rows)])


def chain_threshold(n: int) -> Any:
    """a_n = 1/(2 cos(π/(n+1))) as a sympy number. The chain is stable exactly if a < a_n.

    >>> chain_threshold(3), round(float(chain_threshold(10)), 6)
    (sqrt(2)/2, 0.521109)
    """
    import sympy

    return sympy.oo if _count(n) == 1 else 1 / (2 * sympy.cos(sympy.pi / (n + 1)))


def contrast(values: Any) -> Vector:
    """κ_i = x_i − x_(i−1) − x_(i+1) at the inner neurons of a chain."""
    x = vector(values, "values")
    return tuple(x[i] - x[i - 1] - x[i + 1] for i in range(1, len(x) - 1))


def _count(n: int) -> int:
    if not isinstance(n, Integral) or n < 1:
        raise InputError(f"the number of neurons must be a positive whole number, not {n!r:.40}")
    return n
