import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from graphs.runtime.errors import InputError, TooLargeError
from numeric.spikes import multi_neuron_distances
from tests.numeric.spikes import naive

pytestmark = pytest.mark.filterwarnings("ignore:a train has repeated")

times = st.lists(st.floats(0, 1) | st.integers(0, 4).map(lambda n: n / 4), max_size=3)
labelled = st.dictionaries(st.sampled_from("abc"), times)


def populations(count, neurons, most):
    random = np.random.default_rng(1)
    return [
        {n: random.random(random.integers(most)).round(3) for n in range(neurons)}
        for _ in range(count)
    ]


def test_reference_values():
    pair = [[(0.1, 1), (0.3, 2), (0.5, 1)], [(0.12, 2), (0.28, 1), (0.52, 1), (0.7, 2)]]
    found = multi_neuron_distances(pair, [0, 10], [0, 0.5, 1, 1.5, 2])
    assert_allclose(found[:, :, 0, 1], [[1] * 5, [1.6, 2.6, 3.6, 4.6, 4.8]])
    assert multi_neuron_distances([[(0, 1)], [(1, 1)]], 10, 1)[0, 1] == 2
    assert not multi_neuron_distances([[], {}], 10, [0, 1, 2]).any()


@given(labelled, labelled, st.sampled_from([0, 1, 6, 40, math.inf]))
def test_assignment_is_aronovs_recurrence(a, b, q):
    ks = [0, 0.3, 1, 1.9, 2, math.inf]
    expected = [naive.aronov(a, b, q, k) for k in ks]
    assert_allclose(multi_neuron_distances([a, b], q, ks)[:, 0, 1], expected, atol=1e-12)


@pytest.mark.parametrize(("q", "k"), [(0, 0.5), (1, 0.2), (8, 1), (60, 1.5)])
def test_many_neurons_agree_with_scipy(q, k):
    trains = populations(7, 9, 9)

    def twin(a, b):
        return naive.assignment(a, b, lambda gap, m, n: q * gap + k * (m != n))

    assert_allclose(multi_neuron_distances(trains, q, k), naive.matrix(twin, trains), atol=1e-11)


def test_saturating_moves_may_cross():
    found = multi_neuron_distances([{0: [0, 1]}, {0: [1, 2]}], 1, 0, saturating=True)
    assert found[0, 1] == pytest.approx(1 - math.exp(-2))


def test_a_cost_for_each_pair_of_neurons():
    trains, table = populations(6, 3, 7), {(0, 1): 0.4, (2, 1): 0.8, (0, 2): 1.2}

    def twin(a, b):
        places = [0, 0.4, 1.2]
        return naive.assignment(
            a, b, lambda t, m, n: 1 - math.exp(-5 * t) + abs(places[m] - places[n])
        )

    found = multi_neuron_distances(trains, 5, table, saturating=True)
    assert_allclose(found, naive.matrix(twin, trains), atol=1e-11)
    for change, message in (({(0, 2): 1.3}, "triangle"), ({(1, 0): 0.5}, "symmetric")):
        with pytest.raises(InputError, match=message):
            multi_neuron_distances(trains, 5, table | change)
    with pytest.raises(InputError, match=r"no cost for the neurons \(0, 2\)"):
        multi_neuron_distances(trains, 5, {(0, 1): 1})


def test_fractions_give_exact_distances():
    found = multi_neuron_distances(
        [{"a": [0]}], 1, Fraction(1, 7), others=[{"b": [Fraction(1, 3)]}]
    )
    assert found.tolist() == [[Fraction(10, 21)]]


def test_bad_input():
    with pytest.raises(InputError, match=r"trains\[0\] must map neurons"):
        multi_neuron_distances([[[0.1, 0.2], [0.3, 0.4]]], 1, 1)
    with pytest.raises(InputError, match="k must be"):
        multi_neuron_distances([{}], 1, -1)
    with pytest.raises(TooLargeError, match="within reach"):
        multi_neuron_distances([{0: np.linspace(0, 1, 6000)}] * 2, 1, 1)
