import pytest

import symbolic
from deltasum.cli.commands.reproduce import SUBJECTS
from deltasum.published.result import exactly, within


@pytest.mark.parametrize("subject", SUBJECTS)
def test_the_published_results_are_found(cli, subject):
    verdicts = [record["verdict"] for record in cli("reproduce", subject, "--json").records]
    assert "pass" in verdicts
    assert "fail" not in verdicts


def test_a_misprint_is_shown_as_one(cli):
    text = cli("reproduce", "Polynomials").out
    assert "misprint " in text
    assert "should read" in text


def test_one_wrong_coefficient_fails(cli, monkeypatch):
    right = symbolic.chromatic_polynomial
    monkeypatch.setattr(symbolic, "chromatic_polynomial", lambda graph: right(graph) + 1)
    outcome = cli("reproduce", "polynomials")
    assert outcome.code == 1
    assert "FAIL" in outcome.out


def test_verdicts():
    assert exactly("", 1, 2, corrected=2).verdict == "misprint"
    assert exactly("", 1, 1, corrected=2).verdict == "fail"
    assert within("", 1.0, 1.2, 0.1).verdict == "fail"
    assert within("", 1.0, float("nan"), 0.1).verdict == "fail"


def test_an_unknown_subject(cli):
    assert cli("reproduce", "astrology").refused("astrology", "polynomials")
