"""Exact arithmetic modulo primes, in doubles, which every processor has vector instructions for.

A residue is an integer of either sign, at most a little over p/2 in size. Primes are below 2^50,
so eight residues add up exactly, and a fused multiply-add recovers what a product rounds away.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from graphs.runtime.jit import inlined, kernel
from graphs.runtime.lanes import fused

Doubles = NDArray[np.float64]

PRIME_BITS = 50
ROUNDER = 1.5 * 2.0**52
"""Adding this and taking it away again rounds to an integer."""


@cache
def _primes_in_block(block: int) -> tuple[int, ...]:
    top = 2**PRIME_BITS - 1 - 512 * block
    return tuple(n for n in range(top, top - 512, -2) if fmpz(n).is_prime())


def primes(count: int) -> list[int]:
    """The largest primes below 2^50."""
    found: list[int] = []
    block = 0
    while len(found) < count:
        found += _primes_in_block(block)
        block += 1
    return found[:count]


@inlined
def reduced(value: Any, prime: Any, inverse: Any, rounder: Any) -> Any:
    """The small residue of an integer below 2^53. `inverse` is 1/prime; vectors work too."""
    return fused(rounder - fused(value, inverse, rounder), prime, value)


@inlined
def product(a: Any, b: Any, prime: Any, inverse: Any, rounder: Any) -> Any:
    """A residue of a·b, below 0.7·prime in size, for small residues a and b."""
    rounded = a * b
    return reduced(rounded, prime, inverse, rounder) + fused(a, b, -rounded)


@inlined
def multiply_add(a: float, b: float, c: float, prime: float, inverse: float) -> float:
    """The small residue of a·b + c."""
    return reduced(product(a, b, prime, inverse, ROUNDER) + c, prime, inverse, ROUNDER)


@kernel
def _multiply_add(a: Doubles, b: Doubles, c: Doubles, moduli: Doubles) -> Doubles:
    result = np.empty(len(a))
    for i in range(len(a)):
        result[i] = multiply_add(a[i], b[i], c[i], moduli[i], 1 / moduli[i])
    return result


@dataclass(frozen=True, eq=False)
class Residues:
    """One residue a lane, each lane with its own prime. They mix with integers under + − * **."""

    values: Doubles
    moduli: Doubles

    def of(self, number: "Residues | int") -> Doubles:
        """The lanes of another element, or of an integer."""
        if isinstance(number, Residues):
            return number.values
        if abs(number) < 2**20:
            return np.full(len(self.moduli), float(number))
        distinct, where = np.unique(self.moduli, return_inverse=True)
        small = [(number + p // 2) % p - p // 2 for p in map(int, distinct)]
        return np.array(small, float)[where]

    def _affine(self, times: "Residues | int", plus: "Residues | int") -> "Residues":
        values = _multiply_add(self.values, self.of(times), self.of(plus), self.moduli)
        return Residues(values, self.moduli)

    def __add__(self, other: "Residues | int") -> "Residues":
        return self._affine(1, other)

    def __sub__(self, other: int) -> "Residues":
        return self._affine(1, -other)

    def __mul__(self, other: "Residues | int") -> "Residues":
        return self if other == 1 else self._affine(other, 0)

    def __pow__(self, exponent: int) -> "Residues":
        if exponent == 0:
            return self._affine(0, 1)
        half = self ** (exponent // 2)
        return half * half * (self if exponent % 2 else 1)

    __radd__ = __add__
    __rmul__ = __mul__

    def over(self, divisor: "Residues | int") -> "Residues":
        """The quotient. Lanes share few divisors, so each distinct one is inverted once."""
        distinct, where = np.unique(self.of(divisor) + 1j * self.moduli, return_inverse=True)
        inverses = np.array([pow(int(z.real), -1, int(z.imag)) for z in distinct], float)[where]
        inverses -= self.moduli * (2 * inverses > self.moduli)
        return self * Residues(inverses, self.moduli)
