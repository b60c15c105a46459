"""``deltasum reliability`` with numbers, and ``deltasum potts`` with a whole q."""

import csv
import json
import math
from fractions import Fraction

import networkx as nx
import pytest

import graphs
import symbolic

GLASS = "source,target,J\na,b,1\nb,c,1\nc,a,-1\nc,d,-0.5\n"


def test_both_probabilities_keep_their_digits_within_one_radius(cli):
    exact = symbolic.failure_probability(graphs.family("square:4x4"), Fraction(1, 10**30))
    arguments = "reliability", "square:4x4", "--at", "1e-30", "--failure", "--digits", 12
    (record,) = cli(*arguments, "--json", "--check").records
    radius = Fraction(record["radius"])
    assert abs(Fraction(record["failure_probability"]) - exact) <= radius < exact / 10**12
    assert abs(Fraction(record["reliability"]) - (1 - exact)) <= radius and record["checks"]
    assert cli(*arguments).out.endswith("failure probability: 4.00000000000e-60\n")


def test_a_curve_with_its_table_and_plot(cli, tmp_path):
    files = "--csv", tmp_path / "curve.csv", "--plot", tmp_path / "curve.png"
    (record,) = cli("reliability", "cycle:3", "--at", "0:1:5", "--json", *files).records
    assert record["p"] == ["0", "0.25", "0.5", "0.75", "1"]
    wanted = [3 * p * p - 2 * p**3 for p in map(Fraction, record["p"])]
    assert list(map(Fraction, record["reliability"])) == wanted
    rows = list(csv.DictReader(files[1].read_text().splitlines()))
    assert [1 - Fraction(row["failure_probability"]) for row in rows] == wanted
    assert files[3].stat().st_size


def test_importance_by_the_files_own_names(cli, tmp_path):
    path = tmp_path / "mains.csv"
    path.write_text("source,target,name,up\nA,B,x,0.9\nB,C,y,0.9\nC,A,z,0.9\nC,=D,spur,0.5\n")
    arguments = "reliability", path, "--probabilities", "up", "--importance"
    files = "--csv", tmp_path / "edges.csv", "--plot", tmp_path / "edges.png"
    (record,) = cli(*arguments, "--json", *files).records
    spur = {"source": "C", "target": "=D", "name": "spur", "birnbaum": 0.972}
    assert record["importance"][0] == spur | {"criticality": pytest.approx(0.486 / 0.514)}
    assert "C,'=D,spur" in files[1].read_text() and files[3].stat().st_size
    lines = cli(*arguments, "--top", 2).out.splitlines()
    assert lines[4].split()[:4] == ["spur", "C", "=D", "0.972000"] and lines[6].startswith("2 more")


def test_vertices_that_fail(cli, tmp_path):
    graph = nx.cycle_graph(4)
    nx.set_node_attributes(graph, {0: 0.0, 1: 0.5, 2: 0.1, 3: 0.25}, "Down")
    nx.write_graphml(graph, path := tmp_path / "ring.graphml")
    arguments = "--terminals", "0,2", "--json", "--check"
    outcome = cli("reliability", path, "--vertex-probabilities", "down", "--failure", *arguments)
    assert outcome.records[0]["value"] == str(Fraction(9, 10) * Fraction(7, 8))
    assert "only vertices fail" in outcome.err
    (record,) = cli("reliability", path, "--at", "1/2", "--vertex-at", "1/2", *arguments).records
    assert record["value"] == str((1 - Fraction(7, 8) ** 2) / 4)


def test_an_estimate_says_that_it_is_one(cli):
    arguments = "reliability", "square:4x4", "--at", 0.99, "--estimate", "--samples", 500
    (record,) = cli(*arguments, "--json").records
    exact = symbolic.failure_probability(graphs.family("square:4x4"), 0.01)
    assert record["estimate"] and record["low"] <= exact <= record["high"]
    assert cli(*arguments).out.startswith("estimated failure probability")


def test_a_refusal_says_what_would_do(cli):
    assert cli("reliability", "square:40x40", "--at", 0.9).refused("--estimate", code=3)
    assert cli("reliability", "square:2x40000", "--memory", "64M").refused("--digits", code=3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("reliability cycle:3 --digits 5", "--digits needs --at"),
        ("reliability cycle:3 --at 0.5 --plot x.png", "--plot draws"),
        ("reliability cycle:3 --at 0.5:2:3", "from 0 to 1"),
        ("reliability cycle:3 --at 0:1:3 --importance", "choose one"),
        ("potts cycle:3 --q 2 --field 1", "a field needs"),
        ("zeros cycle:3 --lee-yang", "needs --v"),
    ],
)
def test_options_that_do_not_go_together(cli, arguments, cause):
    assert cli(*arguments.split()).refused(cause)


def test_one_spin_in_a_field(cli, tmp_path):
    arguments = "--field", 1, "--temperatures", 2, "--json", "--check", "--plot", tmp_path / "a.png"
    (record,) = cli("potts", "path:1", "--q", 3, *arguments).records
    share = 1 / (1 + 2 * math.exp(-1 / 2))
    assert record["magnetisation"] == pytest.approx(
        [share], abs=record["error"]["magnetisation"][0]
    )
    assert record["susceptibility"] == pytest.approx([share * (1 - share) / 2])


def test_a_frustrated_glass(cli, tmp_path):
    (path := tmp_path / "glass.csv").write_text(GLASS)
    outcome = cli("potts", path, "--q", 2, "--couplings", "j", "--ground-state")
    assert outcome.out == "ground-state energy: -1\nground-state degeneracy: 6\n"
    (record,) = cli(
        "potts", path, "--q", 2, "--couplings", "J", "--temperatures", 0.01, "--json"
    ).records
    assert record["ground_state_degeneracy"] == "6" and record["entropy"] == pytest.approx(
        [math.log(6)]
    )


def test_joint_counts_and_lee_yang_zeros(cli, tmp_path):
    (record,) = cli("potts", "path:2", "--q", 2, "--density", "--magnetisation", "--json").records
    assert record["joint_density"] == [[0, 1, "2"], [1, 0, "1"], [1, 2, "1"]]
    assert record["density_of_states"] == ["2", "2"]
    arguments = "--lee-yang", "--v", 1, "--json", "--check", "--plot", tmp_path / "z.png"
    (record,) = cli("zeros", "path:2", *arguments).records
    assert [float(zero["re"]) for zero in record["zeros"]] == [-0.5, -0.5]


def test_counts_that_are_out_of_reach_are_named(cli):
    outcome = cli("tutte", "square:24x24", "--evaluations", "--json")
    record = json.loads(outcome.out)
    assert record["evaluations"].keys() == {"spanning_forests", "subgraphs"}
    assert len(record["left_out"]) == 4 and "too wide" in record["left_out"]["forests"]
