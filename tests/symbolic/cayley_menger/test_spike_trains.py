import itertools
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from graphs import InputError, TooLargeError
from symbolic import cayley_menger as geometry
from symbolic.cayley_menger import exact_spike_distances, spike_counterexample
from tests.symbolic.cayley_menger import naive

COSTS = st.fractions(0, 3, max_denominator=4)
TRAINS = st.lists(st.tuples(st.fractions(0, 6, max_denominator=3), st.integers(1, 3)), max_size=4)


@given(st.lists(TRAINS, min_size=2, max_size=3), COSTS, COSTS)
def test_distances_agree_with_every_way_of_editing(trains, q, k):
    expected = [[naive.spike_distance(x, y, q, k) for y in trains] for x in trains]
    assert exact_spike_distances(trains, q, k) == expected


@pytest.mark.parametrize("k", [Fraction(1, 5), 1, 2])
def test_the_four_trains(k):
    distances = exact_spike_distances(geometry.four_trains(3), 3, k)
    assert distances == naive.symmetric(4, [k, k, 2 * k, 2 * k, k, k])
    assert geometry.cayley_menger_determinant(distances) == -128 * k**6


@pytest.mark.parametrize("k", [Fraction(k) for k in ("1/5", "1", "4/3", "3/2", "19/10")])
def test_the_blocks(k):
    expected, symbol = (min(2 * k, k / 2 + 2), k), sympy.Symbol("k", positive=True)
    assert geometry.block_distances(k) == expected
    assert tuple(x.subs(symbol, k) for x in geometry.block_distances(symbol)) == expected


@pytest.mark.parametrize(
    ("q", "k", "p", "compact", "size", "within", "between"),
    [
        (1, 1, 1, False, 3, 12, 9),
        (7, 1, 0.5, False, 5, 108, 81),
        (0.1, 1, 0.5, True, 5, 12, 9),
        (2, 1.5, 0.25, True, 11, 49.5, 40.5),
    ],
)
def test_counterexamples(q, k, p, compact, size, within, between):
    found = spike_counterexample(q, k, p, compact=compact)
    assert found.distances == geometry.two_group_squares(size, size, within, between)
    assert (found.size, found.within, found.between) == (size, within, between)
    assert {neuron for train in found.trains for _, neuron in train} == {1, 2, 3}
    assert geometry.euclidean_embedding(found.distances, exponent=p).embeddable is False
    fewer = geometry.two_group_squares(size - 1, size - 1, within, between)
    assert geometry.euclidean_embedding(fewer, exponent=p).embeddable


def test_a_counterexample_by_every_way_of_editing():
    found = spike_counterexample(3, 1, 1)
    for i, j in itertools.product((0, 1), (2, 4)):
        assert found.distances[i][j] == naive.spike_distance(*found.trains[i : j + 1 : j - i], 3, 1)


def test_refusals():
    for q, k, p in ((0, 1, 1), (1, 0, 1), (1, 2, 1), (1, 1, 0)):
        with pytest.raises(InputError):
            spike_counterexample(q, k, p)
    with pytest.raises(TooLargeError, match="raise the exponent"):
        spike_counterexample(1, 1, 1e-9)
    with pytest.raises(TooLargeError, match="compact"):
        spike_counterexample(1, 1, 0.1, compact=False)
    with pytest.raises(InputError, match="train 1"):
        exact_spike_distances([[], [0.5]], 1, 1)
