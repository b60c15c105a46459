import math
import random
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphs import covers
from graphs.runtime.errors import InputError, TooLargeError

seeds = st.integers(0, 10**6)


def least_weight(elements, weights):
    """Try every way to cover the first element that is left."""
    if not elements:
        return 0
    first = next(iter(elements))
    options = (w + least_weight(elements - s, weights) for s, w in weights.items() if first in s)
    return min(options)


@pytest.mark.parametrize("method", ["auto", "banded", "milp"])
@given(seeds)
def test_clique_covers_are_least_for_any_weights(method, seed):
    graph, draw = nx.gnp_random_graph(6, 0.55, seed), random.Random(seed)
    weights = {frozenset(c): draw.randint(0, 9) for c in nx.enumerate_all_cliques(graph)}
    cover = covers.clique_cover(graph, weights.get, method=method)
    assert set().union(*cover.sets) == set(graph)
    assert cover.weight == sum(map(weights.get, cover.sets)) == least_weight(set(graph), weights)


def test_a_cover_may_beat_every_partition():
    cover = covers.clique_cover(nx.path_graph(3), lambda clique: 1 if len(clique) == 2 else 5)
    assert cover.weight == 2


@given(seeds)
def test_an_edge_cover_is_a_matching_and_the_rest(seed):
    graph = nx.gnm_random_graph(14, 20, seed)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    expected = len(graph) - len(nx.max_weight_matching(graph))
    assert covers.set_cover(graph, graph.edges).weight == expected


@given(st.lists(st.frozensets(st.integers(0, 4), min_size=1, max_size=3), min_size=1, max_size=6))
def test_weak_cliques_cover_as_cliques_of_the_edge_clique_graph_do(edges):
    def weight(vertices):
        return 1 + sum(vertices) ** 2 / 16

    subsets = (frozenset(c) for size in range(1, 6) for c in combinations(range(5), size))
    direct = covers.weak_clique_cover(edges, {some: weight(some) for some in subsets})
    graph = covers.weak_edge_clique_graph(edges)
    assert direct.weight == covers.clique_cover(graph, lambda c: weight(set().union(*c))).weight
    assert all(any(edge <= clique for clique in direct.sets) for edge in edges)


def test_a_long_band_is_covered_whatever_its_numbering():
    order = random.Random(0).sample(range(3000), 3000)
    graph = nx.empty_graph(3000)
    graph.add_edges_from((order[i], order[i - d]) for i in range(3000) for d in (1, 2))
    assert covers.clique_cover(graph, method="banded").weight == 1000


def test_refusals():
    with pytest.raises(InputError, match="'b' is in no set"):
        covers.set_cover("ab", ["a", "b"], [1, math.inf])
    for weights in ([-1], [math.nan], ["1"], []):
        with pytest.raises(InputError, match="weight"):
            covers.set_cover("a", ["a"], weights)
    with pytest.raises(TooLargeError, match="milp"):
        covers.clique_cover(nx.complete_bipartite_graph(25, 25), method="banded")
    assert covers.clique_cover(nx.Graph()) == covers.Cover((), 0)
