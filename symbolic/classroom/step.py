"""The steps of the two kinds of derivation."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

from symbolic.classroom.expression import DeltaExpression

Ends = tuple[Hashable, Hashable]


@dataclass(frozen=True)
class DerivationStep:
    """What was left of the last step, times `factors`, is `expansion`; its sum is `result`.

    `alone` is what Σ 1 gives. `dropped` is the part of the result that the forward check removes,
    and `frontier` lists the later spins that have an earlier neighbour. Each factor belongs to the
    edge from this spin to one of the `partners`.
    """

    spin: int
    factors: tuple[DeltaExpression, ...]
    expansion: DeltaExpression
    alone: DeltaExpression
    result: DeltaExpression
    dropped: DeltaExpression
    frontier: tuple[int, ...]
    partners: tuple[int, ...] = ()


class Branch(NamedTuple):
    """The `action` leads to the graph of this `number`, whose polynomial counts `weight` times."""

    action: str
    weight: Any
    number: int


@dataclass(frozen=True)
class ContractionStep:
    """One graph in a tree of deletions and contractions. The first has the number 1.

    The `rule` is applied to the edges `chosen`, and `polynomial` is the weighted sum over the
    `branches`. A graph with none has a known `formula`, such as "q(q - 1)^3".
    """

    number: int
    vertices: tuple[Hashable, ...]
    edges: tuple[Ends, ...]
    rule: str
    chosen: tuple[Ends, ...]
    branches: tuple[Branch, ...]
    formula: str | None
    polynomial: Any
