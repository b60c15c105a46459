import copy
import random
from fractions import Fraction
from itertools import combinations, islice, pairwise, product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from scipy import sparse

from graphs.runtime.errors import InputError, TooLargeError
from symbolic import inhibition as ih
from symbolic.inhibition import bracketing, pivoting, search
from tests.symbolic.inhibition import naive
from tests.symbolic.inhibition.naive import problems, q

A3 = [q("0 1/2 1/4"), q("1/3 0 1/3"), q("1/4 1/2 0")]
GENERAL = ih.Field(A3, (1, 1, 2), scales=(2, 1, 2), resting=(0.5, 0.5, 1), stimulus_thresholds=1)
EIGHT = "68896 48776 60360 34144 127424 104880 101776 136736 ".replace(" ", "/40545 ")


def at_most(low, high):
    return all(a <= b for a, b in zip(low, high, strict=True))


@pytest.mark.parametrize(
    ("field", "stimulus", "expected"),
    [
        (ih.Field(A3, (1, 1, 2)), "4 3 5", ["35/11 17/11 46/11"]),
        (ih.Field(A3, (1, 1, 2)), "4 1 5", ["17/5 0 22/5"]),
        (GENERAL, "8 2 9", ["23/7 1/2 26/7"]),
        (ih.chain(5, 0.25), "1 2 6 2 1", ["12/13 4/13 76/13 4/13 12/13"]),
        (ih.chain(8, 0.25), "2 2 2 2 4 4 4 4", [EIGHT]),
        (ih.complete(2, 2), "1 1", ["0 1", "1/3 1/3", "1 0"]),
        (ih.complete(2, 2), "3 1", ["3 0"]),
        (ih.complete(3, 0.75), "1 1 1", ["2/5 2/5 2/5"]),
        (ih.chain(3, 0.75), "8 11 8", ["0 11 0", "2 8 2", "8 0 8"]),
        (ih.Field([[0]], resting=1, scales=2), "-3", ["1/2"]),
    ],
)
def test_reference_cases(field, stimulus, expected):
    assert ih.solutions(field, q(stimulus)) == ih.Solutions(tuple(map(q, expected)))
    assert ih.find_solution(field, q(stimulus)) in map(q, expected)


def test_the_unclipped_response():
    assert ih.Field(A3, (1, 1, 2)).unclipped((4, 1, 5), q("17/5 0 22/5")) == q("17/5 -3/5 22/5")


def test_mach_bands():
    z = ih.find_solution(ih.chain(200, 0.25), [2] * 100 + [4] * 100)
    expected = 4 / 3, 2 - 2 / 3**0.5, 2 + 2 / 3**0.5, 8 / 3
    assert [float(z[i]) for i in (50, 99, 100, 150)] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("n", [2, 3, 6])
def test_the_solutions_of_the_marginal_complete_field_are_a_simplex(n):
    found = ih.solutions(ih.complete(n, 1), [1] * n)
    corners = tuple(sorted(tuple(int(i == j) for j in range(n)) for i in range(n)))
    assert found == ih.Solutions((), (ih.Continuum(corners, n - 1),)) and not found.unique


def test_a_continuum_beside_an_isolated_solution():
    found = ih.solutions(ih.Field([[0, 1, 2], [1, 0, 2], [2, 2, 0]]), [1, 1, 1])
    assert found.isolated == (q("0 0 1"),)
    assert [each.vertices for each in found.continua] == [
        (q("0 1/3 1/3"), q("1/3 0 1/3")),
        (q("0 1 0"), q("1 0 0")),
    ]


@settings(max_examples=80)
@given(problems() | problems("1 1 1 0 2"))
def test_solutions_are_those_of_trying_every_case(problem):
    field, x = problem
    found, expected = ih.solutions(field, x), naive.regular_solutions(field, x)
    assert all(naive.step(field, x, z) == z for z in (*found.points, ih.find_solution(field, x)))
    for continuum in found.continua:
        for a, b in combinations(continuum.vertices, 2):
            between = tuple((u + 2 * v) / 3 for u, v in zip(a, b, strict=True))
            assert naive.step(field, x, between) == between
    assert expected <= set(found.points)
    assert found.continua or expected == set(found.isolated)


@given(problems("1 1 1 1 0 2", pairs=False, general=False, sizes=[3]))
def test_no_solution_on_a_lattice_is_missed(problem):
    field, x = problem[0], (2, 2, 2)
    found = ih.solutions(field, x)
    boxes = [list(zip(*each.vertices, strict=True)) for each in found.continua]
    for z in product(q("0 1/2 1 2"), repeat=3):
        if naive.step(field, x, z) == z:
            inside = (at_most(map(min, box), z) and at_most(z, map(max, box)) for box in boxes)
            assert any(inside) != (z in found.isolated)


@pytest.mark.parametrize("seed", range(8))
def test_ruling_out_cells_loses_no_solution(monkeypatch, seed):
    draw, size = random.Random(seed).choice, 4 if seed % 2 else 7
    coupling = [[draw(q("0 1/2 1 1 2")) * (i != j) for j in range(size)] for i in range(size)]
    pairs = [[draw(q("0 1/3 1")) for _ in range(size)] for _ in range(size)]
    field, x = ih.Field(coupling, pairs if seed % 2 else 0), [draw((3, 4)) for _ in range(size)]
    monkeypatch.setattr(search, "_RELAXED", range(1, 99))
    pruned = ih.solutions(field, x)
    monkeypatch.setattr(search.Search, "_narrowed", lambda self, box, rounds: box)
    assert pruned == ih.solutions(field, x)


