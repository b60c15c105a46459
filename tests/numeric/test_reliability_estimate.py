"""Sampled reliability, against sums over every state and against closed forms."""

import itertools
import math
import random
import statistics
import warnings
from fractions import Fraction

import networkx as nx
import pytest

from graphs.runtime.errors import InputError, TooLargeError
from numeric import estimate_reliability
from symbolic import reliability_value


def naive_failure(graph, terminals):
    """The sum over all states of the edges and the vertices, by their attribute "p"."""
    edges, total = list(graph.edges(data="p")), 0.0
    chances = [p for *_, p in edges] + [p for _, p in graph.nodes(data="p")]
    outcomes = [[(up, float(c)) for up, c in ((True, p), (False, 1 - p)) if c] for p in chances]
    for state in itertools.product(*outcomes):
        up = {v for v, (works, _) in zip(graph, state[len(edges) :], strict=True) if works}
        links = [{u, v} for (u, v, _), (works, _) in zip(edges, state, strict=False) if works]
        reached = {terminals[0]} & up
        for _ in graph:
            reached = reached.union(*(link & up for link in links if link & reached))
        if not reached.issuperset(terminals):
            total += math.prod(chance for _, chance in state)
    return total


def random_network(seed):
    """With loops, parallel edges, and parts that always or never work."""
    draw = random.Random(seed)
    graph, scale = nx.MultiGraph(nx.cycle_graph(5)), draw.choice([1, 2, 7])
    graph.add_edges_from((draw.randrange(5), draw.randrange(5)) for _ in range(3))
    terminals = draw.sample(range(5), draw.choice([2, 2, 3, 5]))
    for data in [data for *_, data in graph.edges(data=True)] + list(graph.nodes.values()):
        usual = 1 - Fraction(draw.randint(1, 9), 10 ** draw.randint(1, scale))
        data["p"] = draw.choices([usual, Fraction(1), Fraction(0)], [20, 2, 1])[0]
    for terminal in terminals[seed % 5 == 0 :]:
        graph.nodes[terminal]["p"] = Fraction(1)
    return graph, terminals


def covers(found, exact):
    return found.low <= exact <= found.high


def test_intervals_cover_the_sum_over_all_states():
    hits, methods = 0, set()
    for seed in range(40):
        graph, terminals = random_network(seed)
        found = estimate_reliability(
            graph, "p", terminals=terminals, vertex_p="p", samples=2000, seed=seed, workers=1
        )
        exact = naive_failure(graph, terminals)
        assert found.failure_probability == pytest.approx(exact, rel=0.2, abs=0)
        hits += covers(found, min(exact, 1)) or found.low == found.high == 1
        methods.add(found.method)
    assert hits >= 38
    assert methods == {"exact", "plain sampling", "cuts and splitting"}


@pytest.mark.parametrize(
    ("graph", "p", "terminals"),
    [
        (nx.grid_2d_graph(4, 4), 0.9, None),
        (nx.grid_2d_graph(4, 4), 0.7, None),
        (nx.cycle_graph(60), 0.999999, [0, 30]),  # 900 equal cuts, most of them not listed
    ],
)
def test_the_stated_rate_is_kept(graph, p, terminals):
    exact = 1 - reliability_value(graph, p, terminals=terminals)
    options = {"terminals": terminals, "samples": 500, "confidence": 0.8, "workers": 1}
    runs = [estimate_reliability(graph, p, seed=seed, **options) for seed in range(30)]
    assert sum(covers(found, exact) for found in runs) >= 22
    values = [found.failure_probability for found in runs]
    assert abs(statistics.mean(values) - exact) < 3 * statistics.stdev(values) / math.sqrt(30)


def test_four_corners_dominate_a_large_grid():
    found = estimate_reliability(nx.grid_2d_graph(30, 30), 0.999999, samples=1500)
    # Three edges cut off 112 single vertices and 8 pairs; larger cuts add less than 1e-20.
    assert covers(found, 4e-12 + 120e-18)
    assert found.high < 1.5 * found.low


def test_a_cut_that_sampling_never_meets_is_found_and_warned_of():
    graph = nx.disjoint_union(*[nx.hypercube_graph(7)] * 2)
    graph.add_edges_from((v, 128 + v) for v in (0, 15, 51, 85, 106, 127))
    with pytest.warns(UserWarning, match="cannot be trusted"):
        found = estimate_reliability(graph, 0.999999, samples=100)
    assert found.failure_probability == pytest.approx(1e-36, rel=1e-3, abs=0)


def test_the_seed_fixes_the_result_for_any_workers():
    graph = nx.petersen_graph()
    one, two, other = (
        estimate_reliability(graph, 0.8, samples=5000, seed=seed, workers=workers)
        for seed, workers in ((1, 1), (1, 2), (2, 1))
    )
    assert one == two != other


def test_what_needs_no_sampling():
    with warnings.catch_warnings(action="error"):
        assert estimate_reliability(nx.Graph(), 0.5).high == 0
        assert estimate_reliability(nx.path_graph(4), 1).high == 0
        assert estimate_reliability(nx.empty_graph(2), 0.9).low == 1
        found = estimate_reliability(nx.path_graph(3), 1, vertex_p=0.9)
    assert found.method == "exact" and covers(found, 0.271)


@pytest.mark.parametrize(
    "options",
    [
        {"samples": 0},
        {"samples": 2.5},
        {"confidence": 95},
        {"seed": -1},
        {"workers": 0},
        {"vertex_p": 2},
        {"vertex_p": "absent"},
        {"terminals": [0, 99]},
    ],
)
def test_bad_input(options):
    with pytest.raises(InputError):
        estimate_reliability(nx.cycle_graph(4), 0.9, **options)


def test_a_failure_beyond_floating_point_is_refused():
    with pytest.raises(TooLargeError, match="too rare"):
        estimate_reliability(nx.cycle_graph(3), 1 - Fraction(1, 10**200))
