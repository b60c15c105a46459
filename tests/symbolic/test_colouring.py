"""The chromatic number, against the polynomial and against published values."""

import signal

import networkx as nx
import pytest
from hypothesis import given

import symbolic
from graphs import TooLargeError, family
from graphs.adjacency import simple_adjacency
from graphs.colouring import greedy_cliques
from graphs.colouring_search import search
from tests.symbolic import naive


def assert_optimal(graph, colours, **options):
    colouring = symbolic.optimal_colouring(graph, **options)
    assert list(colouring) == list(graph)
    assert set(colouring.values()) == set(range(colours))
    assert all(colouring[u] != colouring[v] for u, v in graph.edges())


def first_positive(graph):
    polynomial = symbolic.chromatic_polynomial(graph)
    return next(k for k in range(len(graph) + 1) if polynomial(k))


@given(naive.simple_graphs(16))
def test_the_number_is_where_the_polynomial_first_is_positive(graph):
    assert_optimal(graph, first_positive(graph))


@pytest.mark.parametrize("seed", range(12))
def test_the_solver_agrees_for_every_number_of_colours(seed):
    graph = nx.gnp_random_graph(13, 0.3 + seed / 25, seed)
    adjacency, colours = simple_adjacency(graph), first_positive(graph)
    small = [greedy_cliques(adjacency)[0][:2]]  # leaves more colours to be put in order
    for cliques in (greedy_cliques(adjacency), small):
        for k in range(len(cliques[0]), colours + 3):
            assert any(search(adjacency, cliques, k)) == (k >= colours)


@pytest.mark.parametrize("seed", range(10))
def test_parts_glued_at_vertices_and_edges(seed):
    graph, most = nx.Graph(), 0
    for k in range(4):
        part = nx.gnp_random_graph(12, 0.55, 4 * seed + k)
        part.add_edges_from([(0, 1), (10, 11)])
        most = max(most, first_positive(part))
        graph.update(nx.relabel_nodes(part, {v: v + k * (10 + seed % 3) for v in part}))
    assert_optimal(graph, most)


def test_published_values():
    assert_optimal(nx.mycielski_graph(6), 6)
    assert_optimal(family("queen:6x6"), 7)
    assert_optimal(family("queen:7x7"), 7)


def test_joins_add():
    assert_optimal(nx.complement(nx.disjoint_union_all([nx.cycle_graph(5)] * 20)), 60)


def test_the_polynomial_takes_over_from_a_slow_search(monkeypatch):
    monkeypatch.setattr("symbolic.colouring._FIRST_SEARCH", 0)
    monkeypatch.setattr("symbolic.colouring.search", lambda *_: iter(lambda: None, 1))
    assert_optimal(nx.mycielski_graph(4), 4)


def test_ctrl_c_ends_a_hopeless_search():
    with pytest.raises(KeyboardInterrupt):
        symbolic.chromatic_number(
            nx.mycielski_graph(8), progress=lambda *_: signal.raise_signal(signal.SIGINT)
        )


def test_a_search_past_the_memory_is_refused_with_its_bounds():
    with pytest.raises(TooLargeError, match="3 to 5 colours"):
        symbolic.chromatic_number(nx.mycielski_graph(5), memory=1000)


def test_the_command_gives_the_colouring(cli):
    (record,) = cli("chromatic", "petersen", "--number", "--json").records
    colouring = record["colouring"]
    assert record["chromatic_number"] == len(set(colouring.values())) == 3
    assert all(colouring[str(u)] != colouring[str(v)] for u, v in family("petersen").edges())
