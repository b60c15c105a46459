import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deltasum.files.graphs.strip_links import read_links
from graphs.runtime.errors import InputError


def test_a_length_does_not_read_as_a_value_of_q(cli):
    printed = cli("strip", "square:2", "--length", 2).out
    assert "length 2: q^4 - 4*q^3 + 6*q^2 - 3*q" in printed and "P(2)" not in printed


def test_the_ladder(cli):
    (record,) = cli("strip", "square:2", "--length", 2, "--q", 3, "--json").records
    assert record["recurrence"] == [["3", "-3", "1"]]
    assert record["coefficients"] == ["0", "-3", "6", "-4", "1"]
    assert record["degeneracy"] == [{"q": 3, "per_site": pytest.approx(3**0.5)}]


def test_text(cli):
    text = cli("strip", "square:3", "--matrix", "--curve").out
    for words in ("T[2,2] = q - 2", "order 2", "closed form", "crosses the real axis at 2\n"):
        assert words in text


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ("square:3 --length 4 --plot", "strip-square-3-4.png"),
        ("square:3 --plot curve.svg", "curve.svg"),
        ("--plot curve.png square:3", "curve.png"),
    ],
)
def test_the_plot_may_be_named(cli, tmp_path, monkeypatch, arguments, name):
    monkeypatch.chdir(tmp_path)
    assert cli("strip", *arguments.split(), "--resolution", 0.1).code == 0
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_the_curve_as_csv(cli, tmp_path):
    assert cli("strip", "square:3", "--csv", tmp_path / "curve.csv").code == 0
    with (tmp_path / "curve.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    isolated = [float(row["re"]) for row in rows if row["kind"] == "isolated_point"]
    assert isolated == pytest.approx([0, 1])


@pytest.mark.parametrize(
    "content",
    [
        b"0,0\n1,1\n2,2\n1,0\n2,1\n",
        "My links\r\n\r\nTo;From\r\n0;0\r\n1;1\r\n2;2\r\n0;1\r\n1;2\r\n".encode("utf-16"),
        b"0 -> 0\n1 -> 1\n2 -> 2\n1 -> 0\n2 -> 1\n",
    ],
)
def test_links_of_your_own(cli, tmp_path, content):
    (tmp_path / "links.csv").write_bytes(content)
    (own,) = cli("strip", "path:3", "--links", tmp_path / "links.csv", "--json").records
    (lattice,) = cli("strip", "triangular:3", "--json").records
    assert own["generating_function"] == lattice["generating_function"]


def test_a_link_to_nowhere(cli, tmp_path):
    (tmp_path / "links.csv").write_text("0,0\n1,7\n")
    outcome = cli("strip", "path:3", "--links", tmp_path / "links.csv")
    assert outcome.refused("links.csv", "line 2", "7")


@given(st.binary(max_size=60) | st.text("01,;\n ->fromt", max_size=40).map(str.encode))
def test_any_bytes_give_links_or_an_error(tmp_path, content):
    (tmp_path / "links.csv").write_bytes(content)
    try:
        links = read_links(tmp_path / "links.csv", [0, 1])
    except InputError as error:
        assert "links.csv" in str(error)
    else:
        assert {vertex for link in links for vertex in link} <= {0, 1}


@pytest.mark.parametrize(
    ("arguments", "words", "code"),
    [
        ("square:4x18", "without its length", 2),
        ("square:4 --zeros", "--length", 2),
        ("square:4 stray", "stray", 2),
        ("petersen --periodic x", "for lattices", 2),
        ("square:65", "limit", 3),
        ("square:4 --length 999999999", "limit", 3),
    ],
)
def test_refusals(cli, arguments, words, code):
    assert cli("strip", *arguments.split()).refused(words, code=code)
