"""Spike times with jitter, rounded, or from a simulator with a clock."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from pytest import approx

from numeric import lif
from numeric.connectivity import roc_area
from numeric.lif.grid import find_grid
from tests.numeric.lif import naive
from tests.numeric.lif.test_reconstruction import reconstruct

INHIBITORY, STRONG = (lif.preset(name, 16, inputs=4) for name in ("inhibitory", "balanced"))
BALANCED = replace(STRONG, weights=STRONG.weights / 4)  # so that fewer spikes are induced


def jittered(runs, jitter):
    random = np.random.default_rng(0)
    noises = (random.uniform(-jitter, jitter, len(run.times_ms)) for run in runs)
    return [replace(r, times_ms=r.times_ms + n) for r, n in zip(runs, noises, strict=True)]


def deviations(found, network):
    """The errors, in standard errors."""
    apart = ~np.eye(network.size, dtype=bool)
    return np.abs(found.weights - network.weights)[apart] / found.standard_errors[apart]


@pytest.fixture(scope="module")
def runs():
    return lif.simulate_runs(BALANCED, 10, 1200)


@pytest.mark.parametrize("network", [INHIBITORY, BALANCED], ids=["inhibitory", "balanced"])
@pytest.mark.parametrize("order", ["arrive, fire", "detect, arrive, reset"])
def test_a_simulator_with_a_clock(network, order):
    found = reconstruct(naive.by_clock(network, 800, 0.1, 0, order, runs=15), network)
    assert found.grid_ms == 0.1 and not found.warnings
    assert roc_area(network.weights, found.weights) > 0.99
    assert (deviations(found, network) < 3).mean() > 0.95


def test_everything_is_fitted_on_a_grid():
    runs = naive.by_clock(BALANCED, 800, 0.1, 0, runs=15)
    found = lif.reconstruct([replace(run, drive=None) for run in runs], threshold=20)
    assert found.gamma == approx(0.05, rel=0.05)
    assert found.delay_range[0] <= 2 <= found.delay_range[1] < 2.5
    assert roc_area(BALANCED.weights, found.weights) > 0.99


@pytest.mark.parametrize("jitter", [1e-6, 0.05])
def test_standard_errors_are_of_the_right_size(runs, jitter):
    found = reconstruct(jittered(runs, jitter), BALANCED, jitter_ms=jitter)
    assert 0.6 < np.sqrt(np.mean(deviations(found, BALANCED) ** 2)) < 1.5
    assert_array_equal(found.signs(), np.sign(BALANCED.weights))
    assert not found.warnings


def test_jitter_that_was_not_stated_is_noticed(runs):
    assert "jitter" in reconstruct(jittered(runs, 0.01), BALANCED).warnings[0]


@pytest.mark.parametrize("digits", [3, 6, 9])
def test_times_with_few_digits(runs, digits):
    found = reconstruct([replace(r, times_ms=r.times_ms.round(digits)) for r in runs], BALANCED)
    assert found.grid_ms == approx(10.0**-digits) and not found.warnings
    assert np.abs(found.weights - BALANCED.weights).max() < 10 * 10.0**-digits


def test_signs_are_kept_and_lessen_the_error():
    kinds = np.where(np.arange(16) % 3, -1, 1)
    network = replace(BALANCED, weights=np.abs(BALANCED.weights) * kinds)
    runs = jittered(lif.simulate_runs(network, 10, 500), 0.05)
    free, given, dale = (
        reconstruct(runs, network, jitter_ms=0.05, signs=signs).weights
        for signs in (None, kinds, "dale")
    )
    assert (given * kinds >= 0).all() and (free * kinds < 0).any()
    assert np.linalg.norm(given - network.weights) < np.linalg.norm(free - network.weights)
    assert_array_equal(dale, given)


@pytest.mark.parametrize("rule", ["mean-crossing", "reverse-maximum"])
def test_locked_runs_average_the_jitter_away(rule):
    network = lif.preset("locked", 8)
    runs = jittered(lif.simulate_runs(network, 20, 1500), 1e-3)
    found = reconstruct(runs, network, method="locked", jitter_ms=1e-3, transient=rule)
    last = [replace(r, times_ms=r.times_ms[-48:], neurons=r.neurons[-48:]) for r in runs]
    brief = reconstruct(last, network, method="locked", jitter_ms=1e-3)
    errors = [np.abs(each.weights - network.weights).max() for each in (found, brief)]
    assert errors[0] < errors[1] / 2 < 0.02


@pytest.mark.parametrize("step", [1, 0.1, 0.025, 1 / 30, 1e-4])
def test_the_grid_is_found(step):
    times = np.sort(np.random.default_rng(0).uniform(0, 500, 3000))
    assert find_grid([times], 20) == 0
    assert find_grid([np.rint(times / step) * step + 0.0123456789], 20) == approx(step)


@given(st.lists(st.integers(-99, 99), min_size=2, max_size=30), st.integers(0, 99))
def test_the_reverse_maximum_by_its_definition(values, seed):
    x = values + np.random.default_rng(seed).random(len(values))
    u = [abs(x[i] - x[i:].mean()) for i in range(len(x))]
    assert lif.transient_length(x) == np.argmax([np.argmax(u[i:]) for i in range(len(x))])


@pytest.mark.parametrize(("rule", "most"), [("mean-crossing", 60), ("reverse-maximum", 500)])
def test_a_decay_is_cut_off_once_it_has_sunk_into_the_noise(rule, most):
    values = np.exp(-np.arange(1000) / 10) + np.random.default_rng(0).normal(0, 0.01, 1000)
    assert 30 < lif.transient_length(values, rule) < most
