"""One of the five polynomials with some variables fixed, for commands that serve them all."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import networkx as nx
from flint import fmpq

import symbolic
from graphs.runtime.errors import InputError
from symbolic.algebra.coefficients import substituted
from symbolic.algebra.exact import simplest
from symbolic.resources import Options

VARIABLES = {
    "chromatic": ("q",),
    "flow": ("q",),
    "reliability": ("p",),
    "tutte": ("x", "y"),
    "potts": ("q", "v"),
}


@dataclass(frozen=True)
class Question:
    """`fixed` gives variables a number or, for v and p, the name of an edge attribute."""

    polynomial: str
    fixed: Mapping[str, Fraction | str] = field(default_factory=dict)
    terminals: tuple[Hashable, ...] | None = None

    def __post_init__(self) -> None:
        if self.polynomial not in VARIABLES:
            names = ", ".join(VARIABLES)
            raise InputError(f"unknown polynomial {self.polynomial!r}; choose from {names}")
        if foreign := self.fixed.keys() - set(VARIABLES[self.polynomial]):
            raise InputError(f"the {self.polynomial} polynomial has no variable {min(foreign)}")
        if self.terminals is not None and self.polynomial != "reliability":
            raise InputError("only reliability has terminals")

    @property
    def variables(self) -> tuple[str, ...]:
        """Those that are left free."""
        return tuple(name for name in VARIABLES[self.polynomial] if name not in self.fixed)

    def answer(self, graph: nx.Graph, options: Options) -> Any:
        """A flint polynomial in the free variables, or a number if there are none."""
        fixed: dict[str, Any] = dict(self.fixed)
        match self.polynomial, bool(fixed):
            case "chromatic", False:
                return symbolic.chromatic_polynomial(graph, **options)
            case "chromatic", True:
                return symbolic.chromatic_value(graph, fixed["q"], **options)
            case "flow", _:
                flow = symbolic.flow_polynomial(graph, **options)
                return simplest(flow(fmpq(*fixed["q"].as_integer_ratio()))) if fixed else flow
            case "reliability", False:
                return symbolic.reliability_polynomial(graph, terminals=self.terminals, **options)
            case "reliability", True:
                p = fixed["p"]
                return symbolic.reliability_value(graph, p, terminals=self.terminals, **options)
            case "potts", _:
                q, v = fixed.get("q"), fixed.get("v")
                return symbolic.potts_partition_function(graph, q=q, v=v, **options)
        return specialised(symbolic.tutte_polynomial(graph, **options), fixed)


def specialised(polynomial: Any, fixed: Mapping[str, Fraction]) -> Any:
    """A polynomial in two variables with none, one or both of them fixed."""
    if not fixed:
        return polynomial
    result = substituted(polynomial, fixed)
    return simplest(result[0]) if len(fixed) == 2 else result
