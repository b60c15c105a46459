import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from benchmarks import spike_sorting_hybrids as hybrids
from graphs.runtime.progress import silent
from numeric import mea
from numeric.mea.sorting.band_pass import BandPass
from numeric.mea.sorting.detection import detect
from numeric.mea.waveforms.fitting import PHASES
from numeric.mea.waveforms.footprints import Footprint, bank_of
from numeric.mea.waveforms.modes import are_two_cells
from numeric.mea.waveforms.pursuit import pursue
from numeric.mea.waveforms.whitening import Whitened

RATE, SECONDS = 20_000, 8
POSITIONS = mea.grid_positions(2, 2, 30)


def spike(ms, width=0.1):
    return 0.3 * np.exp(-0.5 * ((ms - 0.4) / 0.25) ** 2) - np.exp(-0.5 * (ms / width) ** 2)


def train(seed, rate_hz=15, dead=0.003):
    times = np.cumsum(dead + np.random.default_rng(seed).exponential(1 / rate_hz, 1000))
    return times[times < SECONDS - 0.05]


def sorted_cells(*cells):
    """Each cell is its times, its heights on the four channels, its spikes' sizes and its width."""
    voltages = np.random.default_rng(0).normal(0, 1, (RATE * SECONDS, 4))
    for times, heights, sizes, width in cells:
        rows = np.rint(times * RATE).astype(int)[:, None] + np.arange(-30, 40)
        shapes = spike(1000 * (rows / RATE - times[:, None]), width) * np.reshape(sizes, (-1, 1))
        np.add.at(voltages, rows, shapes[..., None] * heights)
    sorting = mea.sort(mea.Recording.from_array(voltages, RATE, POSITIONS))
    return sorting, mea.compare([cell[0] for cell in cells], sorting.spike_times).accuracy


def test_whitening_undoes_colour_and_sharing():
    white = np.random.default_rng(0).normal(0, 1, (4 * RATE, 5))
    noise = lfilter([1], [1, -0.8], white[:, :4] + white[:, 4:], axis=0)
    found = detect(mea.Recording.from_array(noise, RATE, POSITIONS), mea.Detection(), 1, silent)
    signal = Whitened(found.calibration, (600, 3000)).read(0, len(noise))[0]
    assert np.abs(np.corrcoef(signal) - np.eye(4)).max() < 0.08  # it was 0.5
    for width in (0.06, 0.12):
        shape = np.diff(spike(np.arange(-40, 40) / 20, width))
        along = np.convolve(signal[0], shape / np.linalg.norm(shape))
        assert along.std() == pytest.approx(1, abs=0.12)


@given(st.floats(-12, 12), st.floats(0.8, 1.2))
def test_two_overlapping_spikes_are_both_found(lag, size):
    heights, t = np.array([[12.0, 7, 2], [4, 9, 11]]), np.arange(400)

    def placed(unit, at):
        return -heights[unit, :, None] * spike((t - at) / 20, 0.1 + 0.04 * unit)

    footprints = [Footprint(np.arange(3), placed(u, 25)[:, :70].astype("f4"), 5) for u in (0, 1)]
    residual = (size * placed(0, 200.3) + placed(1, 200.3 + lag)).astype("f4")
    found = pursue(residual, bank_of(footprints, np.ones(3, bool)), 16, 1.0)
    units, places, _ = found[np.argsort(found[:, 0])].T
    assert units.tolist() == [0, 1]
    assert places / PHASES + 25 == pytest.approx([200.3, 200.3 + lag], abs=0.6)


@given(st.integers(0, 10**6), st.integers(30, 300))
def test_one_cloud_is_one_cell_however_it_is_cut(seed, count):
    random = np.random.default_rng(seed)
    points, times = 1 + random.normal(0, 1, (count, 100)), random.uniform(0, 1e4, count)
    second = points[:, 0] > np.median(points[:, 0])
    assert not are_two_cells(points, times, second)
    points[second, 0] += 8
    assert are_two_cells(points, times, second)


def test_cells_with_the_same_contacts_and_delays_are_split_by_shape():
    heights = np.array([9, 6, 4, 3])
    sorting, accuracy = sorted_cells(
        (train(1), heights, 1, 0.08), (train(2), 1.2 * heights, 1, 0.14)
    )
    assert len(sorting.units) == 2 and accuracy.min() > 0.95


def test_a_cell_that_shrinks_in_bursts_is_one_unit():
    times = (train(3, 5, 0.04)[:, None] + [0, 0.0053, 0.0118, 0.0191]).ravel()
    sizes = np.resize([1, 0.8, 0.62, 0.5], len(times))
    sorting, accuracy = sorted_cells((times, [16, 10, 3, 0], sizes, 0.1))
    assert len(sorting.units) == 1 and accuracy[0] > 0.98


@pytest.mark.parametrize("gains", [[1, 0.87, 0.73, 0.6], [1, 1, 0.6, 0.6]])
def test_spikes_that_shrink_over_time_are_one_unit(gains):
    times = train(4)
    sizes = np.take(gains, (4 * times / SECONDS).astype(int))
    sorting, accuracy = sorted_cells((times, [20, 10, 3, 0], sizes, 0.1))
    assert len(sorting.units) == 1 and accuracy[0] > 0.98


def test_two_cells_of_one_shape_and_different_sizes_stay_two():
    heights = np.array([20, 10, 3, 0])
    sorting, accuracy = sorted_cells((train(5), heights, 1, 0.1), (train(6), heights, 0.6, 0.1))
    assert len(sorting.units) == 2 and accuracy.min() > 0.95


def test_a_cell_that_resembles_part_of_another_stays_apart():
    sorting, accuracy = sorted_cells(
        (train(5, 5), [20, 6, 9, 6], 1, 0.1), (train(6, 5), [1.5, 7, 9, 5.5], 1, 0.1)
    )
    assert len(sorting.units) == 2 and accuracy.min() > 0.95


def test_several_cells_near_the_threshold_are_marked_and_the_snr_is_right():
    faint = [(train(7 + k, 20), [3 + 0.2 * k, 2, 0, 0], 1, 0.1) for k in range(3)]
    sorting, _ = sorted_cells((train(10), [0, 0, 5, 15], 1, 0.1), *faint)
    mixed, clear = sorting.units
    assert (mixed.label, clear.label) == ("multi-unit", "good")
    assert "near the threshold" in mixed.doubts
    kernel = BandPass((600, 3000), RATE).kernel
    height = -np.convolve(15 * spike(np.arange(-60, 60) / 20), kernel).min()
    assert clear.snr == pytest.approx(height / np.linalg.norm(kernel), rel=0.08)


def test_spikes_added_to_real_voltages(shared):
    counts, trains = hybrids.hybrid(hybrids.tetrode(), 0, last_gain=0.6)
    sorting = mea.sort(mea.Recording.from_array(counts, hybrids.RATE_HZ, hybrids.POSITIONS))
    assert mea.compare(trains, sorting.spike_times).accuracy.min() > 0.9
    assert sorting.least_gain == pytest.approx(0.6, abs=0.04)
