"""The reliability of a network whose probabilities are given."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Unpack

import networkx as nx

from symbolic.algebra.exact import Rational, to_fraction
from symbolic.engines.resources import Options, Resources
from symbolic.networks.digits import Reliability, to_digits
from symbolic.polynomials.core.definition import Request
from symbolic.polynomials.core.pipeline import compute
from symbolic.polynomials.reliability import (
    Terminals,
    probabilities,
    request_for,
    vertex_probabilities,
)


def value_request(
    graph: nx.Graph, p: Any, terminals: Terminals, vertex_p: Rational | str | None
) -> Request:
    """The arguments of the functions here, checked."""
    probabilities(graph, p)
    fixed = {"p": p if isinstance(p, str | tuple) else to_fraction(p, "a probability")}
    return request_for(fixed, terminals, vertex_chances=vertex_probabilities(graph, vertex_p))


def reliability_value(
    graph: nx.Graph,
    p: Rational | str,
    /,
    *,
    terminals: Terminals = None,
    vertex_p: Rational | str | None = None,
    digits: int | None = None,
    **options: Unpack[Options],
) -> Any:
    """The chance that the terminals all work, and are joined through working vertices and edges.

    Args:
        graph: Any undirected networkx graph.
        p: The probability that an edge works, or the name of the edge attribute that holds it.
        terminals: The vertices that must be joined. By default, all.
        vertex_p: The same as `p`, for vertices. By default they never fail.
        digits: Work in floating point, and prove so many significant digits.
        **options: See `Options`.

    Returns:
        An exact `Fraction`; or, with `digits`, a flint `arb`, which `float` accepts.

    Raises:
        InputError: If a probability is missing or not from 0 to 1, or a terminal is no vertex.
        TooLargeError: If the network is too wide.

    Example:
        >>> reliability_value(nx.cycle_graph(3), 0.9)
        Fraction(243, 250)
        >>> float(reliability_value(nx.cycle_graph(3), 0.9, digits=12))
        0.972
    """
    request = value_request(graph, p, terminals, vertex_p)
    if digits is None:
        return compute(graph, request, options)
    return to_digits(graph, [request], digits, Resources.of(options, graph))[0].reliability


def failure_probability(
    graph: nx.Graph,
    failure: Rational | str,
    /,
    *,
    terminals: Terminals = None,
    vertex_failure: Rational | str | None = None,
    digits: int | None = None,
    **options: Unpack[Options],
) -> Any:
    """1 − reliability, from the probabilities of *failing*. It keeps its digits, however small.

    Args:
        graph: Any undirected networkx graph.
        failure: The probability that an edge fails, or the edge attribute that holds it.
        terminals: The vertices that must be joined. By default, all.
        vertex_failure: The same as `failure`, for vertices. By default they never fail.
        digits: Work in floating point, and prove so many significant digits.
        **options: See `Options`.

    Returns:
        An exact `Fraction`; or, with `digits`, a flint `arb`.

    Raises:
        InputError: If a probability is missing or not from 0 to 1, or a terminal is no vertex.
        TooLargeError: If the network is too wide.

    Example:
        >>> float(failure_probability(nx.cycle_graph(3), 1e-30))
        3e-60
    """
    request = failure_request(graph, failure, terminals, vertex_failure)
    if digits is None:
        return 1 - compute(graph, request, options)
    return to_digits(graph, [request], digits, Resources.of(options, graph))[0].failure_probability


def failure_request(
    graph: nx.Graph, failure: Any, terminals: Terminals, vertex_failure: Rational | str | None
) -> Request:
    """Like `value_request`, from the chances of failing."""
    working: Any = tuple(1 - chance for chance in probabilities(graph, failure))
    if not isinstance(failure, str):
        working = 1 - to_fraction(failure, "a probability")
    chances = {}
    if vertex_failure is not None:
        failing = vertex_probabilities(graph, vertex_failure)
        chances = {v: 1 - failing.get(v, Fraction(1)) for v in graph if failing.get(v, 1)}
    return request_for({"p": working}, terminals, vertex_chances=chances)


def reliability_curve(
    graph: nx.Graph,
    ps: Iterable[Rational],
    /,
    *,
    terminals: Terminals = None,
    vertex_p: Rational | str | None = None,
    digits: int = 12,
    **options: Unpack[Options],
) -> list[Reliability]:
    """The reliability at many probabilities, for little more than the cost of one.

    Args:
        graph: Any undirected networkx graph.
        ps: Probabilities that an edge works.
        terminals: The vertices that must be joined. By default, all.
        vertex_p: The probability that a vertex works, or the attribute that holds it.
        digits: The significant digits to prove, of both probabilities.
        **options: See `Options`.

    Returns:
        For each p, the balls `reliability` and `failure_probability`.

    Raises:
        InputError: If a probability is not from 0 to 1, or a terminal is no vertex.
        TooLargeError: If the network is too wide.

    Example:
        >>> [float(r.failure_probability) for r in reliability_curve(nx.path_graph(3), [0.5, 0.9])]
        [0.75, 0.19]
    """
    ends = None if terminals is None else tuple(terminals)
    requests = [value_request(graph, to_fraction(p, "a probability"), ends, vertex_p) for p in ps]
    return to_digits(graph, requests, digits, Resources.of(options, graph)) if requests else []
