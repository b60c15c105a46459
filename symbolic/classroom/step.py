"""One vertex of a derivation."""

from dataclasses import dataclass

from symbolic.classroom.expression import DeltaExpression


@dataclass(frozen=True)
class DerivationStep:
    """What was left of the last step, times `factors`, is `expansion`; its sum is `result`.

    `alone` is what Σ 1 gives. `dropped` is the part of the result that the forward check removes,
    and `frontier` lists the later spins that have an earlier neighbour.
    """

    spin: int
    factors: tuple[DeltaExpression, ...]
    expansion: DeltaExpression
    alone: DeltaExpression
    result: DeltaExpression
    dropped: DeltaExpression
    frontier: tuple[int, ...]