def test_strong_inhibition_has_a_solution_for_each_set_of_winners():
    assert len(ih.solutions(ih.complete(8, 2), [1] * 8).isolated) == 2**8 - 1


@pytest.mark.parametrize("scale", [Fraction(10) ** 400, Fraction(10) ** -400, Fraction(1, 3)])
def test_numbers_beyond_floating_point(scale):
    found = ih.solutions(ih.chain(3, 0.75), [scale * x for x in (8, 11, 8)]).isolated
    assert [[z / scale for z in each] for each in found] == [[0, 11, 0], [2, 8, 2], [8, 0, 8]]


def test_solutions_that_floating_point_cannot_tell_apart():
    tiny = Fraction(1, 10**30)
    counts = [len(ih.solutions(ih.complete(2, 2), [2 + k * tiny, 1]).points) for k in (-1, 0, 1)]
    assert counts == [3, 2, 1]


@given(naive.stable_problems())
def test_the_least_index_rule_alone(monkeypatch, problem):
    monkeypatch.setattr(pivoting, "_NEWTON_ROUNDS", 0)
    assert {ih.find_solution(*problem)} == naive.regular_solutions(*problem)


def test_one_solution_where_all_are_too_many():
    generator = random.Random(1)
    rows = [[generator.randint(2, 3) * (i != j) for j in range(45)] for i in range(45)]
    x = [generator.randint(5, 9) for _ in rows]
    z = ih.find_solution(ih.Field(rows), x)
    assert naive.step(ih.Field(rows), x, z) == z
    with pytest.raises(TooLargeError, match="ask for one solution"):
        ih.solutions(ih.complete(45, 2), [1] * 45)


@given(problems())
def test_the_normal_form_has_the_same_solutions(problem):
    field, x = problem
    normal = field.normal_form(x)
    moved = np.add(ih.solutions(normal.field, normal.stimulus).points, normal.offset)
    assert tuple(map(tuple, moved)) == ih.solutions(field, x).points
    assert np.min(normal.field.thresholds) >= 0 and set(normal.field.scales) == {1}


@given(problems())
def test_enclosures_are_nested_around_the_limits_and_all_solutions(problem):
    field, x = problem
    pairs, limit = list(islice(ih.enclosures(field, x), 6)), ih.limit_enclosure(field, x)
    for outer, inner in pairwise([*pairs, limit]):
        assert at_most(outer.lower, inner.lower) and at_most(inner.upper, outer.upper)
    assert naive.step(field, x, limit.lower) == limit.upper
    assert naive.step(field, x, limit.upper) == limit.lower
    for z in ih.solutions(field, x).points:
        assert at_most(limit.lower, z) and at_most(z, limit.upper)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bracketing, "_ROUNDS_TO_SETTLE", 0)
        assert ih.limit_enclosure(field, x) == limit


@pytest.mark.parametrize(
    ("field", "stimulus", "lower", "upper"),
    [
        (ih.complete(2, 2), "1 1", "0 0", "1 1"),
        (ih.complete(2, 2), "3 1", "3 0", "3 0"),
        (ih.complete(3, 0.75), "1 1 1", "0 0 0", "1 1 1"),
    ],
)
def test_reference_limits(field, stimulus, lower, upper):
    assert ih.limit_enclosure(field, q(stimulus)) == ih.Enclosure(q(lower), q(upper))


def test_the_limits_of_a_long_unstable_chain():
    generator, field = random.Random(2), ih.chain(60, 0.6)
    x = [generator.randint(10, 20) for _ in range(60)]
    limit, late = ih.limit_enclosure(field, x), np.array(x, float)
    for _ in range(2000):
        late = np.maximum(x - np.convolve(late, [0.6, 0, 0.6], "same"), 0)
    assert not limit.closed and np.allclose(np.array(limit.upper, float), late)


def test_any_kind_of_matrix_and_number():
    rows, field = [[0, 0.1], [0.3, 0]], ih.Field([q("0 1/10"), q("3/10 0")])
    for given_as in (list, np.array, np.float32, sparse.csr_array, sympy.Matrix):
        assert ih.Field(given_as(rows)) == field
    assert ih.Field(naive.matrix(field.coupling)) == field
    ih.solutions(field, np.array([1, 2]))
    assert copy.deepcopy(field) == field


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ih.Field([[1]]), r"coupling\[0\]\[0\] must be 0"),
        (lambda: ih.Field([[0, -1], [0, 0]]), r"coupling\[0\]\[1\] must not be negative"),
        (lambda: ih.Field([[0, 1]]), "2 entries"),
        (lambda: ih.Field([]), "square matrix"),
        (lambda: ih.chain(2, 1, scales=[1, 0]), r"scales\[1\] must be positive"),
        (lambda: ih.chain(2, 1, resting=-1), "resting"),
        (lambda: ih.chain(2, 1, thresholds=[[0, 1]]), "1 rows"),
        (lambda: ih.chain(0, 1), "positive whole"),
        (lambda: ih.solutions(ih.chain(2, 1), [1, np.nan]), r"stimulus\[1\]"),
        (lambda: ih.solutions(ih.chain(2, 1), "12"), "stimulus"),
        (lambda: GENERAL.stimulus_for([1, 0, 1]), r"response\[1\] is below"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_too_many_neurons():
    with pytest.raises(TooLargeError, match="floating point"):
        ih.chain(10**9, 1)
