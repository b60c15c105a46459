import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

from graphs.runtime.errors import InputError, TooLargeError
from numeric import lif
from tests.numeric.lif import naive

MODEL = {"gamma": 0.05, "threshold": 20, "delay": 2}
PERIOD = 20 * math.log(3)  # at the drive 1.5


@st.composite
def networks(draw):
    """Every parameter differs by neuron. Some neurons fire only when they are excited."""
    random, size = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(1, 7))
    delay = draw(st.sampled_from([0.25, 3.0, 1e-4, None, None]))
    return lif.Network(
        random.uniform(-0.3, 0.2, (size, size)) * (random.random((size, size)) < 0.6),
        drive=random.uniform(0.6, 1.5, size),
        gamma=random.uniform(0.3, 0.7, size),
        threshold=random.uniform(0.9, 1.2, size),
        reset=random.uniform(-0.2, 0.2, size),
        refractory=random.uniform(0, 0.5, size) * draw(st.booleans()),
        delay=delay or random.uniform(0, 1.5, (size, size)) ** 3,
    )


def own_times(run, neuron):
    return run.times_ms[run.neurons == neuron]


def assert_same_spikes(ours, theirs, size):
    for neuron in range(size):
        assert_allclose(own_times(ours, neuron), own_times(theirs, neuron), rtol=0, atol=1e-9)


@given(networks())
def test_against_the_naive_simulator(network):
    start = np.linspace(0.3, 0.8, network.size)
    ours = lif.simulate(network, 15, start=start)
    assert_same_spikes(ours, naive.by_events(network, 15, start), network.size)
    assert (np.diff(ours.times_ms) >= 0).all()


@given(networks(), st.lists(st.floats(0, 5), max_size=4))
def test_stopping_and_resuming_changes_no_digit(network, pauses):
    parts = [lif.simulate(network, 3, seed=1)]
    for duration in pauses:
        parts.append(lif.simulate(network, duration, start=parts[-1].state))
    whole = lif.simulate(network, parts[-1].state.time_ms, seed=1)
    assert_array_equal(np.concatenate([part.times_ms for part in parts]), whole.times_ms)
    assert_array_equal(np.concatenate([part.neurons for part in parts]), whole.neurons)


def test_without_delay():
    network = replace(lif.preset("irregular", 8), delay=0, drive=np.linspace(0.95, 1.05, 8))
    start = np.linspace(0, 0.9, 8)
    assert_same_spikes(
        lif.simulate(network, 30, start=start), naive.by_events(network, 30, start), 8
    )


def test_the_period_of_a_lone_neuron():
    network = lif.Network([[0]], drive=1.5, reset=-10, refractory=3, **MODEL)
    period = 20 * math.log((30 + 10) / (30 - 20)) + 3
    assert network.free_periods() == approx([period], rel=1e-15)
    assert np.diff(lif.simulate(network, 1000).times_ms) == approx(period, rel=1e-13)


def test_an_arrival_that_meets_a_spike_is_lost():
    pair = lif.Network([[0, -5], [-5, 0]], drive=1.5, **MODEL | {"delay": 0})
    assert lif.simulate(pair, 50, start=0).times_ms == approx(PERIOD * np.array([1, 1, 2, 2]))


@pytest.mark.parametrize(("second", "fires"), [(-8, False), (-1, True)])
def test_simultaneous_arrivals_act_as_their_sum(second, fires):
    for weights in ([8, second], [second, 8]):
        network = lif.Network([[0] * 3, [0] * 3, [*weights, 0]], drive=[1.5, 1.5, 0.75], **MODEL)
        run = lif.simulate(network, 30, start=[0, 0, 15])
        assert own_times(run, 2) == approx([PERIOD + 2] * fires)


@pytest.mark.parametrize(("refractory", "heard"), [(2, False), (1.999, True)])
def test_an_arrival_at_the_end_of_the_refractory_time_is_lost(refractory, heard):
    network = lif.Network([[-5]], drive=1.5, refractory=refractory, **MODEL)
    first, second = lif.simulate(network, 60, start=0).times_ms
    assert second - first == approx(refractory + (20 * math.log(3.5) if heard else PERIOD), 1e-4)


def test_resuming_with_another_drive():
    network = lif.Network([[0]], drive=1.5, **MODEL)
    state, potential = lif.simulate(network, 10, start=0).state, 30 * (1 - math.exp(-0.5))
    run = lif.simulate(replace(network, drive=2), 12, start=state)
    assert run.times_ms == approx([10 + 20 * math.log((40 - potential) / 20)])


def test_runs_depend_on_the_seed_alone():
    network = lif.preset("irregular")
    one, two = (lif.simulate_runs(network, 3, 20, seed=4, workers=workers) for workers in (1, 2))
    assert_array_equal(one[2].times_ms, two[2].times_ms)
    assert 0.04 < np.ptp([run.drive for run in one]) <= 0.05
    later = lif.simulate_runs(network, [run.state for run in one], 10)
    whole = lif.simulate_runs(network, 3, 30, seed=4)
    assert_array_equal(np.append(one[1].times_ms, later[1].times_ms), whole[1].times_ms)


def test_the_presets():
    locked, irregular, balanced = map(lif.preset, ("locked", "irregular", "balanced"))
    assert locked.weights.max() == 0 and locked.weights.sum(axis=1) == approx(-0.75)
    assert irregular.weights.min() < 0 < irregular.weights.max()
    assert balanced.weights.sum(axis=1) == approx(0) and not balanced.weights.diagonal().any()
    (run,) = lif.simulate_runs(locked, 1, 500)
    assert np.ptp([np.diff(own_times(run, i))[-1] for i in range(20)]) < 1e-10


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"weights": [[0, 20], [0, 0]]}, r"weights\[0, 1\] is 20"),
        ({"weights": [[0, 1]]}, "square"),
        ({"gamma": 0}, "gamma must be from"),
        ({"delay": -1}, "delay must be from 0"),
        ({"delay": [1, 2]}, "one number or 2 × 2"),
        ({"drive": math.nan}, "not a finite number"),
        ({"reset": 20}, "above the reset"),
    ],
)
def test_a_bad_network(changes, words):
    with pytest.raises(InputError, match=words):
        lif.Network(**{"weights": np.zeros((2, 2)), "drive": 1.5} | MODEL | changes)


@pytest.mark.parametrize(("size", "duration"), [(20, 1e13), (5, 1e11)])
def test_a_run_that_cannot_fit_is_refused(size, duration):
    with pytest.raises(TooLargeError, match="run for less"):
        lif.simulate(lif.preset("irregular", size), duration)
