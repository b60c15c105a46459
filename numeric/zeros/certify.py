"""From approximations to discs that provably hold one zero each.

A disc about z of radius n·|p(z)/p'(z)| holds a zero. If n such discs are disjoint, each holds
exactly one, and one that is centred on the real axis holds a real one.
"""

import numpy as np
from flint import acb, arb, ctx, fmpz_poly

from graphs.runtime.progress import Progress
from numeric.zeros.pairs import row_blocks
from numeric.zeros.secular import Complexes

Disc = tuple[acb, arb]
"""An exact centre, and an upper bound on the radius."""

_NEWTON_STEPS = 40
_LEAST_BITS = 64  # the discs must be smaller than the gaps that doubles can see


def polished_discs(
    polynomial: fmpz_poly,
    guesses: Complexes,
    origin: int,
    bits: int,
    spare: int,
    progress: Progress,
) -> list[Disc] | None:
    """Discs about the zeros plus `origin`, of relative radius below 2^−bits; None on failure.

    `spare` is the precision that evaluating the polynomial loses.
    """
    bits = max(bits, _LEAST_BITS)
    real = abs(guesses.imag) <= 1e-12 * abs(guesses)
    upper = np.concatenate([guesses[real].real, guesses[~real & (guesses.imag > 0)]])
    discs: list[Disc] = []
    with ctx.workprec(bits + spare + 32):
        slope = polynomial.derivative()
        for index, guess in enumerate(upper.tolist()):
            progress("certifying zeros", index / len(upper))
            disc = _newton(polynomial, slope, acb(guess), origin, bits)
            if disc is None:
                return None
            discs += [disc, (disc[0].conjugate(), disc[1])] if guess.imag else [disc]
        if len(discs) != polynomial.degree() or not _disjoint(discs):
            return None
        return [_enclosing(centre + origin, radius) for centre, radius in discs]


def isolated_discs(polynomial: fmpz_poly, bits: int) -> list[Disc]:
    """The same from Arb's root isolation, which is slow but always succeeds."""
    with ctx.workprec(bits + 8):
        return [_enclosing(zero, arb(0)) for zero, _ in polynomial.complex_roots()]


def _enclosing(ball: acb, radius: arb) -> Disc:
    return ball.mid(), (radius + ball.real.rad() + ball.imag.rad()).upper()


def _newton(function: fmpz_poly, slope: fmpz_poly, z: acb, origin: int, bits: int) -> Disc | None:
    for _ in range(_NEWTON_STEPS):
        step = function(z) / slope(z)
        if not step.is_finite():
            return None
        radius = (function.degree() * step.abs_upper()).upper()
        if radius * arb(2) ** bits < (z + origin).abs_lower():
            return z, radius
        z = (z - step).mid()
    return None


def _disjoint(discs: list[Disc]) -> bool:
    centres = np.array([complex(centre) for centre, _ in discs])
    # The second and third terms cover the rounding of the centres and of this test.
    radii = np.array([2 * float(radius) for _, radius in discs]) + 2.0**-50 * abs(centres) + 1e-300
    for rows in row_blocks(np.arange(len(discs)), len(discs)):
        apart = abs(centres[rows, None] - centres) > radii[rows, None] + radii
        if apart.sum() != len(rows) * (len(discs) - 1):
            return False
    return True
