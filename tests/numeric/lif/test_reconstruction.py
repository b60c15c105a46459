"""Exact spike times."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

from graphs.runtime.errors import InputError, TooLargeError
from numeric import lif
from numeric.connectivity import quality
from tests.numeric.lif import naive
from tests.numeric.lif.test_simulation import networks

IRREGULAR, LOCKED = lif.preset("irregular", 10), lif.preset("locked", 10)


def reconstruct(runs, network, **options):
    names = "gamma", "threshold", "delay", "reset", "refractory"
    return lif.reconstruct(runs, **{name: getattr(network, name) for name in names} | options)


def assert_exact(found, network, known=True):
    assert_array_equal(~np.isnan(found.weights), np.broadcast_to(known, found.weights.shape))
    assert np.nanmax(np.abs(found.weights - network.weights)) < 1e-10
    assert_array_equal(found.reasons == "", ~np.isnan(found.standard_errors))


@pytest.fixture(scope="module")
def runs():
    return lif.simulate_runs(IRREGULAR, 8, 60)


def test_spikes_of_another_simulator():
    random = np.random.default_rng(0)
    drives = random.uniform(0.9, 1.1, (6, 10))
    runs = [naive.by_events(IRREGULAR, 30, random.random(10), drive) for drive in drives]
    found = reconstruct(runs, IRREGULAR)
    assert_exact(found, IRREGULAR)
    assert not found.warnings and found.grid_ms == 0
    assert_array_equal(found.signs(), np.sign(IRREGULAR.weights))


@given(networks(), st.integers(1, 5), st.sampled_from([4, 10, 40]))
def test_what_is_called_known_is_right(network, count, duration):
    runs = lif.simulate_runs(replace(network, spread=0.2), count, duration)
    found = reconstruct(runs, network, autapses=True)
    assert not (np.abs(found.weights - network.weights) > 1e-9 + 10 * found.standard_errors).any()
    assert not found.misfit.any()


def test_a_recording_may_start_late_and_be_in_any_order(runs):
    orders = [np.random.default_rng(0).permutation(np.flatnonzero(r.times_ms > 7)) for r in runs]
    cut = [lif.Run(r.times_ms[k], r.neurons[k], r.drive) for r, k in zip(runs, orders, strict=True)]
    assert_exact(reconstruct(cut, IRREGULAR), IRREGULAR)


@pytest.mark.parametrize("method", ["general", "locked"])
def test_a_locked_network(method):
    assert_exact(reconstruct(lif.simulate_runs(LOCKED, 14, 600), LOCKED, method=method), LOCKED)


def test_the_locked_method_refuses_irregular_runs(runs):
    with pytest.raises(InputError, match="no run is phase-locked"):
        reconstruct(runs, IRREGULAR, method="locked")


def test_a_silent_neuron_hides_its_inputs_and_outputs():
    network = replace(IRREGULAR, drive=np.where(np.arange(10) == 9, 0.0, 1.0))
    found = reconstruct(lif.simulate_runs(network, 8, 60), network)
    assert_exact(found, network, np.outer(*[np.arange(10) < 9] * 2))
    assert set(found.reasons[9]) == {"silent_receiver"}
    assert set(found.reasons[:9, 9]) == {"silent_sender"}


def test_a_neuron_whose_spikes_are_all_induced_hides_its_inputs():
    weights = IRREGULAR.weights.copy()
    weights[0] = 0.7 * (np.arange(10) == 3)
    network = replace(IRREGULAR, weights=weights, drive=np.where(np.arange(10), 1, 0.3))
    found = reconstruct(lif.simulate_runs(network, 10, 60), network)
    assert_exact(found, network, np.arange(10)[:, None] > 0)
    assert set(found.reasons[0]) == {"induced"}


def test_senders_that_always_fire_together_cannot_be_told_apart():
    weights = [[0, -0.1, -0.2, 0], [0] * 4, [0] * 4, [0] * 4]
    network = replace(IRREGULAR, weights=weights, drive=[1, 1.2, 1.2, 0.9])
    for sparse in (False, True):
        found = reconstruct(lif.simulate(network, 99, start=0), network, sparse=sparse)
        assert found.reasons[0].tolist() == ["", "underdetermined", "underdetermined", ""]


def test_sparsity_makes_up_for_missing_runs():
    network = lif.preset("locked", 30, inputs=2)
    runs = lif.simulate_runs(replace(network, spread=0.001), 15, 400, start=0)
    assert np.isnan(reconstruct(runs, network, method="locked").weights).all()
    found = reconstruct(runs, network, method="locked", sparse=True)
    assert quality(network.weights, found.weights, 1 - 1e-6) > 0.95
    assert found.guessed.sum() == 30 * 29 and "sparsity" in found.warnings[0]


def test_the_runs_needed_are_the_fewest_that_suffice():
    runs = lif.simulate_runs(replace(LOCKED, spread=0.001), 10, 400, start=0)
    needed = lif.runs_needed(LOCKED, runs)
    found = [
        reconstruct(runs[:m], LOCKED, method="locked", sparse=True) for m in (needed - 1, needed)
    ]
    assert [quality(LOCKED.weights, each.weights) >= 0.9 for each in found] == [False, True]
    assert lif.runs_needed(LOCKED, runs[:2]) is None


def test_a_mask_saves_runs():
    runs = lif.simulate_runs(LOCKED, 5, 600)
    assert_exact(reconstruct(runs, LOCKED, method="locked", mask=LOCKED.weights != 0), LOCKED)


def test_a_subnetwork(runs):
    found = reconstruct(runs, IRREGULAR, receivers=[2, 5])
    assert_exact(found, IRREGULAR, np.isin(np.arange(10), [2, 5])[:, None])
    assert set(found.reasons[0]) == {"not_asked"}


def test_self_connections_are_found_and_announced():
    network = replace(IRREGULAR, weights=IRREGULAR.weights + np.diag([-0.1] + [0] * 9))
    found = reconstruct(lif.simulate_runs(network, 8, 60), network)
    assert_exact(found, network)
    assert "1 neuron(s) appear to connect to themselves" in found.warnings[0]


@pytest.mark.parametrize(
    "wrong", [{"gamma": 0.62}, {"delay": 0.1}, {"threshold": 1.01}, {"signs": 1}, {"reset": 0.02}]
)
def test_a_wrong_model_is_noticed(runs, wrong):
    found = reconstruct(runs, IRREGULAR, autapses=False, **wrong)
    assert found.misfit.sum() >= 5 and "does not fit" in found.warnings[0]


def test_an_unrecorded_sender_is_noticed(runs):
    seen = [lif.Run(r.times_ms[r.neurons < 9], r.neurons[r.neurons < 9], r.drive[:9]) for r in runs]
    assert_array_equal(reconstruct(seen, IRREGULAR).misfit, IRREGULAR.weights[:9, 9] != 0)


def test_gamma_delay_and_drives_are_fitted(runs):
    found = lif.reconstruct([replace(run, drive=None) for run in runs], threshold=1)
    assert (found.gamma, found.delay) == approx((0.6321, 0.25), abs=1e-9)
    assert_allclose(found.drives, [run.drive for run in runs], atol=1e-8)
    assert_allclose(found.weights, IRREGULAR.weights, atol=1e-8)


def test_inhibition_alone_only_confines_the_delay():
    network = lif.preset("inhibitory", 10, inputs=3)
    found = reconstruct(lif.simulate_runs(network, 6, 600), network, delay=None)
    low, high = found.delay_range
    assert 1.9 < low <= 2 <= high and "fits as well" in found.warnings[0]
    assert_allclose(found.weights * np.exp(0.05 * (found.delay - 2)), network.weights, atol=1e-9)


def test_too_few_spikes_to_fit():
    with pytest.raises(InputError, match="gamma cannot be fitted, and must be given"):
        reconstruct(lif.simulate(IRREGULAR, 10), IRREGULAR, gamma=None)


class Pickling(ThreadPoolExecutor):
    """Hands over tasks as a cluster would, without the seconds that a new process takes."""

    def submit(self, *task):
        return super().submit(*pickle.loads(pickle.dumps(task)))  # noqa: S301


def test_threads_and_executors_agree(runs):
    alone = reconstruct(runs, IRREGULAR, workers=1).weights
    assert_array_equal(reconstruct(runs, IRREGULAR, workers=2).weights, alone)
    with Pickling(1) as pool:
        assert_array_equal(reconstruct(runs, IRREGULAR, executor=pool).weights, alone)


@settings(max_examples=100)
@given(
    st.lists(st.tuples(st.floats(-1e6, 1e6) | st.integers(0, 30), st.integers(0, 2)), max_size=40),
    st.sampled_from([{}, {"sparse": True}, {"method": "locked"}, {"gamma": None}, {"delay": None}]),
    st.sampled_from([1.0, None]),
)
@pytest.mark.filterwarnings("error")
def test_any_spikes_give_a_result_or_a_message(spikes, options, drive):
    run = lif.Run(*np.reshape(spikes, (-1, 2)).T, drive)
    try:
        found = reconstruct(run, IRREGULAR, workers=1, **options)
    except InputError:
        return
    assert_array_equal(np.isfinite(found.weights), found.reasons == "")
    assert_array_equal(np.isfinite(found.standard_errors), found.reasons == "")


def test_bad_arguments(runs):
    for options, words in [
        ({"size": 5}, "neuron 9 fires"),
        ({"mask": np.ones((3, 3))}, "10 × 10"),
        ({"receivers": [10]}, "from 0 to 9"),
        ({"method": "best"}, "general, locked"),
        ({"jitter_ms": 1}, "too coarse"),
    ]:
        with pytest.raises(InputError, match=words):
            reconstruct(runs, IRREGULAR, **options)
    with pytest.raises(TooLargeError, match="5,000"):
        reconstruct(lif.Run([1], [10**6]), IRREGULAR)
