"""Exact counts of states by their spins of the first colour, which a field favours."""

from collections import Counter
from typing import Any, Unpack

import networkx as nx
from flint import fmpq_poly, fmpz, fmpz_mpoly

from graphs.runtime.errors import CheckError
from symbolic.algebra.bases import product
from symbolic.algebra.coefficients import coefficients_of, univariate
from symbolic.algebra.exact import Rational
from symbolic.algebra.presented import presented
from symbolic.engines.resources import Options, Resources
from symbolic.magnets.model import whole_q
from symbolic.polynomials.core.blocks import spin_route
from symbolic.polynomials.core.multigraph import Multigraph, edge_values
from symbolic.polynomials.core.pipeline import plan_route


def _with_ghost(graph: nx.Graph, q: int, kinds: list[Any], options: Options) -> fmpz_mpoly:
    """The sum over all states, with x for each spin that equals one more spin, which is held."""
    numbers = Multigraph(graph).number
    haunted = nx.empty_graph(len(graph) + 1, nx.MultiGraph)
    pairs = zip(graph.edges(), kinds, strict=True)
    haunted.add_edges_from((numbers[u], numbers[v], {"kind": kind}) for (u, v), kind in pairs)
    haunted.add_edges_from((vertex, len(graph), {"kind": "x"}) for vertex in range(len(graph)))
    multigraph = Multigraph(haunted).with_values(kind for *_, kind in haunted.edges(data="kind"))
    return plan_route(multigraph, spin_route(multigraph, q), Resources.of(options, graph)).run()


def joint_density(
    graph: nx.Graph, q: int, /, **options: Unpack[Options]
) -> dict[tuple[int, int], int]:
    """The numbers of states, by their edges with equal ends and their spins of the first colour.

    Args:
        graph: Any undirected networkx graph.
        q: The number of colours.
        **options: See `Options`.

    Returns:
        The count for each (equal pairs, spins of the first colour) that occurs, in order.

    Raises:
        InputError: If q is not a whole number.
        TooLargeError: If the graph is too wide.

    Example:
        >>> joint_density(nx.path_graph(2), 2)
        {(0, 1): 2, (1, 0): 1, (1, 2): 1}
    """
    q, size = whole_q(q), len(graph)
    found = coefficients_of(_with_ghost(graph, q, ["y"] * graph.number_of_edges(), options))
    by_spins = Counter[int]()
    for (spins, _), count in found.items():
        by_spins[spins] += count
    if any(by_spins[m] != fmpz.bin_uiui(size, m) * (q - 1) ** (size - m) for m in range(size + 1)):
        raise CheckError("the joint density does not count every state once")
    return dict(sorted(((pairs, spins), int(count)) for (spins, pairs), count in found.items()))


def field_polynomial(
    graph: nx.Graph, q: int, v: Rational | str, /, **options: Unpack[Options]
) -> Any:
    """Z as a polynomial in z = exp(H/T), whose zeros are those of Lee and Yang.

    Args:
        graph: Any undirected networkx graph.
        q: The number of colours.
        v: exp(J/T) − 1, or the name of the edge attribute that holds it.
        **options: See `Options`.

    Returns:
        An fmpq_poly. The coefficient of z^m sums the states with m spins of the first colour.

    Raises:
        InputError: If q is not a whole number, or an edge has no v.
        TooLargeError: If the graph is too wide.

    Example:
        >>> field_polynomial(nx.path_graph(2), 2, 2)
        3*z^2 + 2*z + 3
    """
    weights = [1 + value for value in edge_values(graph, v, "v")]
    kinds = [(weight.denominator, weight.numerator) for weight in weights]
    found = univariate(coefficients_of(_with_ghost(graph, whole_q(q), kinds, options)))
    if found[len(graph)] != product((fmpz(equal) for _, equal in kinds), fmpz(1)):
        raise CheckError("the state with every spin of the first colour has the wrong weight")
    return presented(fmpq_poly(found) / product((fmpz(scale) for scale, _ in kinds), fmpz(1)), "z")
