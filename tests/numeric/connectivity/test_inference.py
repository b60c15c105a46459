"""Synapses from noisy spikes. benchmarks/connectivity.py asks the same of many more data sets."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from scipy.stats import false_discovery_control

from graphs.runtime.errors import InputError
from numeric import lif
from numeric.connectivity import infer, matthews_correlation, roc_area
from tests.numeric.connectivity import recordings


@pytest.fixture(scope="module")
def planted():
    """Poisson trains, in which 0 excites 1 after 3 ms, and 2 silences 3 from 1 to 6 ms."""
    random = np.random.default_rng(0)
    trains = list(np.sort(random.uniform(0, 600_000, (5, 6000))))
    trains[1] = np.append(trains[1], trains[0][::10] + 3 + random.exponential(1, 600))
    silenced = trains[2].searchsorted(trains[3] - 1) > trains[2].searchsorted(trains[3] - 6)
    trains[3] = trains[3][~silenced]
    return trains, infer([*trains, []], fdr=0.001)


def test_the_direction_sign_strength_and_latency(planted):
    _, found = planted
    assert set(found.to_networkx().edges) == {(0, 1), (2, 3)}
    assert found.weights[1, 0] == approx(0.1, rel=0.15)
    assert found.weights[3, 2] < 0  # no fitted shape ends so abruptly, so its size is too large
    assert found.latencies_ms[[1, 3], [0, 2]] == approx([3, 1], abs=0.6)
    assert np.abs(found.weights[found.connected]).min() > found.detectable[0, 4] > 0


def test_correlograms_are_histograms_of_all_lags(planted):
    trains, found = planted
    lags = np.concatenate([t - trains[0][np.abs(t - trains[0]) < 41] for t in trains[1]])
    edges = np.append(found.lags_ms - 0.25, found.lags_ms[-1] + 0.25)
    assert_array_equal(found.correlograms[1, 0], np.histogram(lags, edges)[0])


def test_the_decision_is_that_of_benjamini_and_hochberg():
    found = infer(recordings.shared_rate("slow", 200, 0, synapses=30)[0], fdr=0.3)
    tested = ~np.isnan(found.p_values)
    assert_array_equal(
        found.connected[tested], false_discovery_control(found.p_values[tested]) <= 0.3
    )
    assert found.connected.any()


def test_a_silent_neuron_is_not_tested(planted):
    _, found = planted
    assert np.isnan(found.p_values[5]).all() and np.isnan(found.weights[:, 5]).all()
    assert "under 100 spikes" in found.warnings[0]


def test_the_shared_benchmark(shared):
    with np.load(shared / "data/connectivity/ren_20_units.npz") as data:
        found, edges = infer(lif.Run(1000 * data["times"], data["ids"])), data["marked_edges"]
    truth = np.zeros((20, 20))
    truth[edges[:, 1].astype(int), edges[:, 0].astype(int)] = edges[:, 2]
    assert roc_area(truth, found.scores) >= 0.99
    assert matthews_correlation(truth, found.connected) >= 0.92


def test_it_beats_a_plain_correlogram():
    run, truth = recordings.integrate_and_fire("all of these", 40, 0, size=12)
    plain = (recordings.correlogram_scores([run], 12, 2, width) for width in (1, 2, 4, 8))
    found = infer(run)
    assert roc_area(truth, found.scores) > max(roc_area(truth, scores) for scores in plain)
    right = found.connected & (truth * found.weights > 0)
    assert right.sum() > 0.8 * found.connected.sum()


@pytest.mark.parametrize("kind", ["slow", "gamma", "bursts"])
def test_a_shared_rate_is_no_synapse(kind):
    assert not infer(recordings.shared_rate(kind, 600, 0)[0]).connected.any()


def test_a_stimulus_is_no_synapse():
    found = infer(recordings.stimulated(200, 0, synapse=0.1))
    assert list(found.to_networkx().edges) == [(0, 1)]
    assert "stimulus" in found.warnings[0]


def test_clocks_in_step_get_no_decision():
    random = np.random.default_rng(0)
    found = infer([25 * np.arange(700) + random.normal(lag, 0.2, 700) for lag in (0, 2, 5)])
    assert np.isnan(found.p_values).all() and "clocks" in found.warnings[-1]


def test_spikes_of_the_exact_model_get_its_weights():
    network = lif.preset("irregular", 6, inputs=3)
    found = infer(lif.simulate_runs(network, 3, 300))
    assert set(found.methods) == {"exact"}
    assert_array_equal(found.connected, network.weights != 0)
    assert_allclose(np.nan_to_num(found.weights), network.weights, atol=1e-6)


@pytest.mark.parametrize(
    ("spikes", "options", "words"),
    [
        ([[1, 2], []], {}, "two neurons that fire"),
        ([[1, np.nan], [2]], {}, "neuron 0"),
        ("spikes.csv", {}, "must be a list"),
        ([[1], [2]], {"fdr": 5}, "between 0 and 1"),
        ([[1], [2]], {"size": 1}, "size"),
        ([[1], [2]], {"max_latency_ms": 0}, "latency"),
    ],
)
def test_bad_arguments(spikes, options, words):
    with pytest.raises(InputError, match=words):
        infer(spikes, **options)
