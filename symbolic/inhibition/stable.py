"""Whether the synchronous iteration converges for every stimulus: exactly if r(D⁻¹A) < 1."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from symbolic.inhibition.field import Field
from symbolic.inhibition.system import ZERO, Rationals, System, Vector, fractions, solved

_SMALL = 40  # beyond this, floating point proposes a certificate, which is short and quick


@dataclass(frozen=True)
class Stability:
    """Whether iterating a field's equations converges for every stimulus, with the proof.

    Attributes:
        stable: The verdict.
        vector: With B = D⁻¹A, a v > 0 with Bv < v if `stable`, or else a v ≥ 0, v ≠ 0 with Bv ≥ v.
        stimulus: For an unstable field, a stimulus at which the iteration never settles.
        cycle: The two responses between which it jumps. With thresholds of pairs it may swing
            further than between these.
    """

    stable: bool
    vector: Vector
    stimulus: Vector | None = None
    cycle: tuple[Vector, Vector] | None = None


def stability(field: Field) -> Stability:
    """Decide exactly whether iterating the equations converges for every stimulus.

    Args:
        field: The neurons and their couplings.

    Returns:
        The verdict, with a certificate either way.

    Example:
        >>> from symbolic.inhibition import chain
        >>> stability(chain(3, 0.7)).stable, stability(chain(3, 0.71)).stable
        (True, False)
    """
    system = field._system
    if shrunk := shrinking_vector(system):
        return Stability(True, fractions(shrunk))
    v = _growing_vector(system)
    top = [breaks[-1] if breaks else ZERO for breaks in system.breaks]
    high = [s + each for s, each in zip(top, v, strict=True)]
    x = [y + held for y, held in zip(high, system.inhibition(top), strict=True)]
    low = [y - held for y, held in zip(x, system.inhibition(high), strict=True)]
    cycle = field._response(low), field._response(high)
    return Stability(False, fractions(v), field._general_stimulus(x), cycle)


def shrinking_vector(system: System) -> Rationals | None:
    """A v > 0 with Av < v, if there is one."""
    if system.size > _SMALL and (guess := _guess(system)):
        if all(0 <= image < each for image, each in zip(system.times(guess), guess, strict=True)):
            return guess
        if _grown(system, guess):
            return None
    return _on_block(system, system.size)


def _on_block(system: System, size: int) -> Rationals | None:
    """(E − A)⁻¹𝟙 for a leading block, if that is positive, as it is exactly when r < 1."""
    v = solved(system.shifted(-1, size), [fmpq(1)] * size)
    return v if v is not None and all(each > 0 for each in v) else None


def _guess(system: System) -> Rationals | None:
    """About 4(E − A)⁻¹𝟙, in multiples of 1/1024."""
    if system.rounded is None:
        return None
    try:
        v = np.linalg.solve(np.eye(system.size) - system.rounded[0], np.ones(system.size))
    except np.linalg.LinAlgError:
        return None
    return [fmpq(round(4096 * each), 1024) for each in v] if (abs(v) < 1e200).all() else None


def _grown(system: System, guess: Rationals) -> Rationals | None:
    """If (E − A)v > 0 but v has negative entries, those make a vector that A does not shrink."""
    v = [max(-each, ZERO) for each in guess]
    grows = all(image >= each for image, each in zip(system.times(v), v, strict=True))
    return v if grows and any(v) else None


def _growing_vector(system: System) -> Rationals:
    if system.size > _SMALL and (guess := _guess(system)) and (v := _grown(system, guess)):
        return v
    # The largest stable leading block, with the next neuron's column as its stimulus.
    sizes = range(1, system.size)
    stable = bisect_left(sizes, True, key=lambda size: _on_block(system, size) is None)
    column = system.times([fmpq(int(j == stable)) for j in range(system.size)])[:stable]
    head = solved(system.shifted(-1, stable), column) or []
    return [*head, fmpq(1), *[ZERO] * (system.size - stable - 1)]
