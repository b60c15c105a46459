"""Reliabilities to so many significant digits, with the precision raised until they are proved."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import networkx as nx
from flint import arb, ctx

from graphs.adjacency import shuffled
from graphs.runtime.errors import CheckError, InputError
from symbolic.algebra.exact import to_flint
from symbolic.engines.plan import Plan
from symbolic.engines.resources import Options, Resources
from symbolic.networks.sums import FIRST_PRECISION, NetworkSums, factor_of
from symbolic.polynomials.core.definition import Request
from symbolic.polynomials.core.multigraph import Multigraph
from symbolic.polynomials.core.pipeline import Planned, planned
from symbolic.polynomials.reliability import connects, numbered_terminals, probabilities

MOST_DIGITS = 10_000
_GUARD_BITS = 10
_FLINT_BITS = 30_000  # an exact value with fewer bits costs less than a sweep over flint's balls
_WORTH_COMPARING = 1.0  # seconds
_EVERY_EDGE = "p"


class Reliability(NamedTuple):
    """The chances that a network works and that it fails, as balls that hold the exact values."""

    reliability: arb
    failure_probability: arb


def bits_for(digits: int) -> int:
    if not (isinstance(digits, int) and 1 <= digits <= MOST_DIGITS):
        raise InputError(f"digits is a whole number from 1 to {MOST_DIGITS}, not {digits!r}")
    return math.ceil(digits * math.log2(10)) + _GUARD_BITS


def rounded(value: Fraction, bits: int) -> Reliability:
    with ctx.workprec(max(bits + _GUARD_BITS, FIRST_PRECISION)):
        return Reliability(*factor_of(value)[::-1])


def certainty(graph: Multigraph, request: Request) -> Fraction | None:
    """0 or 1, if the reliability is exactly that. No ball could prove it."""
    edges = zip(graph.source.edges(), probabilities(graph.source, request.fixed["p"]), strict=True)
    chances, listed = request.vertex_chances, list(edges)
    terminals = set(graph.labels if request.terminals is None else request.terminals)

    def joined(usable: Any) -> bool:
        left = nx.Graph(edge for edge, chance in listed if usable(chance))
        left.add_nodes_from(graph.labels)
        left.remove_nodes_from(v for v, chance in chances.items() if not usable(chance))
        return not terminals or any(terminals <= part for part in nx.connected_components(left))

    if not joined(lambda chance: chance > 0):
        return Fraction(0)
    return Fraction(1) if joined(lambda chance: chance == 1) else None


def planned_sums(
    graph: Multigraph, requests: Sequence[Request], resources: Resources
) -> NetworkSums:
    """The requests differ only in a p that is the same for every edge."""
    first, count = requests[0], len(requests)
    edges: Any = [_EVERY_EDGE] * graph.edge_count
    if not isinstance(first.fixed["p"], Fraction):
        edges = probabilities(graph.source, first.fixed["p"])
    ends = numbered_terminals(graph, first.terminals)
    return NetworkSums(graph, edges, first.vertex_chances, ends, count, resources)


def plan_digits(graph: nx.Graph, request: Request, resources: Resources) -> Plan:
    return planned_sums(Multigraph(graph), [request], resources).plan


def to_digits(
    graph: nx.Graph, requests: Sequence[Request], digits: int, resources: Resources
) -> list[Reliability]:
    """One result for each request, as in `planned_sums`."""
    bits, multigraph, found = bits_for(digits), Multigraph(graph), dict[int, Reliability]()
    connected = connects(multigraph, numbered_terminals(multigraph, requests[0].terminals))
    for number, request in enumerate(requests):
        p = request.fixed["p"]
        ordinary = connected and isinstance(p, Fraction) and 0 < p < 1 and request.terminals is None
        if (
            not (ordinary and len(graph) > 1)
            and (sure := certainty(multigraph, request)) is not None
        ):
            found[number] = rounded(sure, bits)
    if waiting := {n: request for n, request in enumerate(requests) if n not in found}:
        found |= _uncertain(multigraph, waiting, bits, resources)
    return [found[number] for number in range(len(requests))]


def confirm_digits(
    graph: nx.Graph,
    requests: Sequence[Request],
    found: Sequence[Reliability],
    digits: int,
    options: Options,
) -> str:
    """Check the balls by another route, and say how."""
    resources = Resources.of(options | Options(checkpoint=None, executor=None, engine="auto"))
    again = to_digits(shuffled(graph), requests, digits, resources)
    if not all(all(map(arb.overlaps, *pair)) for pair in zip(found, again, strict=True)):
        raise CheckError("the same graph, with its vertices shuffled, gave another reliability")
    return "the reliability, computed again with the vertices shuffled"


def _uncertain(
    graph: Multigraph, waiting: dict[int, Request], bits: int, resources: Resources
) -> dict[int, Reliability]:
    if resources.engine == "dense":
        return {
            n: rounded(planned(graph.source, r, resources).run(), bits) for n, r in waiting.items()
        }
    sums, found = planned_sums(graph, list(waiting.values()), resources), {}
    if whole := _quicker_polynomial(graph, next(iter(waiting.values())), sums.plan, resources):
        polynomial = whole.run()
        return {n: rounded(polynomial(to_flint(r.fixed["p"])), bits) for n, r in waiting.items()}
    if resources.checkpoint or resources.executor:
        warnings.warn("floating point takes one pass, here and with no checkpoint", stacklevel=2)
    precision = FIRST_PRECISION
    while waiting:
        if precision >= bits + 4 * _GUARD_BITS:
            with ctx.workprec(precision):
                points = [r.fixed["p"] for r in waiting.values()]
                factors = [
                    {_EVERY_EDGE: factor_of(p)} if isinstance(p, Fraction) else {} for p in points
                ]
                for number, ball in zip(list(waiting), sums.at(factors, _ball_sums), strict=True):
                    if not ball.overlaps(arb(0.5, 0.5)):
                        raise CheckError("a reliability came out as no probability")
                    if min(ball.rel_accuracy_bits(), (1 - ball).rel_accuracy_bits()) >= bits:
                        found[number] = Reliability(ball, 1 - ball)
                        del waiting[number]
        for number, request in list(waiting.items()):
            if sums.moves > 1e6 and _exact_bits(graph, request) < _FLINT_BITS:
                found[number] = rounded(
                    planned(graph.source, waiting.pop(number), resources).run(), bits
                )
        precision *= 4
    return found


def _ball_sums(*arguments: Any) -> list[arb]:
    from symbolic.engines.circuits.balls import ball_sums

    return ball_sums(*arguments)


def _exact_bits(graph: Multigraph, request: Request) -> int:
    chances = *probabilities(graph.source, request.fixed["p"]), *request.vertex_chances.values()
    return sum(chance.denominator.bit_length() for chance in chances)


def _quicker_polynomial(
    graph: Multigraph, request: Request, plan: Plan, resources: Resources
) -> Planned | None:
    """For a dense graph, the whole polynomial may cost less than one value does."""
    plain = request.terminals is None and not request.vertex_chances
    if not (plain and isinstance(request.fixed["p"], Fraction) and nx.density(graph.source) > 0.2):
        return None
    seconds = math.inf if plan.obstacle else plan.seconds
    if seconds < _WORTH_COMPARING:
        return None
    whole = planned(graph.source, Request("reliability"), replace(resources, patience=seconds))
    return whole if not whole.plan.obstacle and whole.plan.seconds < seconds else None
