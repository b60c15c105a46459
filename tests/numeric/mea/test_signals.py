import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphs.runtime.errors import InputError
from numeric import mea
from numeric.mea import detectors
from tests.numeric.mea import naive

signals = st.lists(st.integers(-50, 50), min_size=1, max_size=30).map(np.array)
strengths = st.floats(0, 60)


def test_kernels():
    pulse = [0, 0, 16, 0, 0]
    assert mea.binomial_filter(pulse, 2).tolist() == [1, 4, 6, 4, 1]
    assert mea.box_filter([3, 3, 3], 1) == pytest.approx([2, 3, 2])
    assert mea.box_filter([5], 2) == pytest.approx([1])


@given(st.lists(st.integers(-50, 50), min_size=4, max_size=4))
def test_upsampling_takes_the_least_squares_parabola(values):
    middle = np.polyval(np.polyfit(range(4), values, 2), 1.5)
    assert mea.upsample(values)[2:5] == pytest.approx([values[1], middle, values[2]], abs=1e-9)


@given(signals, strengths)
def test_the_quadratic_filter_solves_its_system(signal, strength):
    steps = np.diff(np.eye(len(signal)), axis=0)
    expected = np.linalg.solve(np.eye(len(signal)) + strength * steps.T @ steps, signal)
    assert mea.quadratic_filter(signal, strength) == pytest.approx(expected, abs=1e-8)


@given(signals, strengths)
def test_the_total_variation_filter_meets_the_conditions_of_optimality(signal, strength):
    smooth = mea.total_variation_filter(signal, strength)
    dual, steps = np.cumsum(smooth - signal), np.diff(smooth)
    assert dual[-1] == pytest.approx(0, abs=1e-8)
    assert (np.abs(dual) <= strength + 1e-8).all()
    jumps = np.abs(steps) > 1e-8
    assert dual[:-1][jumps] == pytest.approx(strength * np.sign(steps[jumps]), abs=1e-8)


def test_default_parameters_are_the_sources():
    assert mea.Parameters.for_rate(40_000) == mea.Parameters(8, 5, 1, -50 / 3, 12.5, 1, 8)
    assert mea.Parameters.for_rate(40_000, "text") == mea.Parameters(4, 5, 2, -15, 12, 4, 8)
    assert mea.Parameters.for_rate(20_000).doubled


@pytest.mark.parametrize("rate", [20_000, 40_000])
def test_the_slope_detector_in_chunks_equals_one_scan(rate, monkeypatch):
    monkeypatch.setattr(detectors, "_CHUNK_VALUES", 1)
    recording = mea.simulate(mea.grid_positions(2, 1), 40, 0.15, rate).recording
    p, found = mea.Parameters.for_rate(rate), mea.slope_peaks(recording)
    for signal, peaks in zip(recording.microvolts().T, found, strict=True):
        assert len(peaks) > 20
        assert peaks.tolist() == naive.slope_peaks(mea.upsample(signal) if p.doubled else signal, p)


def test_the_energy_detector():
    signal = np.random.default_rng(0).normal(0, 1, 2000)
    signal[[500, 1500]] = -20
    for scale in (1e-6, 1, 1e3):
        found = mea.energy_crossings(scale * signal, factor=60)
        assert found.tolist() == [500, 1500]
    assert mea.energy_crossings([0, 0, 3, 0, 0], quiet=[-1, 0, 1]).tolist() == [2]
    assert mea.energy_crossings([0, 0, 2, 0, 0], quiet=[-1, 0, 1]).tolist() == []
    assert mea.energy_crossings([1.0]).tolist() == []


def test_bad_signals_are_refused():
    for call in (
        lambda: mea.binomial_filter([], 1),
        lambda: mea.box_filter([1], 10**9),
        lambda: mea.quadratic_filter([1, np.nan], 1),
        lambda: mea.total_variation_filter([1], -1),
        lambda: mea.fit_template([1] * 10),
        lambda: mea.Parameters(1, 1, 1, 5, 5, 1, 1),
    ):
        with pytest.raises(InputError):
            call()
