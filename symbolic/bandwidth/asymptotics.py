"""The limit of B/n^k for b ~ βn, and the polygons in the unit square that give it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from graphs.runtime.errors import InputError, TooLargeError
from symbolic.algebra.scalars import Scalar, is_rational, tidy, to_scalar
from symbolic.bandwidth.family import whole_number

Point = tuple[Scalar, Scalar]

MAX_K = 200


def _degree(k: int) -> int:
    if whole_number(k, "k") < 2:
        raise InputError(f"k must be at least 2, not {k}")
    if k > MAX_K:
        raise TooLargeError(f"asymptotic constants are computed up to k = {MAX_K}")
    return int(k)


def _is_number(value: Scalar) -> bool:
    return is_rational(value) or bool(value.is_number)


def _signed_measure(corners: Sequence[Point], k: int) -> Scalar:
    edges = zip(corners, [*corners[1:], corners[0]], strict=True)
    total = sum(
        (x2 - x1) * sum((y1 - x1) ** j * (y2 - x2) ** (k - 1 - j) for j in range(k))
        for (x1, y1), (x2, y2) in edges
    )
    return tidy(total / math.factorial(k))


def polygon_measure(corners: Sequence[Sequence[Any]], k: int) -> Scalar:
    """μ(P) = ∬ (y−x)^(k−2) dx dy / (k−2)!, for a simple polygon above the diagonal.

    About μ·n^k of the k-subsets X of {0, ..., n} have (min X/n, max X/n) in P.

    Args:
        corners: The pairs (x, y) in order. They may be symbolic.
        k: The size of the subsets.

    Returns:
        A `Fraction`, or a sympy expression.

    Raises:
        InputError: There are fewer than three corners, or one lies below the diagonal.

    Example:
        >>> polygon_measure([(0, 0), (1, 1), (0, 1)], 3)
        Fraction(1, 6)
    """
    if len(corners) < 3 or any(len(corner) != 2 for corner in corners):
        raise InputError("a polygon has at least three corners, each a pair (x, y)")
    points = [(to_scalar(x, "a corner"), to_scalar(y, "a corner")) for x, y in corners]
    for x, y in points:
        if is_rational(y - x) and y < x:
            raise InputError(f"the corner ({x}, {y}) lies below the diagonal")
    return abs(_signed_measure(points, _degree(k)))


def trapezoid_measure(s: Any, t: Any, u: Any, v: Any, k: int) -> Scalar:
    """The measure μ of a trapezoid with two sides parallel to the diagonal; see `polygon_measure`.

    Args:
        s: The lower side lies on the line y = x + s.
        t: The upper side lies on the line y = x + t.
        u: The extent in x of the lower side.
        v: The extent in x of the upper side.
        k: The size of the subsets.

    Returns:
        A `Fraction`, or a sympy expression.

    Raises:
        InputError: It is not true that 0 ≤ s < t, or an extent is negative.

    Example:
        >>> trapezoid_measure(0.1, 0.4, 0.3, 0.2, 3)
        Fraction(9, 500)
    """
    s, t, u, v = (to_scalar(*named) for named in zip((s, t, u, v), "stuv", strict=True))
    if s == t or any(is_rational(value) and value < 0 for value in (s, t - s, u, v)):
        raise InputError("a trapezoid needs 0 <= s < t, and sides u and v that are not negative")
    k = _degree(k)
    total = (v - u) * (t**k - s**k) / k + (t * u - s * v) * (t ** (k - 1) - s ** (k - 1)) / (k - 1)
    return tidy(total / ((t - s) * math.factorial(k - 2)))


@dataclass(frozen=True, init=False)
class Asymptotics:
    """Hanisch's Theorem 3.4.1: `lower`·n^k ≲ B ≲ `upper`·n^k for b ~ βn.

    These are limits, and no bounds at a finite n.

    Args:
        beta: β, a number or an expression in symbols.
        k: The largest size in K.
        q: ⌊1/β⌋, which has to be given if β is symbolic.

    Raises:
        InputError: β is not above 0 and at most 1, or q is missing or does not fit it.

    Example:
        >>> limit = Asymptotics(0.35, 2)
        >>> limit.case, limit.lower, limit.upper
        ('b', Fraction(29, 300), Fraction(233, 2400))
    """

    beta: Scalar
    k: int
    q: int

    def __init__(self, beta: Any, k: int, *, q: int | None = None) -> None:
        beta = to_scalar(beta, "beta")
        if _is_number(beta):
            if not 0 < beta <= 1:
                raise InputError(f"beta must be above 0 and at most 1, not {beta}")
            if q not in (None, 1 // beta):
                raise InputError(f"q is floor(1/beta) = {1 // beta}, not {q}")
            q = int(1 // beta)
        if q is None or whole_number(q, "q") < 1:
            raise InputError("a symbolic beta needs q = floor(1/beta), a whole number from 1 on")
        for name, value in (("beta", beta), ("k", _degree(k)), ("q", int(q))):
            object.__setattr__(self, name, value)

    @property
    def r(self) -> Scalar:
        """1 − qβ."""
        return 1 - self.q * self.beta

    @property
    def threshold(self) -> Fraction:
        """The least β of case a, for this q."""
        return Fraction(self.q, self.q**2 + self.q - 1)

    @property
    def case(self) -> str | None:
        """``a``, where the limit is known; ``b``, where it is open; ``large`` for β > 1/2.

        None if that depends on a symbol.
        """
        if self.q == 1:
            return "large"
        if not _is_number(self.beta):
            return None
        return "a" if self.beta >= self.threshold else "b"

    @property
    def c1(self) -> Scalar:
        """β^k (k − (k−1)/q) / k!."""
        k = self.k
        return tidy(self.beta**k * (k - Fraction(k - 1, self.q)) / math.factorial(k))

    @property
    def c2(self) -> Scalar:
        """β^(k−1) (k − (k−1)β) / ((q+1) k!)."""
        k, beta = self.k, self.beta
        return tidy(beta ** (k - 1) * (k - (k - 1) * beta) / ((self.q + 1) * math.factorial(k)))

    @property
    def c3(self) -> Scalar:
        """(β−r)^k q^(k−1) / ((q+1) k!)."""
        k, q = self.k, self.q
        return tidy((self.beta - self.r) ** k * q ** (k - 1) / ((q + 1) * math.factorial(k)))

    @property
    def lower(self) -> Scalar:
        """c1 in case a, max(c1, c2 + c3/q^(k−1)) in case b, and c2 + c3 for β > 1/2."""
        second = self.c2 + self.c3 / self.q ** (self.k - 1)
        if self.case == "large":
            return second
        if self.case:
            return self._by_case(max(self.c1, second))
        import sympy

        return self._by_case(sympy.Max(self.c1, second))

    @property
    def upper(self) -> Scalar:
        """c1 in case a, and otherwise c2 + c3."""
        return self._by_case(self.c2 + self.c3)

    def _by_case(self, otherwise: Scalar) -> Scalar:
        if self.case:
            return self.c1 if self.case == "a" else otherwise
        import sympy

        return sympy.Piecewise((self.c1, self.beta >= self.threshold), (otherwise, True))

    def point(self, name: str) -> Point:
        """One of the source's points A0, A1, ..., G0, G1, ..., H1 and I."""
        parts = re.fullmatch(r"([A-G])([0-9]{1,9})|H1|I", name)
        if not parts or int(parts[2] or 0) > self.q + 1:
            raise InputError(f"the points are A to G with an index up to q + 1, H1 and I: {name!r}")
        beta, q, r, i = self.beta, self.q, self.r, int(parts[2] or 0)
        gamma = beta * Fraction(q - 1, q)
        x, height = {
            "A": (i * r, q * (beta - r)),
            "B": (r + (i - 1) * beta, 0),
            "C": (i * beta, 0),
            "D": (r + (i - 1) * gamma, beta),
            "E": (i * gamma, beta),
            "F": (Fraction(i, q + 1), 0),
            "G": (i * (1 - beta) / (q + 1), beta),
            "H": (r, beta - r),
            "I": (Fraction(0), 1),
        }[name[0]]
        return x, x + height

    def measure(self, corners: str) -> Scalar:
        """μ of the polygon with these named corners, such as ``"A1 B1 C1"``."""
        names = corners.split()
        if len(names) < 3:
            raise InputError(f"a polygon has at least three corners, not {corners!r}")
        signed = _signed_measure([self.point(name) for name in names], self.k)
        if _is_number(self.beta):
            return abs(signed)
        # The corners turn the same way throughout case a, where all of the source's are defined.
        sample = Asymptotics((self.threshold + Fraction(1, self.q)) / 2, self.k)
        turn = _signed_measure([sample.point(name) for name in names], self.k)
        return signed if turn >= 0 else -signed
