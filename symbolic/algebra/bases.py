"""A polynomial in other bases, and products of many."""

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpz, fmpz_poly

from graphs.runtime.errors import InputError

BASES = ("q", "q-1", "falling")


def coefficients_in_basis(polynomial: fmpz_poly, basis: str = "q") -> list[fmpz]:
    """The coefficients, lowest first, of q^k, of (q−1)^k, or of q(q−1)…(q−k+1).

    In the "falling" basis a chromatic polynomial counts partitions into k independent sets.

    Args:
        polynomial: Any polynomial with integer coefficients.
        basis: "q", "q-1" or "falling".

    Returns:
        The coefficients in that basis.

    Raises:
        InputError: If the basis is unknown.

    Example:
        >>> coefficients_in_basis(fmpz_poly([0, 1, -2, 1]), "falling")
        [0, 0, 1, 1]
    """
    if basis not in BASES:
        raise InputError(f"unknown basis {basis!r}; choose from {', '.join(BASES)}")
    if basis == "q-1":
        polynomial = polynomial(fmpz_poly([1, 1]))
    if basis == "falling":
        return _to_falling(polynomial, 0, max(polynomial.length(), 1))
    return polynomial.coeffs() or [fmpz(0)]


def _to_falling(polynomial: fmpz_poly, start: int, stop: int) -> list[fmpz]:
    if stop - start == 1:
        return [polynomial[0]]
    middle = (start + stop) // 2
    upper, lower = divmod(polynomial, falling(middle, start))
    return _to_falling(lower, start, middle) + _to_falling(upper, middle, stop)


def from_falling(coefficients: Sequence[Any], start: int = 0) -> fmpz_poly:
    """Σ coefficients[k]·(q − start)(q − start − 1)…, with k factors."""
    if len(coefficients) <= 1:
        return fmpz_poly(list(coefficients))
    half = len(coefficients) // 2
    upper = from_falling(coefficients[half:], start + half)
    return from_falling(coefficients[:half], start) + falling(start + half, start) * upper


def falling(stop: int, start: int = 0) -> fmpz_poly:
    """(q − start)…(q − stop + 1)."""
    return product((fmpz_poly([-k, 1]) for k in range(start, stop)), fmpz_poly([1]))


def product(factors: Iterable[Any], one: Any) -> Any:
    """Multiply in pairs, which lets flint use its fast methods."""
    level = [one, *factors]
    while len(level) > 1:
        pairs = zip(level[::2], level[1::2], strict=False)
        level = [a * b for a, b in pairs] + level[len(level) // 2 * 2 :]
    return level[0]
