"""Σ P_n·x^n as a ratio of two determinants, with no symbolic elimination.

The denominator is D = det(1 − xT). For the numerator N, border T with f and the first unit vector:
B = [[0, e], [f, T]] has det(1 − xB) = D − x·N. Both are characteristic polynomials. They are
evaluated at as many points, and to as many bits, as proved bounds ask for, so nothing is guessed.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from flint import fmpz, fmpz_mat, fmpz_poly
from numpy.typing import NDArray

from graphs.runtime.errors import TooLargeError
from graphs.runtime.machine import format_seconds
from graphs.runtime.threads import in_threads
from symbolic.engines.resources import Resources
from symbolic.strips.matrix import Integers, TransferMatrix, powers_about

MAX_STEPS = 2e13
_STEPS_A_SECOND = 4e9  # of one core
_RESCALINGS = 40
_FEW_STATES = 36  # up to here, one evaluation in big integers beats loading a compiler


@dataclass(frozen=True)
class Bounds:
    """No coefficient of x^i in either determinant has a higher degree, or an integer more bits."""

    degree: int
    bits: int


def generating_function(
    matrix: TransferMatrix, origin: int, resources: Resources
) -> tuple[list[fmpz_poly], list[fmpz_poly]]:
    """N and D, by powers of x. In powers of q − `origin` their integers should be short."""
    bordered = _bordered(matrix, origin)
    bounds = _bounds(bordered)
    if len(matrix) <= _FEW_STATES:
        whole, inner = _at_one_huge_point(bordered, bounds)
    else:
        whole, inner = _modulo_primes(bordered, bounds, resources)
    denominator = inner[len(matrix) :: -1]
    numerator = [d - b for d, b in zip([*denominator[1:], 0], whole[-2::-1], strict=True)]
    back = fmpz_poly([-origin, 1])
    return [p(back) for p in numerator], [p(back) for p in denominator]


def _bordered(matrix: TransferMatrix, origin: int) -> Integers:
    powers = np.roll(powers_about(matrix, origin), 1, axis=2)
    border = np.zeros_like(powers[:, :1])
    border[0, 0, 1] = 1
    return np.concatenate([border, powers], axis=1)


def _bounds(bordered: Integers) -> Bounds:
    """Each coefficient is a sum of minors of T, some of them times an entry of f.

    A minor takes one entry from a row or a column, which bounds its degree. Where x and the
    variable have modulus 1, Hadamard's inequality bounds its size, and so its coefficients.
    """
    degrees = ((bordered != 0) * np.arange(len(bordered))[:, None, None]).max(axis=0)
    degree = min(degrees[1:, 1:].max(axis=axis).sum() for axis in (0, 1)) + degrees[:, 0].max()
    sizes = abs(bordered[:, 1:].astype(float)).sum(axis=0)
    return Bounds(int(degree), int(min(_hadamard_bits(sizes[:, 1:], sizes[:, 0]))) + 2)


def _hadamard_bits(step: NDArray[np.float64], closing: NDArray[np.float64]) -> Iterator[float]:
    """Bounds by columns. Rescaling the states changes neither determinant, but tightens them."""
    for _ in range(_RESCALINGS):
        squares = step**2
        norms = np.sqrt(squares.sum(axis=0))
        yield np.log2(1 + norms).sum() + np.log2(1 + closing.sum())
        shares = squares / (1 + norms) ** 2
        scales = ((shares.sum(axis=1) + 0.01) / (shares.sum(axis=0) + 0.01)) ** 0.25
        step, closing = step * scales / scales[:, None], closing * scales[0] / scales


def _at_one_huge_point(bordered: Integers, bounds: Bounds) -> list[list[fmpz_poly]]:
    """At a large enough power of 2, a value's digits are the polynomial's coefficients."""
    width, count = bounds.bits // 8 + 1, bounds.degree + 1  # bytes of a digit, and digits
    values = sum(layer.astype(object) << 8 * width * k for k, layer in enumerate(bordered))
    half = 1 << 8 * width - 1
    offset = int.from_bytes(half.to_bytes(width, "little") * count, "little")

    def digits(value: fmpz) -> fmpz_poly:
        data = (int(value) + offset).to_bytes(width * count, "little")
        starts = range(0, len(data), width)
        return fmpz_poly([int.from_bytes(data[i : i + width], "little") - half for i in starts])

    squares = (np.asarray(values)[first:, first:].tolist() for first in (0, 1))
    return [list(map(digits, fmpz_mat(square).charpoly().coeffs())) for square in squares]


def _modulo_primes(
    bordered: Integers, bounds: Bounds, resources: Resources
) -> list[list[fmpz_poly]]:
    from symbolic.algebra.interpolation import combined
    from symbolic.algebra.residues import primes_for

    moduli, size = primes_for(bounds.bits), bordered.shape[1]
    steps = len(moduli) * bounds.degree * size**3
    if steps > MAX_STEPS:
        seconds = steps / _STEPS_A_SECOND / resources.workers
        raise TooLargeError(
            f"the recurrence of {size - 1:,} states would take about {format_seconds(seconds)}; "
            "the limiting curve and single lengths do not need it"
        )
    work = partial(_residues, bordered, bounds.degree + 1)
    executor, residues = resources.executor, []
    resources.progress("recurrence", 0)
    for found in (
        executor.map(work, moduli) if executor else in_threads(work, moduli, resources.workers)
    ):
        residues.append(found)
        resources.progress("recurrence", len(residues) / len(moduli))
    columns = (combined([found[i] for found in residues], moduli) for i in range(2 * size + 2))
    polynomials = [fmpz_poly(column.tolist()) for column in columns]
    return [polynomials[: size + 1], polynomials[size + 1 :]]


def _residues(bordered: Integers, count: int, prime: int) -> Integers:
    """The coefficients of both characteristic polynomials in rows, modulo one prime."""
    from symbolic.algebra.interpolation import interpolated, nodes
    from symbolic.algebra.residues import least_residues
    from symbolic.strips.hessenberg import characteristic_values

    values = characteristic_values(least_residues(bordered, prime), nodes(count), prime)
    return interpolated(values.reshape(count, -1), prime).T
