"""Proved bounds on every coefficient, from one floating-point sweep.

If no coefficient is negative, c[i, j] ≤ f(x, y) / (x^i·y^j) at any positive point. The best of a
few such *probes* is close to the truth, and shows which coefficients are zero.
"""

import itertools

import numpy as np
from flint import arb, ctx

from graphs.runtime.threads import Tick
from symbolic.algebra.residues import Doubles
from symbolic.engines.circuits.balls import PAIR_PRECISION, ball_sums
from symbolic.engines.circuits.rings import NOTHING, SCALED
from symbolic.engines.circuits.sweep import Sweeper
from symbolic.engines.forms import Form

# x − 1 or y − 1. With so few significant bits, the chromatic weights cancel without rounding.
_ON_A_LINE = (1 / 32, 1 / 4, 3 / 4, 3 / 2, 3, 7, 24, 256)
_ON_A_PLANE = (1 / 16, 1, 7, 256)
_ROUNDING_BITS = 0.01  # far more than the rounding errors of any sweep add up to


def probes(form: Form) -> Doubles:
    """The points to try, as rows x and y."""
    offsets = _ON_A_PLANE if all(form.degrees) else _ON_A_LINE
    axes = [offsets if degree else (1.0,) for degree in form.degrees]
    return 1 + np.array(list(itertools.product(*axes))).T


def probe(sweeper: Sweeper, form: Form, tick: Tick) -> Doubles:
    """log2 of an upper bound on the form's majorant at each probe."""
    x, y = probes(form)
    majorant = form.majorant()
    assert majorant is not None
    if sweeper.circuit.cancels:
        return _probe_with_balls(sweeper, majorant, x, y, tick)
    try:
        with np.errstate(all="raise"):
            weights = sweeper.circuit.weights(majorant.rules(x, y))
            mantissas, exponents = np.frexp(np.abs([weight + 0 * x for weight in weights]))
    except FloatingPointError:  # the factor of a very long chain or a very thick edge
        return np.full(len(x), np.inf)
    inputs = np.stack([np.where(mantissas, exponents, NOTHING), mantissas], axis=1)
    exponents, mantissas = sweeper.values(SCALED, inputs, x, tick)
    bits = exponents + np.log2(np.maximum(mantissas, 1))
    base, exponent = majorant.divisor(x, y)
    return bits - exponent * np.log2(np.abs(base))


def _probe_with_balls(
    sweeper: Sweeper, form: Form, xs: Doubles, ys: Doubles, tick: Tick
) -> Doubles:
    with ctx.workprec(PAIR_PRECISION):
        points = [(arb(x), arb(y)) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)]
        sums = ball_sums(sweeper, [sweeper.circuit.weights(form.rules(*p)) for p in points], tick)
        divisors = (arb(base) ** exponent for base, exponent in (form.divisor(*p) for p in points))
        sizes = (
            (total / divisor).abs_upper() for total, divisor in zip(sums, divisors, strict=True)
        )
        return np.array([float((size + 1).log_base(2)) for size in sizes])


def coefficient_bits(form: Form, probed: Doubles | None) -> Doubles:
    """A bound on log2 of the size of each coefficient [i, j]."""
    i, j = np.ogrid[: form.degrees[0] + 1, : form.degrees[1] + 1]
    bits = np.full((i.size, j.size), float(form.bits))
    if probed is not None:
        for x, y, value in zip(*np.log2(probes(form)), probed, strict=True):
            bits = np.minimum(bits, value - i * x - j * y)
    return bits + _ROUNDING_BITS
