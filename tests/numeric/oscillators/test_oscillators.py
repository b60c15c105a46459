from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

from graphs.runtime.errors import InputError, TooLargeError
from numeric import oscillators
from numeric.connectivity import quality

NETWORK = oscillators.random_network(8, 3)


def euler_until_locked(network, drive):
    """Its fixed points are those of the flow, whatever the step."""
    phases = np.zeros(network.size)
    for _ in range(600):
        pulls = (network.weights * np.sin(phases - phases[:, None])).sum(axis=1)
        velocities = network.frequencies + drive + pulls
        phases += 0.4 * velocities
    return phases, velocities.mean()


@pytest.fixture(scope="module")
def responses():
    return oscillators.measure_responses(NETWORK, 24)


def test_a_pair_follows_adlers_equation():
    pair = oscillators.Network([[0, 0.5], [0.5, 0]], frequencies=3)
    trace = oscillators.simulate(pair, 5, start=[0, 2], samples=20)
    difference = 2 * np.arctan(np.tan(1) * np.exp(-trace.times))
    assert_allclose(trace.phases[:, 1], 1 + 3 * trace.times + difference / 2, atol=1e-8)


def test_a_pair_locks_only_if_the_coupling_spans_the_detuning():
    pair = oscillators.Network([[0, 0], [1, 0]], frequencies=[1, 1.9])
    locked = oscillators.lock(pair)
    assert (locked.frequency, *locked.phases) == approx((1, 0, np.arcsin(0.9)), abs=1e-12)
    with pytest.raises(InputError, match="do not lock"):
        oscillators.lock(pair, drive=[0, 0.11])


def test_responses_of_another_simulator():
    drives = np.random.default_rng(0).uniform(-0.1, 0.1, (8, 8))
    phases, frequencies = zip(*(euler_until_locked(NETWORK, d) for d in drives), strict=True)
    found = oscillators.reconstruct(oscillators.Responses(drives, phases, frequencies))
    assert_allclose(found.weights, NETWORK.weights, atol=1e-9)
    assert oscillators.lock(NETWORK, drive=drives[3]).frequency == approx(frequencies[3], 1e-12)


@settings(max_examples=10)
@given(st.integers(2, 9), st.integers(0, 999), st.sampled_from([0, 0.2]))
def test_the_exact_method_with_any_interaction(size, seed, lag):
    def f(x):
        return np.sin(x - lag) + 0.1 * np.sin(2 * x)

    network = replace(oscillators.random_network(size, size // 2, seed=seed), f=f)
    found = oscillators.reconstruct(oscillators.measure_responses(network, size + 2), f=f)
    assert_allclose(found.weights, network.weights, atol=1e-10)
    assert not found.warnings


def test_the_linear_method_errs_in_proportion_to_the_drive():
    phases = oscillators.lock(NETWORK).phases
    slopes, errors = NETWORK.weights * np.cos(phases - phases[:, None]), []
    for strength in (1e-3, 1e-5):
        measured = oscillators.measure_responses(NETWORK, 12, strength=strength)
        found = oscillators.reconstruct(measured, method="linear")
        errors.append(np.abs(found.weights - slopes).max())
        assert not found.warnings
    assert errors[0] < 1e-3 and errors[0] / errors[1] == approx(100, rel=0.05)


@pytest.mark.parametrize("method", ["exact", "linear"])
def test_fewer_runs_than_oscillators(method):
    network = oscillators.random_network(24, 2)
    measured = oscillators.measure_responses(network, 14, strength=1e-3)
    assert np.isnan(oscillators.reconstruct(measured, method=method).weights).sum() == 24 * 23
    found = oscillators.reconstruct(measured, method=method, sparse=True)
    assert quality(network.weights, found.weights, 0.9) > 0.95 and found.guessed.any()
    masked = oscillators.reconstruct(measured, method=method, mask=network.weights != 0)
    assert quality(network.weights, masked.weights, 0.9) == 1


def test_noisy_phases(responses):
    noise = np.random.default_rng(0).normal(0, 1e-4, responses.phases.shape)
    noisy = replace(responses, phases=responses.phases + noise)
    found, apart = oscillators.reconstruct(noisy, phase_error=1e-4), ~np.eye(8, dtype=bool)
    deviations = (found.weights - NETWORK.weights)[apart] / found.standard_errors[apart]
    assert 0.6 < deviations.std() < 1.5 and not found.warnings
    assert_array_equal(found.signs(), np.sign(NETWORK.weights))
    assert oscillators.reconstruct(noisy).misfit.all()
    assert oscillators.reconstruct(noisy, phase_error=1e-4, signs=1).weights.min() == 0


def test_bad_arguments(responses):
    with pytest.raises(InputError, match="period 2π"):
        oscillators.reconstruct(responses, f=np.tanh)
    with pytest.raises(InputError, match="reference run"):
        oscillators.Responses([[0, 0]], [[0, 1]], [1])
    with pytest.raises(TooLargeError, match="2,000"):
        oscillators.random_network(10**6)
    with pytest.raises(TooLargeError, match="at most"):
        oscillators.simulate(NETWORK, 1e9)
