import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphs.runtime.errors import InputError, TooLargeError
from numeric import mea

SMALL = mea.grid_positions(3, 2, 10)


@pytest.mark.parametrize("fractional", [False, True])
def test_the_signal_is_the_sum_of_the_shifted_templates(fractional):
    made = mea.simulate(SMALL, 5, 0.2, noise_uv=0, crosstalk=0, fractional_delays=fractional)
    expected, t = np.zeros((8000, 6)), np.arange(8000)
    for cell in made.cells:
        for j, delay, template in zip(cell.electrodes, cell.delays, cell.templates, strict=True):
            assert 0 <= delay <= 4 and bool(delay % 1) == fractional
            for spike in cell.spikes:
                argument = template.peak(80) + t - spike - delay
                expected[:, j] += np.where(
                    (argument >= 0) & (argument <= 80), template(argument), 0
                )
    assert expected.min() < -30
    assert np.allclose(made.recording.microvolts(), expected, atol=1e-3)


def test_troughs_fall_on_the_true_peaks_and_crosstalk_is_faint():
    made = mea.simulate(SMALL, 1, 0.5, noise_uv=0, seed=3)
    voltages, cell = made.recording.microvolts(), made.cells[0]
    for electrode, peaks in enumerate(made.peaks()):
        signal = voltages[:, electrode]
        if electrode in cell.electrodes:
            assert len(peaks) == len(cell.spikes) > 0
            assert (signal[peaks] < np.minimum(signal[peaks - 1], signal[peaks + 1])).all()
        else:
            assert 0 < -signal.min() < 10


@given(st.integers(0, 6000), st.integers(0, 3000))
def test_a_stretch_does_not_depend_on_how_it_is_read(start, length):
    recording = mea.simulate(SMALL, 3, 0.3, 20_000).recording
    part = recording.microvolts(start, start + length)
    assert np.array_equal(part, recording.microvolts()[start : start + length])


def test_statistics_of_cells_and_noise():
    made = mea.simulate(cells=600, duration_s=20)
    assert np.mean([len(cell.electrodes) for cell in made.cells]) == pytest.approx(2.3, abs=0.15)
    assert np.mean([len(cell.spikes) / 20 for cell in made.cells]) == pytest.approx(17.5, abs=1)
    assert min(np.diff(cell.spikes).min() for cell in made.cells) >= 40
    for cell in made.cells:
        contacts = made.recording.positions[list(cell.electrodes)]
        assert np.hypot(*(contacts - cell.position).T).max() <= 200
    assert mea.simulate(SMALL, 0, 0.5).recording.microvolts().std() == pytest.approx(10, rel=0.02)


def test_close_troughs_can_be_merged():
    made = mea.simulate(mea.grid_positions(1, 1), 30, 2)
    assert np.diff(made.peaks()[0]).min() < 6 < np.diff(made.peaks(merge_ms=0.15)[0]).min()


@pytest.mark.parametrize("scale", [1, 1e-6])
def test_a_template_is_recovered_from_its_waveform(scale):
    true = mea.Template(-120 * scale, 50 * scale, 35, 40, 3, 11)
    fitted = mea.fit_template(true(np.arange(81)))
    assert list(vars(fitted).values()) == pytest.approx(list(vars(true).values()), rel=1e-4)


def test_comparison_counts_each_spike_once():
    found = mea.compare([[1.0, 2.0, 3.0], [7.0]], [[1.0001, 1.0002, 2.0], [9.0], []])
    assert found.accuracy.tolist() == [0.5, 0]
    assert found.spurious.tolist() == [False, True, True]


@pytest.mark.parametrize(
    "options",
    [
        {"cells": -1},
        {"duration_s": float("nan")},
        {"duration_s": 1e-9},
        {"rate_hz": 40},
        {"noise_uv": -1},
        {"firing_hz": (30, 5)},
        {"firing_hz": (5, 1000)},
        {"contact_probability": 0},
        {"reach": 1e-9},
        {"positions": [[0, 1, 2, 3]]},
    ],
)
def test_bad_settings_are_refused(options):
    with pytest.raises(InputError):
        mea.simulate(**options)


@pytest.mark.parametrize("options", [{"cells": 10**400}, {"duration_s": 1e200}])
def test_huge_simulations_are_refused(options):
    with pytest.raises(TooLargeError):
        mea.simulate(**options)
