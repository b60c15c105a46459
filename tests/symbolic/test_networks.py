"""Reliability to so many digits, failing vertices and importance, against listing every outcome."""

import itertools
import math
from fractions import Fraction

import networkx as nx
import pytest
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import graphs
import symbolic
from graphs.runtime.errors import InputError
from symbolic.engines.circuits.balls import packed, unpacked
from symbolic.networks.values import value_request
from symbolic.polynomials.core.confirm import confirm
from tests.symbolic import naive

TINY = Fraction(1, 10**30)
chances = st.sampled_from([0, 1, Fraction(1, 2), Fraction(9, 10), Fraction(1, 7), TINY, 1 - TINY])


@st.composite
def networks(draw, vertices_fail):
    graph = nx.MultiGraph(draw(st.sampled_from([nx.complete_graph(4), nx.empty_graph(2)])))
    graph.add_edges_from(
        draw(naive.multigraphs(max_vertices=6, max_edges=8 - graph.size())).edges()
    )
    for *_, data in graph.edges(data=True):
        data["p"] = draw(chances)
    for vertex in graph:
        graph.nodes[vertex]["p"] = draw(chances) if vertices_fail and vertex % 2 else 1
    return graph, draw(st.none() | st.sets(st.sampled_from(list(graph))))


def by_listing(graph, terminals):
    ends, total = set(graph if terminals is None else terminals), 0
    fallible = [vertex for vertex, p in graph.nodes(data="p") if p < 1]
    for working in itertools.product((False, True), repeat=len(fallible)):
        dead = {vertex for vertex, works in zip(fallible, working, strict=True) if not works}
        weight = math.prod(1 - p if v in dead else p for v, p in graph.nodes(data="p"))
        left = nx.MultiGraph(graph.subgraph(set(graph) - dead))
        ps = [p for *_, p in left.edges(data="p")]
        for subset, component in naive.spanning_subgraphs(left) if not dead & ends else ():
            if len({component[end] for end in ends}) <= 1:
                total += weight * math.prod(p if k in subset else 1 - p for k, p in enumerate(ps))
    return Fraction(total)


def holds(ball, value, digits=0):
    middle, radius = (
        int(m) * Fraction(2) ** int(e) for m, e in (ball.mid().man_exp(), ball.rad().man_exp())
    )
    return abs(middle - value) <= radius and (not digits or radius * 10**digits <= abs(middle))


@pytest.mark.parametrize("engine", ["auto", "tree"])
@given(case=networks(vertices_fail=True))
def test_values_with_failing_vertices(engine, case):
    graph, terminals = case
    wanted, how = by_listing(graph, terminals), {"terminals": terminals, "vertex_p": "p"}
    assert symbolic.reliability_value(graph, "p", engine=engine, **how) == wanted
    assert holds(
        symbolic.reliability_value(graph, "p", digits=20, engine=engine, **how), wanted, 20
    )
    assert confirm(graph, value_request(graph, "p", terminals, "p"), wanted, {})
    for data in (*dict(graph.nodes(data=True)).values(), *(d for *_, d in graph.edges(data=True))):
        data["f"] = 1 - data["p"]
    how = {"terminals": terminals, "vertex_failure": "f", "engine": engine}
    assert holds(symbolic.failure_probability(graph, "f", digits=15, **how), 1 - wanted, 15)


@pytest.mark.parametrize("engine", ["rewriting", "frontier", "tree"])
@settings(max_examples=20)
@given(data=st.data())
def test_importance_is_the_difference_that_an_edge_makes(engine, data):
    graph, terminals = data.draw(networks(vertices_fail=engine == "tree"))
    how, wanted = {"terminals": terminals, "vertex_p": "p"}, {}
    failure = 1 - symbolic.reliability_value(graph, "p", **how)
    for name, (*_, edge) in enumerate(graph.edges(data=True)):
        p, values = edge["p"], []
        for edge["p"] in (0, 1):
            values.append(symbolic.reliability_value(graph, "p", **how))
        edge.update(p=p, name=name)
        wanted[name] = (gain := values[1] - values[0]), failure and gain * (1 - p) / failure
    found = symbolic.edge_importance(graph, "p", engine=engine, **how)
    assert len(found) == len(wanted)
    for edge in found:
        birnbaum, criticality = wanted[edge.name]
        assert holds(edge.birnbaum, birnbaum, 12 * bool(birnbaum))
        assert holds(edge.criticality, criticality)
    order = [float(wanted[edge.name][1]) for edge in found]
    assert order == pytest.approx(sorted(order, reverse=True), rel=1e-6, abs=1e-200)


@pytest.mark.parametrize("engine", ["frontier", "tree", "dense"])
def test_a_curve_holds_the_exact_values_where_terms_cancel(engine):
    graph = graphs.family("square:3x4" if engine == "dense" else "square:6x7")
    whole = symbolic.reliability_polynomial(graph)
    ps = [0, TINY, Fraction(1, 1000), *(Fraction(k, 11) for k in range(1, 11)), 1 - TINY, 1]
    for p, found in zip(
        ps, symbolic.reliability_curve(graph, ps, digits=18, engine=engine), strict=True
    ):
        wanted = Fraction(whole.evaluate(p))
        assert holds(found.reliability, wanted, 18) and holds(
            found.failure_probability, 1 - wanted, 18
        )


def test_importance_adds_up_to_the_slope_of_the_polynomial():
    graph = graphs.family("triangular:6x6")
    slope = symbolic.reliability_polynomial(graph).derivative().evaluate(Fraction(4, 5))
    for engine in ("frontier", "tree"):
        with ctx.workprec(200):
            found = sum(
                edge.birnbaum for edge in symbolic.edge_importance(graph, 0.8, engine=engine)
            )
        assert holds(found, slope, 12)


@given(st.fractions(), st.integers(-5000, 5000))
def test_a_packed_ball_holds_its_number(value, exponent):
    with ctx.workprec(128):
        ball = unpacked(*packed(arb(fmpq(*value.as_integer_ratio())) * arb((1, exponent))))
    assert holds(ball, value * Fraction(2) ** exponent, 30)


def test_bad_arguments():
    graph = nx.path_graph(3)
    with pytest.raises(InputError, match="vertex 0 has no attribute 'up'"):
        symbolic.reliability_value(graph, 0.5, vertex_p="up")
    with pytest.raises(InputError, match="not from 0 to 1"):
        symbolic.reliability_value(graph, 0.5, vertex_p=2)
    with pytest.raises(InputError, match="digits is a whole number"):
        symbolic.reliability_value(graph, 0.5, digits=0)
