"""What real recordings have: clipping, dying channels, hum, and spikes with two lobes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphs.runtime.progress import silent
from numeric import mea
from numeric.mea.sorting import quality
from numeric.mea.sorting.faults import survey
from tests.numeric.mea import naive

RATE = 16_000
VOLTAGES, POSITIONS, TRAINS = naive.recording(2, 3, 5, RATE, seed=6)
COUNTS = np.rint(2048 + 5 * VOLTAGES)


def sort(counts, **options):
    recording = mea.Recording.from_array(np.rint(counts).astype(np.int16), RATE, POSITIONS)
    return mea.sort(recording, **options)


def accuracy(sorting, trains=TRAINS):
    return mea.compare(trains, sorting.spike_times).accuracy.min()


@pytest.mark.parametrize("how", ["one rail", "both rails", "dropout"])
def test_a_stretch_that_is_lost_on_all_channels_is_blanked(how):
    counts = COUNTS.copy()
    loud = np.clip(2048 + 100 * (counts[2 * RATE : 3 * RATE] - 2048), 0, 4095)
    counts[2 * RATE : 3 * RATE] = {"one rail": 4095, "both rails": loud, "dropout": 2048}[how]
    sorting = sort(counts)
    assert sorting.faults == ()
    assert sorting.blanked_s == (pytest.approx((1.98, 3.02)),)
    assert accuracy(sorting, [t[(t < 1.98) | (t > 3.02)] for t in TRAINS]) > 0.95
    assert sorting.units[0].rate_hz == pytest.approx(len(sorting.units[0].spike_times) / 3.96)


@settings(max_examples=15)
@given(st.integers(0, 3), st.integers(0, 40), st.integers(6, 40), st.sampled_from([0, 2048, 4095]))
def test_any_stuck_stretch_of_one_channel_is_found(channel, start, length, value):
    counts, (first, last) = COUNTS.astype(np.int16), (start / 10, min((start + length) / 10, 5))
    counts[round(first * RATE) : round(last * RATE), channel] = value
    (fault,) = survey(mea.Recording.from_array(counts, RATE, POSITIONS), silent).faults
    assert fault.electrode == channel and not fault.excluded
    assert fault.stretches_s == (pytest.approx((first, last), abs=0.11),)


def test_dying_silent_noisy_and_copied_channels_are_named():
    hiss = np.random.default_rng(0).normal(0, 2, len(COUNTS))
    dying = np.where(np.arange(len(COUNTS)) < 3 * RATE, COUNTS[:, 3], 2048 + hiss)
    for channel, expected in (
        (dying, mea.Fault(3, "dead", 0.4, False, ((3, 5),))),
        (2048 + hiss, mea.Fault(3, "quiet", 1, False)),
        (2048 + 300 * hiss, mea.Fault(3, "noisy", 1, False)),
        (COUNTS[:, 1] + hiss, mea.Fault(3, "copy", 1, True, copy_of=1)),
        (-2 * COUNTS[:, 0], mea.Fault(3, "copy", 1, True, copy_of=0)),
    ):
        counts = np.column_stack([COUNTS[:, :3], channel]).astype(np.int16)
        assert mea.detect_peaks(mea.Recording.from_array(counts, RATE, POSITIONS))[1] == (expected,)


def test_the_time_that_a_channel_is_dead_does_not_lower_the_snr():
    whole = max(sort(COUNTS).units, key=lambda unit: unit.snr)
    counts = COUNTS.copy()
    counts[3 * RATE :, whole.waveform.electrodes[0]] = 2048
    sorting = sort(counts)
    same = sorting.units[mea.compare([whole.spike_times], sorting.spike_times).agreement.argmax()]
    assert same.spike_times.max() > 3 and same.snr == pytest.approx(whole.snr, rel=0.1)


def test_shared_noise_is_no_copy():
    common = np.random.default_rng(0).normal(0, 600, (len(COUNTS), 1))
    assert mea.detect_peaks(mea.Recording.from_array(COUNTS + common, RATE, POSITIONS))[1] == ()


@pytest.mark.parametrize(("hz", "height", "mains"), [(100.1, -400, 50), (60, 900, 60)])
def test_pulses_from_the_mains_are_an_artefact(hz, height, mains):
    ms = (np.arange(len(COUNTS)) * hz / RATE % 1 - 0.5) * 1000 / hz
    sorting = sort(COUNTS + height * np.exp(-0.5 * (ms[:, None] / 0.1) ** 2) * [1, 0.8, 0.9, 0.7])
    assert sorting.polarity == "negative" and len(sorting.units) == 3 and accuracy(sorting) > 0.9
    assert sorting.artefacts[0].rate_hz == pytest.approx(hz, rel=0.05)
    assert f"{mains} Hz" in sorting.artefacts[0].doubts[0]


def test_a_fast_regular_cell_is_no_artefact():
    intervals = np.random.default_rng(0).normal(10, 0.7, 3000)
    assert quality.mains_hz(np.cumsum(intervals), False) is None


@pytest.mark.parametrize("seed", range(2))
def test_equal_lobes_give_the_usual_polarity_and_say_so(seed):
    voltages = np.random.default_rng(seed).normal(0, 1, (2 * RATE, 4))
    t = np.arange(-16, 17) / 2.5
    voltages[np.arange(500, 31_000, 777)[:, None] + np.arange(33), 1] += 25 * t * np.exp(-t * t / 2)
    for sign in (1, -1):
        sorting = sort(100 * sign * voltages)
        assert (sorting.polarity, sorting.polarity_in_doubt) == ("negative", True)
        assert [len(times) for times in sorting.spike_times] == [40]


@pytest.mark.parametrize("course", ["step", "slope"])
def test_a_falling_gain_is_evened_out(course):
    times = np.arange(len(COUNTS)) / len(COUNTS)
    gains = {"step": np.where(times < 0.6, 1, 0.5), "slope": np.interp(times, [0.3, 0.7], [1, 0.5])}
    sorting = sort((COUNTS - 2048) * gains[course][:, None])
    assert sorting.least_gain == pytest.approx(0.5, abs=0.03)
    assert len(sorting.units) == 3 and accuracy(sorting) > 0.95


def test_noise_that_rises_alone_is_no_gain():
    hiss = np.random.default_rng(0).normal(0, 60, COUNTS.shape)
    counts = COUNTS + hiss * (np.arange(len(COUNTS)) > 3 * RATE)[:, None]
    assert survey(mea.Recording.from_array(counts, RATE, POSITIONS), silent).trend is not None
    assert sort(counts).least_gain is None


def test_the_refractory_time_only_counts():
    short, long = (sort(COUNTS, matching=mea.Matching(refractory_ms=ms)) for ms in (0.3, 20))
    assert not short.polarity_in_doubt
    for one, other in zip(short.units, long.units, strict=True):
        assert np.array_equal(one.spike_times, other.spike_times)
        assert (one.contamination, one.label, other.label) == (None, "good", "multi-unit")
        assert other.refractory_violations == (np.diff(other.spike_times) < 0.01995).sum()


@pytest.mark.parametrize("share", [0, 0.1, 0.3])
def test_contamination_estimates_the_share_of_strangers(share):
    random = np.random.default_rng(0)
    cell = np.cumsum(3 + random.exponential(20, round(200_000 * (1 - share))))
    times = np.sort([*cell, *random.uniform(0, cell[-1], round(200_000 * share))])
    times = times[np.diff(times, prepend=-1) > 0.4]
    assert quality.contamination(times, cell[-1], 2) == pytest.approx(share, abs=0.015)
