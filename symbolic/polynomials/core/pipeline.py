"""The one pipeline: reduce, plan, run, assemble and check."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Unpack

import networkx as nx

from graphs.runtime import start_up
from graphs.runtime.errors import InputError
from symbolic.algebra.exact import Rational, to_fraction
from symbolic.algebra.presented import presented
from symbolic.engines.plan import Part, Plan
from symbolic.engines.planner import plan_piece, run_piece
from symbolic.engines.resources import Options, Resources
from symbolic.polynomials.core.definition import Request, Route
from symbolic.polynomials.core.multigraph import Multigraph

_WORTH_COMPARING = 0.3  # seconds


@dataclass(frozen=True)
class Planned:
    """A route, with an engine chosen for each piece."""

    route: Route
    parts: list[Part]
    plan: Plan
    resources: Resources

    def run(self) -> Any:
        """The result. A job that cannot fit raises `TooLargeError` at once."""
        self.plan.require_feasible()
        started, pairs = time.perf_counter(), zip(self.route.pieces, self.parts, strict=True)
        found = [run_piece(piece, part, self.resources) for piece, part in pairs]
        if self.resources.engine == "auto":
            start_up.count_plain_python(time.perf_counter() - started)
        return self.route.assemble(found)


def plan_route(graph: Multigraph, route: Route, resources: Resources, **among: Any) -> Planned:
    """Choose an engine for each piece."""
    parts, shown, left = [], [], resources
    for piece in route.pieces:
        parts.append(part := plan_piece(piece, left, **among))
        if len(piece) > 2:
            spared = left.start_up - part.seconds if part.engine == "rewriting" else 0
            left = replace(left, start_up=max(spared, 0))
            shown.append(replace(part, order=tuple(piece.labels[v] for v in part.order)))
    plan = Plan(graph.size, graph.edge_count, tuple(shown), resources.memory, route.result_bytes)
    return Planned(route, parts, plan, resources)


def planned(graph: nx.Graph, request: Request, resources: Resources) -> Planned:
    """The quickest route, unless a checkpoint holds work along another."""
    multigraph, found, refusals = Multigraph(graph), list[Planned](), []
    routes = request.definition.routes(multigraph, request)
    if resources.checkpoint:
        listed = list(routes)
        begun = [route for route in listed if _is_begun(route, resources)]
        routes = iter(begun or listed)
    for route in routes:
        if route.superseded and not _is_begun(route, resources):
            continue
        try:
            found.append(candidate := plan_route(multigraph, route, resources))
        except InputError as error:  # the engine that was asked for may suit another route
            refusals.append(error)
            continue
        if not candidate.plan.obstacle:
            if candidate.plan.seconds < _WORTH_COMPARING:
                break
            resources = replace(resources, patience=min(candidate.plan.seconds, resources.patience))
    if not found:
        raise refusals[0]
    return min(found, key=lambda each: (bool(each.plan.obstacle), each.plan.seconds))


def _is_begun(route: Route, resources: Resources) -> bool:
    parts = (resources.for_part((*piece.identity, piece.form)) for piece in route.pieces)
    return any(part.checkpoint and part.checkpoint.names("") for part in parts)


def compute(graph: nx.Graph, request: Request, options: Options) -> Any:
    """A flint polynomial in the free variables, or a number if there are none."""
    result = planned(graph, request, Resources.of(options, graph)).run()
    return presented(result, *request.variables)


def plan_polynomial(
    graph: nx.Graph,
    polynomial: str = "chromatic",
    /,
    *,
    fixed: Mapping[str, Rational] | None = None,
    **options: Unpack[Options],
) -> Plan:
    """Predict what a polynomial would cost, without computing it.

    Args:
        graph: Any undirected networkx graph.
        polynomial: The name of its command, such as "chromatic" or "tutte".
        fixed: Values for some of its variables, such as {"q": 3}.
        **options: See `Options`.

    Returns:
        The engines and orders that would be used, with predicted terms, memory and time.

    Raises:
        InputError: If the polynomial is unknown, or the graph is directed.

    Example:
        >>> plan_polynomial(nx.petersen_graph(), "tutte").obstacle is None
        True
    """
    point = {name: to_fraction(value, name) for name, value in (fixed or {}).items()}
    return planned(graph, Request(polynomial, point), Resources.of(options)).plan
