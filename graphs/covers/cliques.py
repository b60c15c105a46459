"""Covers of a graph's vertices by cliques, and of a hypergraph's edges by weak cliques."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from itertools import combinations, islice

import networkx as nx

from graphs.adjacency import require_undirected
from graphs.covers.sets import Cover, cover_indices, set_cover
from graphs.runtime.errors import TooLargeError

MAX_CLIQUES = 200_000

Hyperedges = Iterable[Iterable[Hashable]]


def clique_cover(
    graph: nx.Graph, weight: Callable[[frozenset], float] | None = None, *, method: str = "auto"
) -> Cover:
    """Cliques of least total weight that hold every vertex (Hanisch, Problem 2.5.2).

    Args:
        graph: An undirected networkx graph.
        weight: Gives each clique's weight, which need not grow with the clique. By default each
            weighs 1, so the fewest are chosen.
        method: ``"auto"``, ``"banded"`` or ``"milp"``, as in `set_cover`.

    Returns:
        The chosen cliques and their weight.

    Raises:
        InputError: The graph is directed, or a weight is negative.
        TooLargeError: There are more than 200,000 cliques to choose from.

    Example:
        >>> clique_cover(nx.cycle_graph(5)).weight
        3.0
    """
    require_undirected(graph)
    simple = nx.Graph(graph)
    simple.remove_edges_from(list(nx.selfloop_edges(simple)))
    if weight is None:
        return set_cover(simple, _limited(nx.find_cliques(simple)), method=method)
    cliques = _limited(nx.enumerate_all_cliques(simple))
    return set_cover(simple, cliques, map(weight, cliques), method=method)


def weak_clique_cover(
    hyperedges: Hyperedges,
    weights: Mapping[frozenset, float] | None = None,
    *,
    method: str = "auto",
) -> Cover:
    """Weak cliques of least total weight, with each hyperedge inside one (Problem 2.5.1).

    In a weak clique, any two vertices share a hyperedge.

    Args:
        hyperedges: Sets of vertices.
        weights: The sets that may be chosen, with their weights. By default, any weak clique may
            be, and weighs 1.
        method: ``"auto"``, ``"banded"`` or ``"milp"``, as in `set_cover`.

    Returns:
        The chosen weak cliques and their weight.

    Raises:
        InputError: A hyperedge lies in no set that may be chosen, or a weight is negative.
        TooLargeError: There are more than 200,000 cliques to choose from.

    Example:
        >>> weak_clique_cover([(1, 2), (2, 3), (1, 3)]).sets
        (frozenset({1, 2, 3}),)
    """
    edges = _maximal(hyperedges)
    section = _two_section(edges)
    if weights is None:
        weights = dict.fromkeys(_limited(nx.find_cliques(section)), 1.0)
    cliques = [members for members in weights if _is_clique(section, members)]
    by_vertex = defaultdict(list)
    for edge in edges:
        by_vertex[next(iter(edge))].append(edge)
    held = [frozenset(e for v in clique for e in by_vertex[v] if e <= clique) for clique in cliques]
    costs = [weights[clique] for clique in cliques]
    chosen = cover_indices(edges, held, costs, method)
    return Cover(tuple(cliques[i] for i in chosen), math.fsum(costs[i] for i in chosen))


def weak_edge_clique_graph(hyperedges: Hyperedges) -> nx.Graph:
    """The hyperedges as vertices, with two joined if their union is a weak clique.

    Args:
        hyperedges: Sets of vertices.

    Returns:
        A graph whose vertices are the hyperedges, as frozen sets.

    Example:
        >>> weak_edge_clique_graph([(1, 2), (2, 3), (1, 3), (3, 4)]).number_of_edges()
        3
    """
    edges = list(dict.fromkeys(map(frozenset, hyperedges)))
    section, graph = _two_section(edges), nx.Graph()
    graph.add_nodes_from(edges)
    graph.add_edges_from((a, b) for a, b in combinations(edges, 2) if _is_clique(section, a | b))
    return graph


def _limited(cliques: Iterator[list[Hashable]]) -> list[frozenset]:
    found = list(map(frozenset, islice(cliques, MAX_CLIQUES + 1)))
    if len(found) > MAX_CLIQUES:
        raise TooLargeError(f"there are more than {MAX_CLIQUES:,} cliques to choose from")
    return found


def _maximal(hyperedges: Hyperedges) -> list[frozenset]:
    """The hyperedges that lie in no other. A cover of these covers all."""
    kept: list[frozenset] = []
    through: dict[Hashable, list[frozenset]] = defaultdict(list)
    for edge in sorted(dict.fromkeys(map(frozenset, hyperedges)), key=len, reverse=True):
        if edge and not any(edge <= other for other in through[next(iter(edge))]):
            kept.append(edge)
            for vertex in edge:
                through[vertex].append(edge)
    return kept


def _two_section(edges: list[frozenset]) -> nx.Graph:
    graph = nx.Graph()
    for edge in edges:
        graph.add_nodes_from(edge)
        graph.add_edges_from(combinations(edge, 2))
    return graph


def _is_clique(graph: nx.Graph, members: frozenset) -> bool:
    return all(graph.has_edge(u, v) for u, v in combinations(members, 2))
