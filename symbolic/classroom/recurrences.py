"""What deletion and contraction do to each polynomial, and the graphs at which they stop."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from flint import fmpz_poly

from symbolic.algebra.coefficients import XY
from symbolic.algebra.presented import presented

Q, P = (presented(fmpz_poly([0, 1]), variable) for variable in "qp")
X, Y = map(presented, XY.gens())


class Shape(NamedTuple):
    """The counts by which a graph with a known formula is recognised."""

    vertices: int
    edges: int
    loops: int
    bridges: int
    components: int
    is_cycle: bool
    is_complete: bool

    @property
    def is_forest(self) -> bool:
        """Apart from its loops."""
        return self.edges == self.loops + self.bridges

    @property
    def is_bundle(self) -> bool:
        return self.vertices == 2 and not self.loops and self.edges > 1


class Known(NamedTuple):
    """A kind of graph, its formula as a textbook would write it, and the value of that."""

    kind: str
    formula: str
    value: Any


@dataclass(frozen=True)
class ContractionRules:
    """f(G) = deleted·f(G − e) + contracted·f(G/e), for an edge that is no loop and no bridge.

    Deleting a loop, contracting a bridge and removing a lone vertex each give one factor. `reason`
    says why the recurrence holds.
    """

    deleted: Any
    contracted: Any
    loop: Any
    bridge: Any
    lone_vertex: Any
    known: Callable[[Shape], Known | None]
    reason: str
    ignores_parallels: bool = False


def _power(base: str, exponent: int) -> str:
    return "" if exponent == 0 else base if exponent == 1 else f"{base}^{exponent}"


def _forest(shape: Shape, formula: str, value: Any) -> Known:
    kind = "no edges" if not shape.edges else "tree" if shape.components == 1 else "forest"
    if shape.loops:
        kind = "bridges and loops" if shape.bridges else "only loops"
    return Known(kind, formula or "1", value)


def _chromatic(shape: Shape) -> Known | None:
    n, m, parts = shape.vertices, shape.edges, shape.components
    if shape.loops:
        return Known("has a loop", "0", 0 * Q)
    if shape.is_forest:
        return _forest(shape, _power("q", parts) + _power("(q - 1)", m), Q**parts * (Q - 1) ** m)
    if shape.is_complete:
        formula = "q" + "".join(f"(q - {k})" for k in range(1, n))
        return Known("complete", formula, math.prod(Q - k for k in range(n)))
    if shape.is_cycle:
        formula = f"(q - 1)^{n} {'-' if n % 2 else '+'} (q - 1)"
        return Known("cycle", formula, (Q - 1) ** n + (-1) ** n * (Q - 1))
    return None


def _tutte(shape: Shape) -> Known | None:
    if shape.is_forest:
        formula = _power("x", shape.bridges) + _power("y", shape.loops)
        return _forest(shape, formula, X**shape.bridges * Y**shape.loops)
    powers = range(shape.edges - 1, 0, -1)
    if shape.is_cycle:
        formula = " + ".join([*(_power("x", k) for k in powers), "y"])
        return Known("cycle", formula, sum(X**k for k in powers) + Y)
    if shape.is_bundle:
        formula = " + ".join(["x", *(_power("y", k) for k in powers)])
        return Known("parallel edges", formula, X + sum(Y**k for k in powers))
    return None


def _flow(shape: Shape) -> Known | None:
    if shape.bridges:
        return Known("has a bridge", "0", 0 * Q)
    if shape.is_forest:
        formula = "q - 1" if shape.loops == 1 else _power("(q - 1)", shape.loops)
        return _forest(shape, formula, (Q - 1) ** shape.loops)
    return Known("cycle", "q - 1", Q - 1) if shape.is_cycle else None


def _reliability(shape: Shape) -> Known | None:
    m = shape.edges
    if shape.components > 1:
        return Known("disconnected", "0", 0 * P)
    if shape.is_forest:
        return _forest(shape, _power("p", shape.bridges), P**shape.bridges)
    if shape.is_cycle:
        formula = f"p^{m} + {m}p^{m - 1}(1 - p)"
        return Known("cycle", formula, P**m + m * P ** (m - 1) * (1 - P))
    if shape.is_bundle:
        return Known("parallel edges", f"1 - (1 - p)^{m}", 1 - (1 - P) ** m)
    return None


RECURRENCES = {
    "chromatic": ContractionRules(
        deleted=Q**0,
        contracted=-(Q**0),
        loop=0 * Q,
        bridge=Q - 1,
        lone_vertex=Q,
        known=_chromatic,
        reason="Without the edge, its ends may have any colours. Take away the colourings in "
        "which they have the same one, which are those of the contracted graph.",
        ignores_parallels=True,
    ),
    "tutte": ContractionRules(
        deleted=X**0,
        contracted=X**0,
        loop=Y,
        bridge=X,
        lone_vertex=X**0,
        known=_tutte,
        reason="The polynomial is a sum over all sets of edges. The sets without the edge belong "
        "to the deleted graph, and those with it to the contracted one.",
    ),
    "flow": ContractionRules(
        deleted=-(Q**0),
        contracted=Q**0,
        loop=Q - 1,
        bridge=0 * Q,
        lone_vertex=Q**0,
        known=_flow,
        reason="A flow on the contracted graph fixes what the edge must carry. Take away the flows "
        "in which that is zero, which are those of the deleted graph.",
    ),
    "reliability": ContractionRules(
        deleted=1 - P,
        contracted=P,
        loop=P**0,
        bridge=P,
        lone_vertex=0 * P,
        known=_reliability,
        reason="Either the edge fails, and is as good as deleted, or it works, and its ends are "
        "as good as one vertex.",
    ),
}
