import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from graphs import InputError
from graphs.bandwidth import graph_bandwidth, order_width
from graphs.bandwidth.lower import lower_bound
from graphs.bandwidth.pattern import entries_of, pattern_width, symmetric_pattern
from graphs.bandwidth.search import FOUND, IMPOSSIBLE, _Search

SEEDS = st.integers(0, 10**6)


def naive_bandwidth(graph):
    """Extend every prefix that is not too wide, for one width after another."""

    def extends(order, width):
        if len(order) > width and not set(graph[order[-width - 1]]) <= set(order):
            return False
        rest = [vertex for vertex in graph if vertex not in order]
        return not rest or any(extends([*order, vertex], width) for vertex in rest)

    return next(width for width in itertools.count() if extends([], width))


def random_graph(size, density, seed):
    return nx.gnp_random_graph(size, density / 10, seed=seed)


@given(st.integers(0, 8), st.integers(1, 9), SEEDS)
def test_small_graphs_are_exact_at_any_effort(size, density, seed):
    graph = random_graph(size, density, seed)
    result = graph_bandwidth(graph, effort=0)
    assert result.bandwidth == order_width(graph, result.numbering) == naive_bandwidth(graph)


@given(st.integers(3, 8), st.integers(0, 6), SEEDS)
def test_each_search_and_the_lower_bound_alone(size, density, seed):
    graph = nx.compose(random_graph(size, density, seed), nx.random_labeled_tree(size, seed=seed))
    pattern, width = symmetric_pattern(size, *entries_of(graph)[1:]), naive_bandwidth(graph)
    assert lower_bound(pattern, 1, np.random.default_rng(0))[0] <= width
    masks = [sum(1 << other for other in graph[vertex]) for vertex in graph]
    for both_ends in (0, 1):
        search = _Search(masks, width, both_ends)
        assert search.resume(10**9) == FOUND
        assert pattern_width(pattern, search.order()) == width
        assert width == 1 or _Search(masks, width - 1, both_ends).resume(10**9) == IMPOSSIBLE


@pytest.mark.parametrize(
    ("graph", "known"),
    [
        (nx.grid_2d_graph(5, 7), 5),
        (nx.hypercube_graph(4), 7),  # Harper
        (nx.complete_bipartite_graph(10, 7), 11),  # Chvátal
        (nx.balanced_tree(2, 4), 4),  # Smithline
        (nx.cycle_graph(500), 2),
        (nx.disjoint_union(nx.petersen_graph(), nx.star_graph(12)), 6),
    ],
)
def test_known_bandwidths(graph, known):
    assert graph_bandwidth(graph).bandwidth == known


@given(st.integers(25, 150), st.integers(1, 4), SEEDS)
def test_never_wider_than_reverse_cuthill_mckee(size, per_row, seed):
    matrix = sparse.random(size, size, per_row / size, "csr", random_state=seed)
    result = graph_bandwidth(matrix, effort=0)
    assert order_width(matrix, result.numbering) == result.upper
    assert result.lower <= result.upper <= order_width(matrix, reverse_cuthill_mckee(matrix))


def test_effort_narrows_and_a_seed_repeats():
    graph = nx.random_regular_graph(3, 100, seed=1)
    first, second = (graph_bandwidth(graph, effort=0.1, seed=4) for _ in range(2))
    assert first == second
    assert first.upper < graph_bandwidth(graph, effort=0).upper
    assert first.bandwidth is None and not first.exact


def test_only_the_pattern_matters():
    cycle = nx.MultiDiGraph([("a", 1), (1, (2,)), ((2,), "a"), ("a", "a"), (1, "a")])
    assert graph_bandwidth(cycle).bandwidth == 2
    assert graph_bandwidth([[5, 0, -2j], [0, 5, 0], [0, 0.1, 5]]).bandwidth == 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: graph_bandwidth([[1, 2, 3]]), "square"),
        (lambda: graph_bandwidth("petersen"), "networkx"),
        (lambda: graph_bandwidth(nx.path_graph(3), effort=math.nan), "effort"),
        (lambda: graph_bandwidth(nx.path_graph(3), seed=-1), "seed"),
        (lambda: order_width(nx.path_graph(3), [0, 1]), "leaves out 2"),
        (lambda: order_width(nx.path_graph(3), [0, 1, 1]), "also at 2"),
        (lambda: order_width(nx.path_graph(3), [0, 1, [2]]), "not a vertex"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
