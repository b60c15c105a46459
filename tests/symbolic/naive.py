"""Slow, obvious twins of the engines."""

import itertools
import math

import networkx as nx
from flint import fmpz_mpoly_ctx, fmpz_poly
from hypothesis import strategies as st

Q = fmpz_poly([0, 1])


@st.composite
def multigraphs(draw, max_vertices=7, max_edges=11, loops=True):
    size = draw(st.integers(1, max_vertices))
    vertex = st.integers(0, size - 1)
    graph = nx.empty_graph(size, nx.MultiGraph)
    count = draw(st.integers(0, max_edges))
    edges = draw(st.lists(st.tuples(vertex, vertex), min_size=count, max_size=count))
    graph.add_edges_from((u, v) for u, v in edges if loops or u != v)
    return graph


def simple_graphs(max_vertices):
    return st.builds(
        nx.gnp_random_graph,
        st.integers(4, max_vertices),
        st.sampled_from([0.25, 0.4, 0.55, 0.7, 0.85]),
        st.integers(0, 10**6),
    )


def spanning_subgraphs(graph):
    """Each subset of the edges, with a map from every vertex to its component's name."""
    edges = list(graph.edges(data=True))
    for size in range(len(edges) + 1):
        for subset in itertools.combinations(range(len(edges)), size):
            component = {vertex: vertex for vertex in graph}
            for index in subset:
                old, new = component[edges[index][0]], component[edges[index][1]]
                component = {v: new if name == old else name for v, name in component.items()}
            yield subset, component


def potts(graph):
    q, v = fmpz_mpoly_ctx.get(("q", "v"), "lex").gens()
    return sum(q ** len(set(c.values())) * v ** len(a) for a, c in spanning_subgraphs(graph))


def tutte(graph):
    x, y = fmpz_mpoly_ctx.get(("x", "y"), "lex").gens()
    fewest = nx.number_connected_components(graph)
    counts = ((len(a), len(set(c.values()))) for a, c in spanning_subgraphs(graph))
    return sum((x - 1) ** (k - fewest) * (y - 1) ** (m - len(graph) + k) for m, k in counts)


def chromatic(graph):
    """By listing every partition into independent sets."""
    if nx.number_of_selfloops(graph):
        return fmpz_poly([])
    partitions = [[]]
    for vertex in graph:
        partitions = [
            [*classes[:index], [*chosen, vertex], *classes[index + 1 :]]
            for classes in partitions
            for index, chosen in enumerate([*classes, []])
            if not any(graph.has_edge(vertex, other) for other in chosen)
        ]
    return sum(math.prod((Q - k for k in range(len(p))), start=Q**0) for p in partitions)
