"""Membrane noise and synaptic currents."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from scipy.integrate import quad
from scipy.special import erfcx

from graphs.runtime.errors import InputError, TooLargeError
from numeric import lif

MODEL = {"gamma": 0.05, "threshold": 20, "delay": 2}


@pytest.mark.parametrize(("drive", "noise"), [(1.5, 2), (0.9, 2), (0.6, 6)])
def test_the_rate_is_that_of_siegerts_formula(drive, noise):
    network = lif.Network(np.zeros((50, 50)), drive=drive, noise=noise, refractory=2, **MODEL)
    ends = [(potential - drive / 0.05) / (noise * 2**0.5) for potential in (0, 20)]
    interval = 2 + np.pi**0.5 / 0.05 * quad(lambda u: erfcx(-u), *ends)[0]
    spikes = len(lif.simulate(network, 40_000).times_ms)
    assert 50 * 40_000 / spikes == approx(interval, rel=0.012)


@pytest.mark.parametrize("tau", [0.01, 5, 20, 50])
def test_the_potential_after_one_spike(tau):
    network = lif.Network([[0, 0], [3, 0]], drive=0, synaptic_time=tau, **MODEL)
    run = lif.simulate(network, 12.1, start=[25, 0])  # it fires at 0.1, which arrives at 2.1
    shape = 0.5 * np.exp(-0.5) if tau == 20 else (np.exp(-0.5) - np.exp(-10 / tau)) / (1 - tau / 20)
    assert run.state.potentials[1] == approx(3 * shape, rel=1e-9)


def test_fine_steps_approach_the_exact_times():
    network = replace(lif.preset("inhibitory", 6, inputs=2), refractory=1.5)
    exact, stepped = (lif.simulate(replace(network, step=step), 100) for step in (None, 1e-4))
    assert_array_equal(stepped.neurons, exact.neurons)
    assert_allclose(stepped.times_ms, exact.times_ms, atol=1e-3)


@given(st.integers(0, 600), st.sampled_from([0, 3]), st.integers(0, 9))
def test_a_run_may_be_stopped_anywhere(steps, tau, seed):
    network = lif.preset("balanced", 8, inputs=4, seed=seed)
    network = replace(network, noise=3, synaptic_time=tau, refractory=1)
    first = lif.simulate(network, steps / 10, seed=seed)
    second = lif.simulate(network, 80 - steps / 10, start=first.state)
    whole = lif.simulate(network, 80, seed=seed)
    assert_array_equal(np.append(first.times_ms, second.times_ms), whole.times_ms)
    assert_array_equal(second.state.potentials, whole.state.potentials)


def test_each_run_has_its_own_noise():
    first, second = lif.simulate_runs(lif.Network([[0]], drive=1, noise=2, **MODEL), 2, 9, start=0)
    assert first.state.potentials != second.state.potentials


def test_bad_arguments():
    for name in ("noise", "synaptic_time", "step"):
        with pytest.raises(InputError, match=name):
            lif.Network([[0]], drive=1, **MODEL, **{name: -1})
    with pytest.raises(TooLargeError, match="too many steps"):
        lif.simulate(lif.Network([[0]], drive=1, step=1e-9, **MODEL), 1e6)


def brian2s_triple(copies, drive, **more):
    """The network of benchmarks/lif_brian2_values.py, which printed the values below."""
    weights = np.kron(np.eye(copies), [[0, -4, 2], [5, 0, -3], [-2, 6, 0]])
    return lif.Network(weights, drive=np.tile(drive, copies), synaptic_time=3, **MODEL, **more)


def test_synaptic_currents_give_brian2s_spike_times():
    expected = [
        [21.97, 45.25, 68.32, 94.12, 118.59, 142.17],
        [25.03, 49.08, 73.1, 98.47, 121.8, 145.83],
        [31.35, 59.76, 92.98, 125.29],
    ]
    run = lif.simulate(brian2s_triple(1, [1.5, 1.3, 1.1], step=0.01), 150, start=0)
    for neuron, times in enumerate(expected):
        # Brian2 dates a spike by the start of its step, and we by the end.
        assert_allclose(run.times_ms[run.neurons == neuron] - 0.01, times, atol=1e-9)


def test_noise_gives_brian2s_intervals():
    """Brian2 misses crossings within its step of 0.01 ms, which makes its intervals longer."""
    runs = lif.simulate_runs(brian2s_triple(1, [1.5, 0.9, 0.8], noise=2), 400, 2000, start=0)
    intervals = [
        np.concatenate([np.diff(r.times_ms[r.neurons == k]) for r in runs]) for k in range(3)
    ]
    assert [each.mean() for each in intervals] == approx([23.51, 41.45, 92.47], rel=0.03)
    assert [each.std() for each in intervals] == approx([4.26, 10.68, 46.83], rel=0.05)
