"""The rewriting engine's work on a small graph, kept vertex by vertex."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import networkx as nx
from flint import fmpz_mpoly_ctx

from graphs.adjacency import simple_adjacency
from graphs.orders.profile import expected_partitions, profile
from graphs.orders.simple import greedy_order
from graphs.runtime.errors import InputError, TooLargeError
from symbolic.algebra.coefficients import univariate
from symbolic.classroom import pages
from symbolic.classroom.expression import RING, DeltaExpression, kronecker_delta
from symbolic.classroom.step import DerivationStep
from symbolic.engines.network import Edge, Network, Rules
from symbolic.engines.rewriting import rewrites
from symbolic.engines.terms import ONE, DeltaSum
from symbolic.polynomials.core.definition import definition_of

MAX_VERTICES, MAX_EDGES, MAX_TERMS = 64, 150, 1000


@dataclass(frozen=True)
class Derivation:
    """Spin k belongs to the vertex `order[k − 1]`. It prints as text and renders in Jupyter."""

    name: str
    order: tuple[Hashable, ...]
    steps: tuple[DerivationStep, ...]
    polynomial: Any
    """As `chromatic_polynomial`, `potts_partition_function` or `reliability_polynomial` give it."""

    def __str__(self) -> str:
        return pages.TEXT.page(self.name, self.order, self.steps)

    def markdown(self) -> str:
        """Markdown, with the mathematics between dollar signs."""
        return pages.MARKDOWN.page(self.name, self.order, self.steps)

    def latex(self) -> str:
        """A whole LaTeX document."""
        return pages.LATEX.page(self.name, self.order, self.steps)

    _repr_markdown_ = markdown


def derive(
    graph: nx.Graph, polynomial: str = "chromatic", /, *, order: Iterable[Hashable] | None = None
) -> Derivation:
    """Derive any of the polynomials, one vertex at a time.

    The order is the graph's own, unless another is given or is far shorter.

    >>> [str(step.result) for step in derive(nx.complete_graph(3)).steps]
    ['q - 2 + δ(2,3)', '(q - 1)(q - 2)', 'q(q - 1)(q - 2)']
    """
    definition, vertices = definition_of(polynomial), _ordered(graph, order)
    variables = {name: RING.gen(RING.names().index(name)) for name in definition.variables}
    alone, (a, b), per_component, per_rank = definition.spin_sum(**variables)
    spin = {vertex: k for k, vertex in enumerate(vertices, 1)}
    edges = sorted(sorted((spin[u], spin[v])) for u, v in graph.edges())
    # Spins count from 1, so vertex 0 is a spare.
    later = (tuple(Edge(j) for i, j in edges if i == k) for k in range(len(vertices) + 1))
    network, steps, frontier = Network(tuple(later)), [], set[int]()
    terms: DeltaSum = {ONE: 1}
    for k in range(1, len(vertices) + 1):
        # Where a lone vertex counts for nothing, the last one is still allowed to be alone.
        weight = 1 if alone == 0 and k == len(vertices) else alone
        for step in rewrites(network, Rules(weight, [(a, b)]), range(k, k + 1), terms):
            if len(step.terms) > MAX_TERMS:
                raise TooLargeError(f"step {k} has over {MAX_TERMS} terms; try a smaller graph")
            expansion, terms = DeltaExpression(terms), step.terms
        result, partners = DeltaExpression(terms), [edge.to for edge in network.later[k]]
        frontier = (frontier | set(partners)) - {k}
        pending = [{i, j} for i, j in edges if k < i < j and (a, b) == (1, -1)]
        doomed = [t for t in terms if any(edge <= block for edge in pending for block in t)]
        dropped = DeltaExpression({term: terms.pop(term) for term in doomed})
        factors = (
            DeltaExpression({ONE: a}) + DeltaExpression({ONE: b}) * kronecker_delta(k, j)
            for j in partners
        )
        shown = expansion, DeltaExpression({ONE: weight}), result, dropped
        steps.append(DerivationStep(k, tuple(factors), *shown, tuple(sorted(frontier))))
    one, components = RING.constant(1), nx.number_connected_components(graph)
    total = one * sum(terms.values()) * per_component**components
    total /= (
        one * (1 if alone == 0 else alone) ** components * per_rank ** (len(graph) - components)
    )
    return Derivation(polynomial, tuple(vertices), tuple(steps), _integral(total, list(variables)))


def _ordered(graph: nx.Graph, order: Iterable[Hashable] | None) -> list[Hashable]:
    adjacency, labels = simple_adjacency(graph), list(graph)
    if len(graph) > MAX_VERTICES or graph.number_of_edges() > MAX_EDGES:
        raise TooLargeError(
            f"derivations are for up to {MAX_VERTICES} vertices and {MAX_EDGES} edges"
        )
    if order is not None:
        order = list(order)
        if len(order) != len(graph) or set(order) != set(graph):
            raise InputError("the order must list every vertex once")
        return order

    def length(candidate: list[int]) -> float:
        return sum(expected_partitions(cut.width, 0) for cut in profile(adjacency, candidate))

    greedy = greedy_order(adjacency)
    return (
        [labels[v] for v in greedy]
        if length(list(adjacency)) > 100 + 2 * length(greedy)
        else labels
    )


def _integral(total: Any, variables: list[str]) -> Any:
    places = [RING.names().index(name) for name in variables]
    terms = {tuple(int(ks[place]) for place in places): c.p for ks, c in total.terms()}
    if len(variables) == 1:
        return univariate({(k, 0): c for (k,), c in terms.items()})
    return fmpz_mpoly_ctx.get(tuple(variables), "lex").from_dict(terms)
