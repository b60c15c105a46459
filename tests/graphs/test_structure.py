import itertools

import networkx as nx
from hypothesis import given

from graphs.adjacency import simple_adjacency
from graphs.decompose import blocks, clique_atoms, peel_simplicial
from graphs.orders.beam import beam_order
from graphs.orders.profile import expected_partitions, profile, termwidth
from graphs.orders.simple import greedy_order, sweep_orders
from tests.symbolic.naive import simple_graphs


@given(simple_graphs(14))
def test_blocks_match_networkx(graph):
    found, components = blocks(simple_adjacency(graph))
    assert sorted(map(sorted, found)) == sorted(map(sorted, nx.biconnected_components(graph)))
    assert components == nx.number_connected_components(graph)


@given(simple_graphs(10))
def test_peeling_empties_exactly_the_chordal_graphs(graph):
    adjacency = simple_adjacency(graph)
    peel_simplicial(adjacency)
    assert (not adjacency) == nx.is_chordal(graph)


@given(simple_graphs(12).filter(nx.is_connected))
def test_no_atom_has_a_clique_separator(graph):
    atoms, sizes = clique_atoms(simple_adjacency(graph))
    assert sum(map(len, atoms)) - sum(sizes) == len(graph)
    for atom in atoms:
        for clique in nx.enumerate_all_cliques(graph.subgraph(atom)):
            assert nx.number_connected_components(graph.subgraph(set(atom) - set(clique))) <= 1


@given(simple_graphs(12).filter(nx.is_connected))
def test_orders_are_permutations(graph):
    adjacency = simple_adjacency(graph)
    beams = [beam_order(adjacency, expected_partitions, width) for width in (1, 50)]
    for order in (greedy_order(adjacency), *sweep_orders(adjacency), *beams):
        assert sorted(order) == list(graph)


@given(simple_graphs(6).filter(nx.is_connected))
def test_a_wide_beam_finds_the_least_termwidth(graph):
    adjacency = simple_adjacency(graph)

    def worst(order):
        return max(termwidth(cut.width, cut.inner_edges) for cut in profile(adjacency, order))

    found = beam_order(adjacency, termwidth, 100, worst_only=True)
    assert worst(found) == min(map(worst, itertools.permutations(adjacency)))
