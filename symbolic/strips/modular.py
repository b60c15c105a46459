"""Many integer polynomials at once, from their values modulo primes."""

import math
from collections.abc import Sequence

import numpy as np

from symbolic.frontier.interpolation import divided_differences, from_newton, least_residues, nodes
from symbolic.frontier.residues import PRIME_BITS, Doubles, primes
from symbolic.strips.matrix import Integers

_BLOCK_DOUBLES = 2**16  # of columns at a time, so that they stay in the cache


def aligned(*shape: int) -> Doubles:
    """Zeros that start on a cache line. In numpy's own arrays, every vector straddles two."""
    room = np.zeros(math.prod(shape) + 8)
    return room[-room.ctypes.data // 8 % 8 :][: len(room) - 8].reshape(shape)


def primes_for(bits: float) -> list[int]:
    """Enough primes to recover integers of either sign, of size up to 2^bits."""
    return primes(int((bits + 1) / (PRIME_BITS - 0.01)) + 1)


def interpolated(values: Doubles, prime: int) -> Integers:
    """Each column's coefficients modulo a prime, from its values at the first `nodes`."""
    points, found = nodes(len(values)), np.empty(values.shape, np.int64)
    width = max(_BLOCK_DOUBLES // len(values) // 32, 1) * 32
    for first in range(0, values.shape[1], width):
        block = least_residues(values[:, first : first + width].astype(np.int64), prime)
        block = np.ascontiguousarray(block, float)
        divided_differences(block, points, float(prime))
        from_newton(block, points, float(prime))
        found[:, first : first + width] = block
    return found


def combined(residues: Sequence[Integers], moduli: Sequence[int]) -> Integers:
    """The integers of least size that have these residues (the Chinese remainder theorem)."""
    modulus = math.prod(moduli)
    if len(moduli) == 1:
        return least_residues(residues[0], modulus)
    stacked = np.stack(residues, axis=-1)
    wanted = stacked.any(axis=-1)
    units = np.array([modulus // p * pow(modulus // p, -1, p) for p in moduli], object)
    found = np.zeros(wanted.shape, object)
    found[wanted] = least_residues(stacked[wanted].astype(object) @ units, modulus)
    return found
