"""The paper's theorems on random fields, and counter-examples to those that are misprinted."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphs.runtime.errors import InputError
from symbolic import inhibition as ih
from tests.symbolic.inhibition import naive
from tests.symbolic.inhibition.naive import problems, q, stable_problems, vectors

NORMAL = {"pairs": False, "general": False, "sizes": [3]}
HALF = ih.complete(2, 0.5)


def response(field, x):
    (z,) = ih.solutions(field, x).isolated
    return np.array(z)


def points(field, x):
    return np.array(ih.solutions(field, x).points)


@given(problems(**NORMAL), vectors(3, "1/2 1 3"))
def test_bounds_clipping_and_scaling(problem, factors):
    (field, x), factors = problem, np.array(factors)
    found = points(field, x)
    assert (found >= 0).all() and (found <= np.maximum(x, 0)).all()
    assert np.array_equal(found, points(field, np.maximum(x, 0)))
    scaled = ih.Field(factors[:, None] * field.coupling / factors, factors * field.thresholds)
    assert np.array_equal(found * factors, points(scaled, factors * x))


@given(stable_problems(**NORMAL), vectors(3, "0 1/2 2"))
def test_raising_thresholds_with_the_stimulus(problem, shift):
    field, x = problem
    raised = ih.Field(field.coupling, np.add(field.thresholds, shift))
    expected = np.maximum(response(raised, x) - shift, 0)
    assert (response(field, np.subtract(x, shift)) == expected).all()


@given(stable_problems(sizes=[3]), vectors(3, "0 1/2 2"))
def test_the_inverse_map_gives_the_greatest_stimulus(problem, more):
    field, x = problem
    z = response(field, x)
    assert (response(field, field.stimulus_for(z + more)) == z + more).all()
    assert (np.array(field.stimulus_for(z + more)) >= x).all()
    lowered = response(field, np.add(x, more)) - z
    assert (lowered > 0).any() or not lowered.any()  # the order is never reversed


@given(stable_problems(**NORMAL), vectors(3, "0 1/2 2"))
def test_the_linear_regime(problem, excess):
    a, s = np.array(problem[0].coupling), np.array(problem[0].thresholds)
    y = s + excess
    assert (response(problem[0], y + a @ y - a @ s) == y).all()


def test_deblurring_with_a_blur_too_wide_to_iterate():
    blur = [[Fraction(2, 3) ** abs(i - j) for j in range(9)] for i in range(9)]
    field, sharp = ih.deblurring_field(blur), q("0 0 3 0 1 1 1 0 7/2")
    assert not ih.stability(field).stable
    assert tuple(response(field, np.dot(blur, sharp))) == sharp


@given(stable_problems(sizes=[3]), vectors(3), vectors(3))
def test_bounds_for_a_guess_and_for_another_stimulus(problem, other, guess):
    field, x = problem
    z, moved = response(field, x), response(field, other)
    assert (abs(z - guess) <= ih.error_bound(field, x, guess)).all()
    assert (abs(z - moved) <= ih.sensitivity_bound(field, x, other)).all()
    low, high = ih.stimulus_change_bounds(field, z, moved)
    change = abs(np.subtract(field.stimulus_for(z), field.stimulus_for(moved)))
    assert (low <= change).all() and (change <= high).all()


@given(*[stable_problems(pairs=False, sizes=[3])] * 2)
def test_bounds_for_another_field(first, second):
    (field, x), (other, y) = first, second
    for moved in (x, y):
        bound = ih.sensitivity_bound(field, x, moved, other_field=other)
        assert (abs(response(field, x) - response(other, moved)) <= bound).all()


def test_the_bound_for_another_field_term_by_term():
    other = ih.complete(2, 0.25, scales=2, thresholds=1, resting=1, stimulus_thresholds=1)
    of_t_and_c, of_s, of_a, of_d = q("15/2 5/8 3/2 7")  # the printed terms at X = (4, 4)
    expected = (of_t_and_c + of_s + of_a + of_d) / 2 / (1 - Fraction(5, 16))
    assert ih.sensitivity_bound(HALF, [4, 4], other_field=other) == (expected, expected)


@given(problems(sizes=[3]), st.lists(vectors(3, "-1 -1/50 0 1/50 1"), min_size=5, max_size=5))
def test_a_piece_solves_the_field_wherever_its_inequalities_hold(problem, moves):
    field, x = problem
    z = ih.find_solution(field, x)
    try:
        piece = ih.affine_piece(field, x, z)
    except InputError:
        assert ih.uniqueness(field).unique is False
        return
    assert x in piece and piece(x) == z
    for moved in np.add(moves, x):
        assert moved not in piece or naive.step(field, moved, piece(moved)) == piece(moved)


def test_a_piece_with_a_clipped_neuron():
    piece = ih.affine_piece(HALF, [4, 1])
    assert (piece.matrix, piece.active, piece.clipped) == ((q("1 0"), q("0 0")), (0,), (1,))
    assert [4, 2] in piece and [100, -7] in piece and [4, 2.01] not in piece


@given(st.lists(st.integers(1, 9), min_size=3, max_size=6), st.sampled_from(q("1/9 1/3 11/20")))
def test_a_stable_chain_enhances_contrast(x, strength):
    x[1] += x[0] + x[2]
    before, after = ih.contrast(x), ih.contrast(response(ih.chain(len(x), strength), x))
    assert all(new > old for old, new in zip(before, after, strict=True) if old > 0)


def test_thresholds_belong_to_the_sender_and_not_as_printed_to_the_receiver():
    assert tuple(response(ih.complete(2, 0.5, thresholds=[0, 2]), [4, 4])) == (4, 2)
    assert tuple(response(ih.complete(2, 0.5, thresholds=[[0, 0], [2, 2]]), [4, 4])) == (2, 4)


def test_satz_4_5_1_a_fails_for_a_single_stimulated_neuron():
    assert HALF.unclipped([1, 0], response(HALF, [1, 0])) == q("1 -1/2")


def test_satz_5_1_1_needs_the_change_of_stimulus():
    assert ih.sensitivity_bound(HALF, [4, 3], other_field=HALF) == (0, 0)
    change = abs(response(HALF, [4, 3]) - response(HALF, [5, 3]))
    assert tuple(change) == ih.sensitivity_bound(HALF, [4, 3], [5, 3]) == q("4/3 2/3")


def test_satz_4_3_1_b_fails_for_a_negative_threshold():
    assert tuple(response(ih.complete(2, 0.5, thresholds=[0, -1]), [1, 0])) == q("1/2 0")


def test_contrast_needs_a_strength_that_is_neither_zero_nor_large():
    assert ih.contrast(response(ih.chain(3, 0), [2, 5, 2])) == ih.contrast([2, 5, 2]) == (1,)
    assert (2, 0, 2) in ih.solutions(ih.chain(3, 2), [2, 5, 2]).isolated


def test_principal_minors_do_not_decide_uniqueness_for_thresholds_of_pairs():
    field = ih.complete(3, 0.75, thresholds=[[0, 0, 100], [0, 0, 0], [100, 0, 0]])
    assert ih.solutions(field, [8, 11, 8]) == ih.solutions(ih.chain(3, 0.75), [8, 11, 8])
    assert ih.uniqueness(field).unique is False


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ih.sensitivity_bound(ih.complete(2, 2), [1, 1], [2, 1]), "stable field"),
        (lambda: ih.sensitivity_bound(HALF, 1, other_field=ih.complete(2, 2)), r"r\(M\) < 1"),
        (lambda: ih.sensitivity_bound(HALF, 1, other_field=ih.chain(3, 0)), "2 and 3"),
        (lambda: ih.affine_piece(ih.complete(2, 2), [1, 1]), "several solutions"),
        (lambda: ih.affine_piece(HALF, [1, 1], [1, 1]), "not a solution"),
    ],
)
def test_what_has_no_bound_or_piece(call, words):
    with pytest.raises(InputError, match=words):
        call()
