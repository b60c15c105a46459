import csv
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from symbolic.cayley_menger import exact_spike_distances

FILES = {
    "triangle": "0,3,4\n3,0,5\n4,5,0\n",
    "four": ",A,B,C,=D\nA,0,1,1,2\nB,1,0,2,1\nC,1,2,0,1\n=D,2,1,1,0\n",
    "scaled": "0,k,k,2k\nk,0,2k,k\nk,2k,0,k\n2k,k,k,0\n",
    "names": "0,α,größe_\nα,0,a__b_1\ngröße_,a__b_1,0\n",
    "unknown": "0,3,?\n3,0,4\n?,4,0\n",
    "rounded": "0\n1,0\n1.4142136,1,0\n1,1.4142136,1,0\n",
    "long": "0\n1e3000,0\n1.1e3000,3e2999,0\n",
    "point": "0\n",
}


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")


def table(name):
    with open(name, encoding="utf-8") as file:
        return list(csv.reader(file))[1:]


@pytest.mark.parametrize(
    ("line", "embeddable", "dimension"),
    [
        ("triangle", True, 2),
        ("point", True, 0),
        ("long", True, 2),
        ("four", False, None),
        ("four --squared", True, 2),
        ("four --exponent 1/4", True, 3),
        ("four --exponent 0.6", False, None),
        ("scaled --symbols", False, None),
        ("scaled --symbols --exponent 1/4", True, 3),
    ],
)
def test_a_verdict_and_the_check_of_its_certificate(cli, line, embeddable, dimension):
    for step in ("--output", "--check"):
        (record,) = cli("embed", *line.split(), step, "proof.json", "--json").records
        assert (record["embeddable"], record["dimension"]) == (embeddable, dimension)
    other = "rounded" if embeddable else "triangle"
    assert cli("embed", other, "--check", "proof.json").refused("not valid", code=4)


def test_words(cli):
    assert "    3: 0, 4\n" in cli("embed", "triangle").out
    assert "3: sqrt(1/3), sqrt(11/3)" in cli("embed", "triangle", "--squared").out
    refuted = cli("embed", "four", "--largest-exponent").out
    assert "offending points: A, B, C, =D" in refuted and "-128" in refuted
    assert "0.5 embeds, and 0.500001 does not" in refuted
    assert "exactly when" in cli("embed", "names", "--symbols").out
    assert "1 <= d(1, 3) <= 7" in cli("embed", "unknown").out
    assert cli("embed", "unknown", "--squared", "--json").records[0]["squares"] == [
        "7 - 4*sqrt(3)",
        "4*sqrt(3) + 7",
    ]


def test_the_tolerance_verdict_is_kept_apart(cli, tmp_path):
    assert "--tolerance" in cli("embed", "rounded").err
    (record,) = cli("embed", "rounded", "--tolerance", 1e-6, "--json", "--plot", "s.png").records
    assert record["embeddable"] is False
    assert record["approximate"]["within_tolerance"] and record["approximate"]["dimension"] == 2
    assert "floating point, no proof" in cli("embed", "rounded", "--tolerance", 1e-6).out
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("exponent", [0.5, 0.3])
def test_written_coordinates_have_the_distances(cli, exponent):
    assert cli("embed", "four", "--exponent", exponent, "--csv", "x.csv").code == 0
    rows = table("x.csv")
    assert rows[3][0] == "'=D"
    distances = pdist(np.array([row[1:] for row in rows], float))
    assert distances == pytest.approx(np.array([1, 1, 2, 2, 1, 1]) ** exponent)


def test_the_written_trains_are_the_counterexample(cli):
    line = "embed --counterexample 3,1 --exponent 1/2 --csv trains.csv --json"
    (record,) = cli(*line.split()).records
    assert record["counterexample"] == {"size": 5, "spikes": 18, "within": "12", "between": "9"}
    rows = table("trains.csv")
    trains = [[(Fraction(r[3]), r[1]) for r in rows if r[0] == x] for x in ("A1", "A2", "B1")]
    assert exact_spike_distances(trains, 3, 1)[0] == [0, 12, 9]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_derivations_compile(cli, tmp_path):
    np.savetxt("cloud", squareform(pdist(np.random.default_rng(0).normal(size=(12, 20)))))
    bodies = []
    for line in (
        *("triangle", "point", "long", "four", "rounded", "unknown", "cloud"),
        "four --exponent 1/3",
        "scaled --symbols",
        "names --symbols",
        "--counterexample 1,1",
        "--counterexample 1,1.5 --exponent 1/10",
    ):
        preamble, body = cli("embed", *line.split(), "--latex").out.split(r"\begin{document}")
        bodies.append(body.removesuffix("\\end{document}\n"))
    assert r"\mathrm{CM} = - 128 k^{6}" in bodies[8]
    text = "\n\n".join([preamble, r"\begin{document}", *bodies, r"\end{document}"])
    (tmp_path / "all.tex").write_text(text, encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "either"),
        ("missing.csv", "missing.csv"),
        ("triangle --exponent 0", "exponent"),
        ("triangle --exponent nan", "--exponent"),
        ("triangle --tolerance nan", "tolerance"),
        ("triangle --json --latex", "choose one"),
        ("triangle --check triangle", "JSON"),
        ("scaled --symbols --plot x.png", "need numbers"),
        ("unknown --exponent 1/2", "only"),
        ("--counterexample 1", "two numbers"),
        ("--counterexample 1,2", "0 < k < 2"),
        ("--counterexample 1e-999,1 --csv x.csv", "finite"),
    ],
)
def test_refusals(cli, line, cause):
    assert cli("embed", *line.split()).refused(cause)
