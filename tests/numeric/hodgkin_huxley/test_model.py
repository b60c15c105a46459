import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats

from graphs.runtime.errors import InputError, TooLargeError
from numeric import hodgkin_huxley as hh
from tests.numeric.hodgkin_huxley import naive


@pytest.mark.parametrize("v", [-90, 0, 10, 10 + 1e-12, 25, 24.9999, 115])
def test_rates(v):
    assert np.transpose(hh.gate_rates(v)) == approx(np.array(naive.rates(v)), rel=1e-12)


def test_published_rates_and_rest_state():
    opening, closing = hh.gate_rates(0)
    assert opening == approx([0.0581976707, 0.2235637246, 0.07], abs=1e-10)
    assert closing == approx([0.125, 4, 0.0474258732], abs=1e-10)
    assert hh.Membrane().rest_state() == approx(
        (0.04621486, 0.318385, 0.053222, 0.594504), abs=1e-6
    )


def test_nernst_potential():
    assert hh.nernst_potential(1, 100, valence=-2, temperature_k=298.15) == approx(59.159, abs=1e-3)


def test_published_mean_input():
    sine, kernel = hh.preset("regular"), hh.preset("dirichlet", amplitude=1)
    assert sine.mean_input(0) / 25 == approx(-0.4400736102, abs=1e-10)
    assert sine.mean_current(np.linspace(0, 5, 5001)).max() == approx(16.10046, abs=1e-4)
    assert kernel.mean_input(0) == approx(3.1373918943, abs=1e-10)
    assert kernel.mean_current(0) == approx(4.3969560793, abs=1e-10)


@given(st.lists(st.floats(-5, 5), min_size=1, max_size=9), st.floats(0.2, 3), st.floats(0, 7))
def test_a_sampled_signal_and_its_filtered_form(values, tau, time):
    signal = hh.Signal.from_samples(values)
    assert signal(np.arange(len(values)) / len(values)) == approx(values, abs=1e-12)
    model = hh.Model(signal=signal, amplitude=1, period_ms=7, tau=tau)
    one_period = integrate.quad(
        lambda s: tau * math.exp(-tau * s) * naive.signal(signal, (time - s) / 7), 0, 7
    )[0]
    assert model.mean_input(time) == approx(one_period / -math.expm1(-7 * tau), abs=1e-7)


def test_a_function_gives_its_fourier_series():
    signal = hh.Signal.from_function(lambda u: 2 + 3 * math.sin(4 * math.pi * u), 16)
    assert (signal.constant, *signal.sines) == approx((2, 0, 3), abs=1e-14)


def test_the_stream_of_r():
    drawn = hh.standard_normals(3, seed=1202, generator="r")
    assert drawn == approx([-0.241164652328, 1.539888759436, 0.537985811751], abs=1e-12)


def test_the_counter_stream_follows_its_definition():
    keys = np.random.SeedSequence(5, spawn_key=[3]).generate_state(2, np.uint64).tolist()
    expected = [naive.counter_normal(keys, position) for position in range(3001)]
    assert hh.standard_normals(3001, seed=5, path=3) == approx(expected, abs=1e-14)


def test_the_counter_stream_is_normal_and_uncorrelated():
    count = 400_000
    z, limit = hh.standard_normals(count), 4.5 / math.sqrt(count)
    assert stats.kstest(z, "norm").pvalue > 1e-3
    others = [np.roll(z, lag) for lag in range(1, 40)]
    for other in [*others, hh.standard_normals(count, path=1), hh.standard_normals(count, seed=1)]:
        assert abs(np.mean(z * other)) < limit
        assert abs(np.mean((z**2 - 1) * (other**2 - 1))) < 2 * limit


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: hh.preset("wild"), "regular, irregular, dirichlet"),
        (lambda: hh.preset("regular", gamma=-1), "gamma must be at least 0"),
        (lambda: hh.preset("regular", period_ms=0), "period_ms must be positive"),
        (lambda: hh.preset("regular", tau=math.nan), "tau must be a finite"),
        (lambda: hh.preset("regular", signal=math.sin), "from_function"),
        (lambda: hh.preset("regular", deterministic=True), "gamma must be 0"),
        (lambda: hh.Membrane(g_leak=-1), "g_leak"),
        (lambda: hh.Membrane(0, 0, 0).rest_state(), "no rest state"),
        (lambda: hh.Signal.from_samples([1, math.inf]), r"samples\[1\]"),
        (lambda: hh.standard_normals(1, seed=2**31, generator="r"), "below 2"),
    ],
)
def test_bad_input(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_too_many_harmonics():
    with pytest.raises(TooLargeError):
        hh.Signal.dirichlet(10**12)
