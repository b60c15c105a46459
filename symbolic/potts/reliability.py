"""Network reliability: the chance that edges, working independently, connect the terminals."""

import math
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any, Unpack

import networkx as nx
from flint import fmpq, fmpz, fmpz_poly

from graphs.adjacency import require_undirected
from graphs.runtime.errors import CheckError, InputError
from symbolic.algebra.bases import product
from symbolic.algebra.coefficients import univariate
from symbolic.algebra.exact import Rational, simplest, to_fraction
from symbolic.potts.blockwise import Blockwise
from symbolic.potts.multigraph import Block, Multigraph, edge_values
from symbolic.potts.partition_function import cheaper, potts_form_of
from symbolic.potts.tutte import line, tutte_blocks
from symbolic.resources import Options, Resources

Terminals = Iterable[Hashable] | None

_ONE_PLUS = fmpz_poly([1, 1])


def reliability_polynomial(
    graph: nx.Graph, /, *, terminals: Terminals = None, **options: Unpack[Options]
) -> fmpz_poly:
    """R(p), if each edge *works* with probability p. The terminals are all vertices by default.

    >>> reliability_polynomial(nx.cycle_graph(3))
    (-2)*x^3 + 3*x^2
    >>> reliability_polynomial(nx.cycle_graph(3), terminals=[0, 1])
    (-1)*x^3 + x^2 + x
    """
    return _from_counts(connected_subgraph_counts(graph, terminals=terminals, **options))


def connected_subgraph_counts(
    graph: nx.Graph, /, *, terminals: Terminals = None, **options: Unpack[Options]
) -> list[int]:
    """Entry k counts the sets of k edges that connect the terminals (by default, all vertices).

    >>> connected_subgraph_counts(nx.cycle_graph(3))
    [0, 0, 3, 1]
    """
    multigraph, resources = Multigraph(graph), Resources.of(options, graph)
    ends, edges = _numbered(multigraph, terminals), multigraph.edge_count
    if not _connected(graph, multigraph, ends):
        return [0] * (edges + 1)
    if ends is None:
        return _all_terminal_counts(tutte_blocks(multigraph, resources, x=1))
    blocks = Blockwise(multigraph, potts_form_of([(1, None)], _alone), resources, ends)
    idle = edges - sum(len(block.edges) * copies for block, copies in blocks.copies.items())
    factors = (univariate(found) ** copies for found, copies in blocks.results())
    return _checked(product(factors, _ONE_PLUS**idle), edges)


def reliability_value(
    graph: nx.Graph,
    p: Rational | str,
    /,
    *,
    terminals: Terminals = None,
    **options: Unpack[Options],
) -> Fraction:
    """The exact reliability; `p` is every edge's probability of working, or an attribute's name.

    >>> reliability_value(nx.cycle_graph(3), 0.9)
    Fraction(243, 250)
    """
    return _value(graph, probabilities(graph, p), terminals, Resources.of(options, graph))


def failure_probability(
    graph: nx.Graph,
    failure: Rational | str,
    /,
    *,
    terminals: Terminals = None,
    **options: Unpack[Options],
) -> Fraction:
    """1 − reliability, from the edges' probabilities of *failing*. Exact, however small.

    >>> float(failure_probability(nx.cycle_graph(3), 1e-30))
    3e-60
    """
    working = [1 - chance for chance in probabilities(graph, failure)]
    return 1 - _value(graph, working, terminals, Resources.of(options, graph))


def probabilities(graph: nx.Graph, given: Rational | str) -> list[Fraction]:
    """Each edge's probability."""
    require_undirected(graph)
    if not isinstance(given, str) and not 0 <= to_fraction(given, "a probability") <= 1:
        raise InputError(f"a probability is from 0 to 1, not {given}")
    values = edge_values(graph, given, "a probability")
    for (u, v), value in zip(graph.edges(), values, strict=True):
        if not 0 <= value <= 1:
            raise InputError(f"{given!r} of edge ({u}, {v}) is {value}, not from 0 to 1")
    return values


def _numbered(graph: Multigraph, terminals: Terminals) -> set[int] | None:
    """The terminals' numbers; None if every vertex is one."""
    if terminals is None:
        return None
    ends = set()
    for terminal in terminals:
        if not isinstance(terminal, Hashable) or terminal not in graph.number:
            raise InputError(f"the terminal {terminal!r} is not a vertex of the graph")
        ends.add(graph.number[terminal])
    return ends if len(ends) < graph.size else None


def _connected(graph: nx.Graph, multigraph: Multigraph, ends: set[int] | None) -> bool:
    if ends is None:
        return multigraph.components <= 1
    labels = {multigraph.labels[end] for end in ends}
    return not labels or labels <= nx.node_connected_component(graph, next(iter(labels)))


def _alone(block: Block) -> Fraction:
    """A vertex that is cut off does no harm if only the marked ones are terminals."""
    return Fraction(bool(block.terminals))


def _all_terminal_counts(blocks: Blockwise) -> list[int]:
    graph = blocks.graph
    counts = line(blocks)(_ONE_PLUS).left_shift(graph.size - graph.components)
    return _checked(counts, graph.edge_count)


def _checked(polynomial: fmpz_poly, edges: int) -> list[int]:
    counts = [int(count) for count in polynomial.coeffs()]
    # A larger set of edges is at least as likely to connect.
    growing = all(
        0 <= counts[k] * (edges - k) <= counts[k + 1] * (k + 1) for k in range(len(counts) - 1)
    )
    if len(counts) != edges + 1 or counts[-1] != 1 or not growing:
        raise CheckError("the counts of connecting subgraphs are not those of any graph")
    return counts


def _from_counts(counts: list[int]) -> fmpz_poly:
    """Σ counts[k]·p^k·(1 − p)^(M − k), which is p^M times a polynomial in 1/p − 1."""
    in_reciprocal = fmpz_poly(counts[::-1])(fmpz_poly([-1, 1]))
    return fmpz_poly([in_reciprocal[k] for k in reversed(range(len(counts)))])


def counts_of(reliability: fmpz_poly, edges: int) -> list[int]:
    """The counts by size, back from the polynomial."""
    in_reciprocal = fmpz_poly([reliability[k] for k in reversed(range(edges + 1))])(_ONE_PLUS)
    return [int(in_reciprocal[k]) for k in reversed(range(edges + 1))]


def _value(
    graph: nx.Graph, working: list[Fraction], terminals: Terminals, resources: Resources
) -> Fraction:
    multigraph = Multigraph(graph, working)
    ends, values = _numbered(multigraph, terminals), list[Any](multigraph.values)
    if not _connected(graph, multigraph, ends):
        return Fraction(0)
    form_of = potts_form_of([(p.denominator - p.numerator, p.numerator) for p in values], _alone)

    def direct() -> Blockwise:
        return Blockwise(multigraph, form_of, resources, ends)

    if len(values) == 1 and ends is None:
        blocks, is_direct = cheaper(
            direct, lambda: tutte_blocks(multigraph, resources, 1), resources
        )
        if not is_direct:
            polynomial = _from_counts(_all_terminal_counts(blocks))
            return Fraction(simplest(polynomial(fmpq(*values[0].as_integer_ratio()))))
    else:
        blocks = direct()
    top = product((fmpz(found.get((0, 0), 0)) ** n for found, n in blocks.results()), fmpz(1))
    bottom = math.prod(
        fmpz(values[kind].denominator) ** copies
        for block, copies in blocks.copies.items()
        for _, _, kind in block.edges
    )
    if not 0 <= top <= bottom:
        raise CheckError("a reliability came out as no probability")
    return Fraction(simplest(fmpq(top, bottom)))
