import random
from functools import cache

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphs
import symbolic
from graphs.adjacency import simple_adjacency
from graphs.treewidth import degeneracy, treewidth_at_least
from symbolic.engines import hopeless
from symbolic.engines.forms import PottsForm
from symbolic.engines.piece import Piece
from symbolic.engines.resources import Resources


def exact_treewidth(graph):
    """By trying every order of elimination."""

    @cache
    def best(gone):
        def last(vertex):
            reached = nx.node_connected_component(graph.subgraph(gone), vertex)
            return max(best(gone - {vertex}), len(nx.node_boundary(graph, reached)))

        return min(map(last, gone), default=0)

    return best(frozenset(graph))


@given(st.integers(1, 7), st.floats(0.1, 0.9), st.integers(0, 999))
def test_small_graphs(size, density, seed):
    graph = nx.gnp_random_graph(size, density, seed)
    adjacency = simple_adjacency(graph)
    assert degeneracy(adjacency) == max(nx.core_number(graph).values())
    assert treewidth_at_least(adjacency) <= exact_treewidth(graph)
    assert adjacency == simple_adjacency(graph)


@given(st.integers(2, 14), st.integers(14, 30), st.floats(0, 0.3), st.integers(0, 999))
def test_part_of_a_grid_is_no_wider_than_its_short_side(short, long, share, seed):
    edges, chance = list(nx.grid_2d_graph(short, long).edges), random.Random(seed)
    kept = chance.sample(edges, round((1 - share) * len(edges)))
    assert treewidth_at_least(simple_adjacency(nx.Graph(kept))) <= short


@pytest.mark.parametrize("name", ["square:40x40", "triangular:40x40", "honeycomb:30x30"])
def test_a_bramble_beats_every_minor_of_a_planar_graph(name):
    assert treewidth_at_least(simple_adjacency(graphs.family(name))) > 5


def test_a_minor_bounds_a_graph_with_too_few_layers_for_a_bramble():
    assert treewidth_at_least(simple_adjacency(nx.random_regular_graph(3, 2000, seed=1))) >= 20


def test_a_wide_lattice_is_refused_before_an_order_is_sought(cli, monkeypatch):
    monkeypatch.setattr("symbolic.engines.planner.ENGINES", {})
    assert cli("chromatic", "square:70x70").refused("too wide", code=3)
    (plan,) = cli("plan", "square:70x70", "--json").records
    assert not plan["feasible"] and 30 <= plan["parts"][0]["width"] <= 70


def is_hopeless(graph, form=None):
    factors = {v: dict.fromkeys(near, 0) for v, near in simple_adjacency(graph).items()}
    piece = Piece(factors, form or PottsForm(len(graph), 5, 1, (), ()))
    return hopeless.hopeless(piece, Resources.of({})) is not None


def test_what_an_engine_may_do_is_left_to_the_engines():
    class TwoColours(PottsForm):
        colours = 2

    lattice = nx.grid_2d_graph(64, 64)
    assert is_hopeless(lattice)
    assert not is_hopeless(lattice, TwoColours(len(lattice), 2, 1, (), ()))
    assert not is_hopeless(nx.grid_2d_graph(12, 200))
    assert not is_hopeless(nx.lollipop_graph(60, 1500))


def test_small_jobs_do_not_pay_for_the_bound(monkeypatch):
    monkeypatch.delattr(hopeless, "degeneracy")
    assert symbolic.chromatic_value(nx.petersen_graph(), 3) == 120
