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
