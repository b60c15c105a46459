import json
from fractions import Fraction

import networkx as nx
import pytest
from flint import fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

import symbolic
from deltasum.files.text.claims import parse_claim
from graphs import InputError, TooLargeError
from tests.symbolic import naive


@pytest.mark.parametrize(
    "claim",
    [
        "q^3 - 3q^2 + 2q",
        "x*(x - 1)*(x - 2)",
        "(x - 2) * (x - 1) * x",
        "Out[3]= 2 k - 3 k^2 + k^3",
        "(-2 + #1) (-1 + #1) #1 &",
        "-3*t**2 + t**3 + 2*t",
        "P(G, λ) = λ³ − 3λ² + 2λ",
        r"$q \left(q - 1\right) \cdot (q-2)^{1}$",
        "FactorialPower[q, 3]",
        "(2q^3 - 6q^2)/2 + 2.0 q",
        '{"coefficients": ["0", "2", "-3", "1"]}',
        "[0, 2, -3, 1]",
        "x^2 + x + y",
        "3p^2 - 2p^3",
        "q^3 + 3q^2 v + 3qv^2 + q v^3",
    ],
)
def test_true_claims(cli, claim):
    outcome = cli("verify", "triangle", claim)
    assert (outcome.code, outcome.out) == (0, "true\n")


def test_a_false_claim_names_the_coefficient(cli):
    outcome = cli("verify", "triangle", "q^3 - 4q^2 + 2q")
    assert outcome.code == 1
    assert "q^2 is -3, not -4" in outcome.out


@pytest.mark.parametrize("command", ["chromatic", "flow", "reliability", "tutte", "potts"])
def test_our_json_verifies(cli, tmp_path, command):
    (record,) = cli(command, "petersen", "--json", "--check").records
    assert record["checks"]
    (tmp_path / "claim.json").write_text(json.dumps(record), encoding="utf-16")
    assert cli("verify", "petersen", tmp_path / "claim.json").code == 0
    assert cli("verify", "prism:5", tmp_path / "claim.json").code == 1


def test_claims_that_are_refused(cli):
    assert cli("verify", "triangle", "__import__('os')").refused("character 1")
    assert cli("verify", "triangle", "q^3 - (3q").refused("expected )")
    assert cli("verify", "triangle", "q^3 2").refused("character 5")
    for claim in ("q^(9^9^9)", "(9^9999)^9999^1*(q+1)^99999", "(x+y+1)^9000", "(" * 999 + "q"):
        assert cli("verify", "triangle", claim).refused("claim", code=3)


@given(
    st.lists(st.integers(-999, 999), max_size=8),
    st.sampled_from(["q", "q-1", "falling"]),
    st.booleans(),
)
def test_what_is_printed_can_be_read(coefficients, basis, latex):
    text = symbolic.format_polynomial(fmpz_poly(coefficients), basis=basis, latex=latex)
    assert parse_claim(text).terms(("q",)) == {(k,): c for k, c in enumerate(coefficients) if c}


@settings(max_examples=500)
@given(st.text('qxf0129+-*/^()[]{},." :²=#', max_size=14) | st.text(max_size=8))
def test_any_text_gives_a_claim_or_a_clear_error(text):
    try:
        assert len(parse_claim(text).letters) <= 2
    except (InputError, TooLargeError) as error:
        assert "claim" in str(error)


def test_reliability_from_a_spreadsheet(cli, tmp_path):
    (tmp_path / "net.csv").write_text("From;To;Up\nA;B;0,9\nB;C;1\nA;C;0\nA;B;50%\n")
    arguments = ("reliability", tmp_path / "net.csv", "--probabilities", "up", "--json", "--check")
    assert Fraction(cli(*arguments).records[0]["value"]) == Fraction(95, 100)
    assert cli(*arguments, "--failure", "--terminals", "B,C").records[0]["reliability"] == "0.55"
    assert cli(*arguments, "--terminals", "A,D").refused("'D'")


def test_potts_thermodynamics_and_fisher_zeros(cli, tmp_path):
    plot = ("--plot", tmp_path / "potts.png")
    (record,) = cli(
        "potts", "triangle", "--q", 2, "--temperatures", "1,1e9", "--json", *plot
    ).records
    assert record["density_of_states"] == ["0", "6", "0", "2"]
    assert record["energy"][1] == pytest.approx(-1.5)
    (record,) = cli("zeros", "triangle", "--polynomial", "potts", "--q", 2, "--json").records
    assert [float(zero["im"]) ** 2 for zero in record["zeros"]] == pytest.approx([3, 0, 3])
    assert cli("zeros", "triangle", "--polynomial", "tutte").refused("--x")


def test_derive(cli, tmp_path):
    assert "z1 = q - 2 + δ(1,2)" in cli("derive", "triangle", "--plot", tmp_path / "d.png").out
    assert (tmp_path / "d.png").stat().st_size > 1000


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=12)
@given(naive.multigraphs(max_vertices=5, max_edges=6))
def test_networkx_backend(graph):
    assert nx.chromatic_polynomial(graph, backend="deltasum") == nx.chromatic_polynomial(graph)
    assert nx.tutte_polynomial(graph, backend="deltasum") == nx.tutte_polynomial(graph)
