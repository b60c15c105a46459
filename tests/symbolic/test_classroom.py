import itertools
import shutil
import subprocess

import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import graphs
import symbolic
from symbolic import kronecker_delta as delta
from tests.symbolic import naive

HOSTILE = nx.relabel_nodes(nx.house_graph(), {0: r"\input{x}$%", 1: "<script>_&", 2: "Zürich 東京"})


def test_the_triangle_reads_as_in_the_paper():
    text = str(symbolic.derive(nx.complete_graph(3)))
    for line in (
        "z1 = q - 2 + δ(2,3)",
        "drops δ(2,3)",
        "z2 = (q - 1)(q - 2)",
        "z3 = q(q - 1)(q - 2)",
    ):
        assert line in text


@given(naive.multigraphs(max_vertices=6, max_edges=8))
def test_derivations_end_at_the_polynomial(graph):
    assert symbolic.derive(graph).polynomial == naive.chromatic(graph)
    assert symbolic.derive(graph, "potts").polynomial == naive.potts(graph)
    assert symbolic.derive(graph, "reliability").polynomial == symbolic.reliability_polynomial(
        graph
    )


@given(naive.multigraphs(max_vertices=5, max_edges=7), st.sampled_from(["chromatic", "potts"]))
def test_each_step_can_be_redone_by_hand(graph, name):
    expression = 1
    for step in symbolic.derive(graph, name).steps:
        for factor in step.factors:
            expression = expression * factor
        assert step.expansion == expression
        assert step.expansion.sum_out(step.spin) == step.result
        expression = step.result - step.dropped


def test_summing_out_is_summing():
    q = symbolic.DeltaExpression.symbol("q")
    expression = (q - 2 * delta("a", 1) * delta(2, 3)) * (1 + delta(1, 2)) ** 2 + delta(1, 3, "a")
    before, after = expression.to_sympy(), expression.sum_out(1).to_sympy()
    for values in itertools.product(range(3), repeat=3):
        others = dict(zip(sympy.symbols("sigma_a sigma_2 sigma_3"), values, strict=True), q=3)
        assert sum(before.subs("sigma_1", s).subs(others) for s in range(3)) == after.subs(others)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="there is no pdflatex")
@pytest.mark.parametrize("name", ["chromatic", "reliability"])
def test_latex_compiles(tmp_path, name):
    (tmp_path / "d.tex").write_text(symbolic.derive(HOSTILE, name).latex())
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "d.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_labels_stay_text():
    derivation = symbolic.derive(HOSTILE)
    assert "<script>" not in derivation._repr_markdown_()
    assert r"\input" not in derivation.latex()


def test_too_long_to_read():
    with pytest.raises(graphs.TooLargeError):
        symbolic.derive(nx.complete_graph(14), "potts")
