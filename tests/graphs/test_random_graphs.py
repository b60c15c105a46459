import itertools
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare, ttest_ind

import graphs

seeds = st.integers(0, 2**48)


def test_sparse_two_connected_graphs_are_uniform():
    def shape(graph):
        pairs = sorted(sorted((graph.degree[u], graph.degree[v])) for u, v in graph.edges)
        return str(pairs), nx.girth(graph), graph.degree[0]

    every = map(nx.Graph, itertools.combinations(itertools.combinations(range(6), 2), 7))
    shares = Counter(
        shape(graph) for graph in every if len(graph) == 6 and nx.is_biconnected(graph)
    )
    drawn = Counter(
        shape(graphs.random_graph("gnm", 6, 7, seed=seed, connectivity=2)) for seed in range(720)
    )
    expected = [720 * count / shares.total() for count in shares.values()]
    assert chisquare([drawn[key] for key in shares], expected).pvalue > 0.01


def test_sparse_two_connected_graphs_have_the_degrees_of_plain_rejection():
    def hubs(sample):
        return [sum(degree > 3 for _, degree in graph.degree) for graph in sample]

    plain = filter(nx.is_biconnected, (nx.gnm_random_graph(9, 14, seed) for seed in range(2000)))
    ours = (graphs.random_graph("gnm", 9, 14, seed=seed, connectivity=2) for seed in range(300))
    assert ttest_ind(hubs(plain), hubs(ours)).pvalue > 0.01


@given(st.integers(3, 60), st.floats(1, 1.6), seeds)
def test_sparse_two_connected_graphs_are_found(n, ratio, seed):
    m = min(int(ratio * n), n * (n - 1) // 2)
    graph = graphs.random_graph("gnm", n, m, seed=seed, connectivity=2)
    assert (len(graph), graph.size(), nx.is_biconnected(graph)) == (n, m, True)


@given(st.integers(0, 29), seeds)
def test_regular_graphs_of_every_degree(degree, seed):
    graph = graphs.random_graph("regular", 30, degree, seed=seed)
    assert [d for _, d in graph.degree] == [degree] * 30


@given(st.integers(3, 7), seeds)
def test_girth(girth, seed):
    graph = graphs.random_graph("girth", 24, 27, girth, seed=seed)
    assert graph.size() == 27
    assert nx.girth(graph) >= girth


@pytest.mark.parametrize("family", ["gnm:30,29", "tree:9", "scale-free:20,1", "gnm:0,0", "gnp:1,1"])
def test_too_few_edges_are_seen_at_once(family):
    with pytest.raises(graphs.InputError, match="cannot be 2-connected"):
        graphs.family(family, connectivity=2)
