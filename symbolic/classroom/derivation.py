"""The rewriting engine's work on a small graph, kept vertex by vertex."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import networkx as nx

from graphs.adjacency import simple_adjacency
from graphs.orders.profile import expected_partitions, profile
from graphs.orders.simple import greedy_order
from graphs.runtime.errors import InputError, TooLargeError
from symbolic.algebra.coefficients import QV, univariate
from symbolic.classroom import pages
from symbolic.classroom.expression import RING, DeltaExpression, kronecker_delta
from symbolic.classroom.step import DerivationStep
from symbolic.delta.network import Rules
from symbolic.delta.terms import ONE, Table, multiply_edge, sum_out

MAX_VERTICES, MAX_EDGES, MAX_TERMS = 64, 150, 1000

_Q, _V, _P = RING.gens()
_RULES = {
    "chromatic": Rules(_Q, [(1, -1)]),
    "potts": Rules(_Q, [(1, _V)]),
    "reliability": Rules(0, [(1 - _P, _P)]),
}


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
    """Derive the chromatic, Potts or reliability polynomial, one vertex at a time.

    The order is the graph's own, unless another is given or is far shorter.

    >>> [str(step.result) for step in derive(nx.complete_graph(3)).steps]
    ['q - 2 + δ(2,3)', '(q - 1)(q - 2)', 'q(q - 1)(q - 2)']
    """
    if polynomial not in _RULES:
        raise InputError(f"derivations are for {', '.join(_RULES)}, not {polynomial!r}")
    vertices = _ordered(graph, order)
    spin = {vertex: k for k, vertex in enumerate(vertices, 1)}
    edges = sorted(sorted((spin[u], spin[v])) for u, v in graph.edges())
    rules, steps = _RULES[polynomial], []
    a, b = rules.factors[0]
    table: Table = {ONE: 1}
    frontier: set[int] = set()
    for k in range(1, len(vertices) + 1):
        partners = [j for i, j in edges if i == k]
        frontier = (frontier | set(partners)) - {k}
        for j in partners:
            table = multiply_edge(table, k, j, (a, b))
            if len(table) > MAX_TERMS:
                raise TooLargeError(f"step {k} has over {MAX_TERMS} terms; try a smaller graph")
        expansion = DeltaExpression(table)
        alone = 1 if polynomial == "reliability" and k == len(vertices) else rules.alone
        table = sum_out(table, k, Rules(alone, ()))
        result = DeltaExpression(table)
        pending = [{i, j} for i, j in edges if k < i < j] if polynomial == "chromatic" else []
        doomed = [t for t in table if any(edge <= block for edge in pending for block in t)]
        dropped = DeltaExpression({term: table.pop(term) for term in doomed})
        factors = (
            DeltaExpression({ONE: a}) + DeltaExpression({ONE: b}) * kronecker_delta(k, j)
            for j in partners
        )
        weight = DeltaExpression({ONE: alone})
        steps.append(
            DerivationStep(
                k, tuple(factors), expansion, weight, result, dropped, tuple(sorted(frontier))
            )
        )
    total = RING.constant(1) * sum(table.values())
    return Derivation(polynomial, tuple(vertices), tuple(steps), _integral(total, polynomial))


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


def _integral(total: Any, name: str) -> Any:
    terms = {(int(q + p), int(v)): c.p for (q, v, p), c in total.terms()}
    return QV.from_dict(terms) if name == "potts" else univariate(terms)
