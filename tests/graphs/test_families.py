import networkx as nx
import pytest

import graphs


@pytest.mark.parametrize(
    ("kind", "nearest", "next_nearest"),
    [
        ("square", 4, 4),
        ("triangular", 6, 6),
        ("honeycomb", 3, 6),
        ("kagome", 4, 4),
        ("cubic", 6, 12),
        ("bcc", 8, 6),
        ("fcc", 12, 6),
        ("diamond", 4, 12),
    ],
)
def test_coordination_numbers(kind, nearest, next_nearest):
    shape = (5, 5) if kind in ("square", "triangular", "honeycomb", "kagome") else (3, 3, 3)
    for further, degree in ((False, nearest), (True, nearest + next_nearest)):
        graph = graphs.lattice(kind, shape, periodic="xyz"[: len(shape)], next_nearest=further)
        assert {d for _, d in graph.degree} == {degree}


def test_slice_has_the_sources_counts():
    graph = graphs.family("slice:2x4x48")
    assert (len(graph), len(graph.edges), sum(d == 6 for _, d in graph.degree)) == (384, 1128, 368)


@pytest.mark.parametrize(
    ("name", "vertices", "edges", "girth"),
    [
        ("buckyball", 60, 90, 5),
        ("coxeter", 28, 42, 7),
        ("grotzsch", 11, 20, 4),
        ("Petersen:10,2", 20, 30, 5),
        ("queen:5x5", 25, 160, 3),
        ("king:4X4", 16, 42, 3),
        ("multipartite:2,2,2", 6, 12, 3),
        ("girth:30,40,6", 30, 40, 6),
    ],
)
def test_named_graphs(name, vertices, edges, girth):
    graph = graphs.family(name)
    assert (len(graph), len(graph.edges), nx.girth(graph)) == (vertices, edges, girth)


def test_random_graphs_are_seeded_like_networkx():
    assert graphs.family("gnm:30,218", seed=1).edges == nx.gnm_random_graph(30, 218, seed=1).edges
    assert nx.is_biconnected(graphs.family("gnm:20,28", connectivity=2))
    assert nx.is_bipartite(graphs.family("random-bipartite:5,6,20"))


def test_dilution_removes_its_share():
    full = graphs.lattice("square", (40, 40))
    assert len(graphs.diluted(full, bonds=0.3).edges) / len(full.edges) == pytest.approx(0.7, 0.05)
    assert len(graphs.diluted(full, sites=0.5)) / len(full) == pytest.approx(0.5, 0.1)


@pytest.mark.parametrize(
    "name", ["square:3", "square:0x3", "sqare:3x3", "gnm:4,7", "gnp:5,2", "regular:5,3", "cube:2"]
)
def test_bad_descriptions(name):
    with pytest.raises(graphs.InputError):
        graphs.family(name)


@pytest.mark.parametrize("name", ["square:100000x100000", "hypercube:9999999999", "complete:99999"])
def test_huge_descriptions(name):
    with pytest.raises(graphs.TooLargeError):
        graphs.family(name)


def test_a_periodic_side_of_two_can_keep_its_double_bonds(cli):
    arguments = "potts", "square:2x2", "--periodic", "x,y", "--q", 2, "--density", "--json"
    merged, kept = cli(*arguments), cli(*arguments, "--double-bonds")
    assert merged.records[0]["edges"] == 4 and "--double-bonds" in merged.err
    # The 2 x 2 Ising torus: Z = 2 exp(8K) + 12 + 2 exp(-8K).
    assert kept.records[0]["density_of_states"] == [*"2000", "12", *"0002"] and not kept.err
