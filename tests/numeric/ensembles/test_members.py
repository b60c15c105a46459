import math
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import graphs
from graphs.random_graphs import NoSampleError
from numeric import ensembles
from numeric.ensembles import Sample, compute_members, ensemble_samples, graph_statistics
from tests.numeric.ensembles import naive

MODELS = [
    "gnm:7,12",
    "gnp:7,0.5",
    "regular:6,3",
    "bipartite:3,4,9",
    "girth:7,8,4",
    "small-world:7,4,0.3",
    "scale-free:7,2",
]


def member_of(family):
    return next(compute_members([Sample(family)]))


def test_the_papers_design():
    families = ensembles.paper_families()
    sizes = [tuple(map(int, family[4:].split(","))) for family in families]
    assert (len(ensemble_samples(families)), 20 * sum(n for n, _ in sizes)) == (1540, 35700)
    densities = {round(m / math.comb(n, 2), 3) for n, m in sizes}
    assert {0.648, 0.652} <= densities


def test_a_graph_depends_on_its_own_recipe_alone():
    few = ensemble_samples("GNM: 9, 14.0", 2, seed=5)
    many = ensemble_samples(["regular:8,3", "gnm:9,14"], 6, seed=5)
    assert set(few) < set(many)
    assert len({s.graph_seed for s in many + ensemble_samples("gnm:9,14", 6, seed=6)}) == 18


@pytest.mark.parametrize("family", MODELS)
def test_members_against_counting(family):
    for member in compute_members(ensemble_samples(family, 2, connectivity=2)):
        assert nx.is_biconnected(nx.Graph(member.edges))
        counts = [naive.colourings(member.vertices, member.edges, q) for q in range(5)]
        assert [member.polynomial(q) for q in range(5)] == counts
        assert min(graph_statistics(member).chromatic_number, 5) == counts.count(0)
        zeros = [z for z, count in member.integer_zeros + member.other_zeros for _ in range(count)]
        assert np.poly(zeros)[::-1] == pytest.approx(member.coefficients, abs=1e-9)


def test_statistics_of_known_graphs():
    cycle = graph_statistics(member_of("cycle:5"))  # 0, 1, 2 and 1 ± i
    assert (cycle.mean_degree, cycle.density, cycle.chromatic_number) == (2, 0.5, 3)
    assert (cycle.real_zeros, cycle.max_modulus, cycle.max_imaginary) == (3, 2, 1)
    path = graph_statistics(member_of("path:6"))
    assert (path.integer_zeros, path.max_multiplicity, path.max_real_zero) == (6, 5, 1)
    assert graph_statistics(member_of("empty:1")).chromatic_number == 1
    assert graph_statistics(member_of("cycle:2")).edges == 1


def test_the_arc_of_a_cycle_is_the_circle_about_one():
    (summary,) = ensembles.family_summaries([member_of("cycle:12")])
    assert (summary.crossing, abs(summary.arc.curvature)) == pytest.approx((2, 1))


def test_an_executor_changes_nothing():
    samples, shares = ensemble_samples(MODELS, 2), []
    with ThreadPoolExecutor(3) as pool:
        spread = set(
            compute_members(samples, executor=pool, progress=lambda _, x: shares.append(x))
        )
    assert spread == set(compute_members(samples))
    assert shares == [k / 14 for k in range(1, 15)]


def test_graphs_too_large_do_not_end_the_run():
    samples = ensemble_samples(["gnm:2000000,5", "gnm:80,1000", "gnm:33,165", "cycle:4"], 1)
    members = list(compute_members(samples, max_seconds=1, memory=2**36))
    assert [bool(member.too_large) for member in members] == [True, True, True, False]
    assert "1 s is allowed" in members[2].too_large
    with pytest.raises(graphs.InputError, match="no zeros"):
        graph_statistics(members[0])


def test_an_unlucky_draw_is_recorded_unless_it_is_the_first(monkeypatch):
    monkeypatch.setattr("graphs.random_graphs._REJECTION_EFFORT", 100)
    assert "connected" in next(compute_members([Sample("gnp:9,0", 1, index=1)])).too_large
    with pytest.raises(NoSampleError):
        next(compute_members([Sample("gnp:9,0", 1)]))


@pytest.mark.parametrize("name", ["memory", "workers", "max_seconds"])
@pytest.mark.parametrize("value", [0, -1, math.nan, math.inf, "2"])
def test_bad_limits(name, value):
    with pytest.raises(graphs.InputError, match=name):
        compute_members([], **{name: value})
