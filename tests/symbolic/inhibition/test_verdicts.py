from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings

from symbolic import inhibition as ih
from symbolic.inhibition import minors
from tests.symbolic.inhibition import naive
from tests.symbolic.inhibition.naive import problems, q


def assert_stability_certified(field):
    verdict = ih.stability(field)
    v = np.array(verdict.vector)
    image = np.array(field.coupling) @ v / np.array(field.scales)
    if verdict.stable:
        assert (v > 0).all() and (image < v).all()
        return True
    assert (v >= 0).all() and v.any() and (image >= v).all()
    low, high = verdict.cycle
    assert low != high and naive.step(field, verdict.stimulus, high) == low
    back = naive.step(field, verdict.stimulus, low)
    assert (np.array(back) >= high).all() if field.has_pair_thresholds else back == high
    return False


def assert_two_responses(field, verdict):
    first, second = verdict.responses
    assert first != second and verdict.certificate[0] <= 0
    assert all(naive.step(field, verdict.stimulus, z) == z for z in verdict.responses)


def minor(field, chosen):
    rows = np.array(field.coupling) + np.diag(field.scales)
    return naive.matrix(rows[np.ix_(chosen, chosen)]).det()


@given(problems(sizes=(2, 3, 4)))
def test_stability_has_a_certificate_either_way(problem):
    assert_stability_certified(problem[0])


@pytest.mark.parametrize(
    ("n", "published"), [(3, 0.707107), (5, 0.577350), (10, 0.521109), (100, 0.500242)]
)
def test_the_chain_loses_stability_at_its_threshold(n, published):
    digits = Fraction(str(ih.chain_threshold(n).evalf(40)))
    assert float(digits) == pytest.approx(published, abs=5e-7)
    gap = Fraction(1, 10 ** (30 if n < 100 else 6))
    assert assert_stability_certified(ih.chain(n, digits - gap))
    assert not assert_stability_certified(ih.chain(n, digits + gap))


def test_a_radius_of_exactly_one_is_unstable():
    assert not assert_stability_certified(ih.chain(50, 0.5, periodic=True))


@settings(max_examples=80)
@given(problems("0 1/4 1/2 3/4 3/4 1 3/2", pairs=False, sizes=(2, 3, 4)))
def test_uniqueness_is_the_positivity_of_all_principal_minors(problem):
    field, verdict = problem[0], ih.uniqueness(problem[0])
    subsets = (s for k in range(field.size) for s in combinations(range(field.size), k + 1))
    assert verdict.unique == all(minor(field, subset) > 0 for subset in subsets)
    if not verdict.unique:
        assert_two_responses(field, verdict)
        assert minor(field, verdict.neurons) <= 0


@given(problems())
def test_uniqueness_with_thresholds_of_pairs(problem):
    verdict = ih.uniqueness(problem[0])
    if verdict.unique:
        assert len(naive.regular_solutions(*problem)) == 1
    else:
        assert_two_responses(problem[0], verdict)


def test_unique_but_not_stable():
    field = ih.complete(3, 0.75)
    assert not assert_stability_certified(field)
    assert ih.uniqueness(field) == ih.Uniqueness(True, "positive definite", q("2 7/4 5/4"))
    cycle = ih.Field([[0, 3, 0], [0, 0, 3], [3, 0, 0]])
    assert ih.uniqueness(cycle) == ih.Uniqueness(True, "all minors")


def test_a_large_dense_field_is_certified_by_congruence(monkeypatch):
    monkeypatch.setattr(minors, "_ELIMINATION_BUDGET", 100)
    field = ih.complete(12, 0.9)
    verdict = ih.uniqueness(field)
    g = np.array(verdict.certificate)
    product = g @ (np.array(field.coupling) + np.diag(field.scales)) @ g.T
    assert verdict.reason == "congruence"
    assert (2 * product.diagonal() > abs(product).sum(axis=1)).all()


def test_large_fields_are_refuted_where_that_is_easy_and_otherwise_undecided():
    field = ih.chain(60, 0.51)
    assert_two_responses(field, ih.uniqueness(field))
    odd = [[2 * (j == (i + 1) % 21) for j in range(21)] for i in range(21)]
    assert ih.uniqueness(ih.Field(odd)) == ih.Uniqueness(None, "undecided")
