"""How much each edge matters to a network's reliability."""

from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any, NamedTuple, Unpack

import networkx as nx
from flint import arb, ctx

from graphs.runtime.errors import InputError
from symbolic.algebra.exact import Rational, to_flint
from symbolic.algebra.tape import Traced, value_of
from symbolic.engines.network import Element
from symbolic.engines.resources import Options, Resources
from symbolic.networks.digits import Reliability, bits_for, certainty, rounded
from symbolic.networks.sums import FIRST_PRECISION, NetworkSums, factor_of
from symbolic.networks.values import value_request
from symbolic.polynomials.core.definition import Request
from symbolic.polynomials.core.multigraph import Multigraph
from symbolic.polynomials.reliability import Terminals, connects, numbered_terminals, probabilities

_FEW_MOVES = 1e5  # up to here, a pass over flint's balls is quick
_NEGLIGIBLE_BITS = 10, 1000  # below the largest derivative: in a large network, and in a small one


class EdgeImportance(NamedTuple):
    """Birnbaum's measure ∂R/∂p, and the criticality (1 − p)·(∂R/∂p)/(1 − R), of one edge.

    The criticality is the chance that, when the network has failed, repairing this edge mends it.
    """

    source: Hashable
    target: Hashable
    name: Hashable | None
    birnbaum: arb
    criticality: arb


def edge_importance(
    graph: nx.Graph,
    p: Rational | str,
    /,
    *,
    terminals: Terminals = None,
    vertex_p: Rational | str | None = None,
    digits: int = 12,
    **options: Unpack[Options],
) -> list[EdgeImportance]:
    """The importance of every edge, from one pass backwards through the sum.

    Args:
        graph: Any undirected networkx graph. An edge's attribute "name" is passed on.
        p: The probability that an edge works, or the name of the edge attribute that holds it.
        terminals: The vertices that must be joined. By default, all.
        vertex_p: The same as `p`, for vertices. By default they never fail.
        digits: The significant digits to prove. In a large network, a measure that is below a
            thousandth of the largest one may have fewer; its ball says how many.
        **options: See `Options`.

    Returns:
        A record of flint balls for each edge, the most critical first.

    Raises:
        InputError: If a probability is missing or not from 0 to 1, or a terminal is no vertex.
        TooLargeError: If the network is too wide.

    Example:
        >>> worst, *_ = edge_importance(nx.lollipop_graph(3, 1), 0.9)
        >>> worst.source, worst.target, float(worst.birnbaum)
        (2, 3, 0.972)
    """
    request = value_request(graph, p, terminals, vertex_p)
    return importance(graph, request, digits, Resources.of(options, graph))[1]


def importance(
    graph: nx.Graph, request: Request, digits: int, resources: Resources
) -> tuple[Reliability, list[EdgeImportance]]:
    """The reliability comes with them."""
    bits, multigraph = bits_for(digits), Multigraph(graph)
    if resources.engine == "dense":
        raise InputError("the dense engine cannot tell the edges apart")
    chances, sure = probabilities(graph, request.fixed["p"]), certainty(multigraph, request)
    total, derivatives = _derivatives(multigraph, request, chances, sure, bits, resources)
    edges = zip(graph.edges(data="name"), chances, derivatives, strict=True)
    with ctx.workprec(bits + FIRST_PRECISION):
        per_failure = 0 if sure == 1 else 1 / total.failure_probability
        found = [
            EdgeImportance(u, v, name, d, d * to_flint(1 - p) * per_failure)
            for (u, v, name), p, d in edges
        ]
    with ctx.workprec(
        bits // 2 + 10
    ):  # so that equal edges keep their order, whatever the rounding
        found.sort(key=lambda edge: ((-edge.criticality * 1).mid(), (-edge.birnbaum * 1).mid()))
    return total, found


def _derivatives(
    graph: Multigraph,
    request: Request,
    chances: list[Fraction],
    sure: Fraction | None,
    bits: int,
    resources: Resources,
) -> tuple[Reliability, list[arb]]:
    ends = numbered_terminals(graph, request.terminals)
    if not connects(graph, ends):
        return rounded(Fraction(0), bits), [arb(0)] * len(chances)
    edges = [("edge", index) for index in range(len(chances))]
    sums = NetworkSums(graph, edges, request.vertex_chances, ends, 1, resources, backwards=True)
    precision = FIRST_PRECISION
    while True:
        with ctx.workprec(precision):
            tape: list[Traced] = []
            point = {
                edge: [Traced(x, tape) for x in factor_of(p)]
                for edge, p in zip(edges, chances, strict=True)
            }
            (total,) = sums.at([point], lambda *circuit, tape=tape: _traced_sum(tape, *circuit))
            Traced(value := arb(value_of(total)), tape, [(total, 1)]).pass_back()
            derivatives = [arb(works.gain - fails.gain) for fails, works in point.values()]
            result = Reliability(value, 1 - value) if sure is None else rounded(sure, bits)
            floor = max((d.abs_lower() for d in derivatives), default=arb(0))
            if floor.is_zero():  # every derivative may be 0
                floor = arb(1) if sure is not None else value.min(1 - value).abs_lower()
            floor *= arb((1, -_NEGLIGIBLE_BITS[sums.moves < _FEW_MOVES]))
            settled = (d.rad() * arb((1, bits)) <= d.abs_lower().max(floor) for d in derivatives)
            if min(ball.rel_accuracy_bits() for ball in result) >= bits and all(settled):
                return result, derivatives
        precision *= 4


def _traced_sum(
    tape: list[Traced], sweeper: Any, inputs: list[list[Element]], tick: Callable[[float], None]
) -> list[Traced]:
    from symbolic.engines.circuits.adjoint import gradient

    (weights,) = inputs
    total, gains = gradient(sweeper, list(map(value_of, weights)), tick)
    return [Traced(total, tape, zip(weights, gains, strict=True))]
