"""How far a unit can be trusted. Times are in ms."""

import math
from dataclasses import replace

import numpy as np

from numeric.mea.pairs import close_pairs
from numeric.mea.sorting.assignment import SAME_SPIKE_MS
from numeric.mea.sorting.channels import MAINS_HZ
from numeric.mea.sorting.units import Unit

GOOD_SNR, NOISE_SNR, MOST_CONTAMINATION, MOST_CONFUSION = 5.0, 3.0, 0.1, 0.1
_CLEARANCE = 2.5  # in σ; nearer to the threshold, noise hides a cell's spikes and lifts others'
_FEWEST_TO_JUDGE = 20
_TIMING_SLACK_MS = 0.05  # an interval of just the refractory time may be measured shorter
_HARMONICS = (2, 6)  # those of rectifiers on one phase and on three; the mains itself has both
_LOCKED_LAGS_MS, _MOST_LOCKED_SPIKES = (45.0, 255.0), 2000
_FEWEST_EVERYWHERE, _EQUAL_HEIGHTS = 4, 0.9


def violations(times: np.ndarray, refractory_ms: float) -> int:
    """How many intervals are shorter than the refractory time."""
    return int((np.diff(times) < refractory_ms - _TIMING_SLACK_MS).sum())


def contamination(times: np.ndarray, duration: float, refractory_ms: float) -> float | None:
    """The share of the spikes that fall at random, if the rest keep the refractory time.

    With a share c of N spikes at random, all but (1 − c)² of the N²/2 pairs may be close by chance
    (Llobet, Wyngaard and Barbour, 2022). Spikes that are closer than `SAME_SPIKE_MS` count as one,
    so that part of the refractory time shows nothing. If none of it is left, the result is None.
    """
    window = refractory_ms - _TIMING_SLACK_MS - SAME_SPIKE_MS
    if window <= 0 or len(times) < 2:
        return None
    ends = np.searchsorted(times, times + refractory_ms - _TIMING_SLACK_MS)
    close = int((ends - np.arange(len(times)) - 1).sum())
    return 1 - math.sqrt(max(0.0, 1 - close * duration / (len(times) ** 2 * window)))


def mains_hz(times: np.ndarray, everywhere: bool) -> int | None:
    """The frequency of the mains, if the spikes keep time with it over many cycles.

    A cell may follow a stimulus at a round rate, so a slow train must also be `everywhere`.
    """
    times = times[:_MOST_LOCKED_SPIKES]
    rows, columns = close_pairs(times, times, _LOCKED_LAGS_MS[1])
    lags = times[columns] - times[rows]
    lags = lags[lags > _LOCKED_LAGS_MS[0]]
    if len(lags) < 50 or not (everywhere or np.median(np.diff(times)) < 25):
        return None
    lags = lags[:: len(lags) // 1000 + 1]
    locking, hz = max(
        (np.cos(2 * np.pi * harmonic * hz * drift / 1000 * lags).mean(), hz)
        for hz in MAINS_HZ
        for harmonic in _HARMONICS
        for drift in np.linspace(0.99, 1.01, 41)
    )
    return hz if locking > 0.5 else None


def is_everywhere(unit: Unit, live_electrodes: int) -> bool:
    """Whether it has one height and no delay on all electrodes, or on more than a cell reaches."""
    if unit.waveform is None or live_electrodes < _FEWEST_EVERYWHERE:
        return False
    mean = unit.waveform.mean_uv
    errors = np.linalg.norm(mean - mean.mean(axis=0), axis=1) / np.linalg.norm(mean[0])
    return len(mean) >= min(live_electrodes, 8) and bool(errors.max() < 1 - _EQUAL_HEIGHTS)


def labelled(
    unit: Unit, threshold: float = 0.0, everywhere: bool = False, confusion: float = 0.0
) -> Unit:
    """With its label and doubts. `confusion` is the share of its spikes that may be misplaced."""
    snr = math.inf if unit.snr is None else unit.snr
    noise = {
        "the same on all electrodes": everywhere,
        "hardly above the noise": snr < NOISE_SNR,
    }
    mixed = {
        "near the threshold": NOISE_SNR <= snr < max(GOOD_SNR, threshold + _CLEARANCE),
        "breaks the refractory time": (unit.contamination or 0) > MOST_CONTAMINATION,
        "poorly isolated": confusion > MOST_CONFUSION,
        "too few spikes to judge": len(unit.spike_times) < _FEWEST_TO_JUDGE,
    }
    label = "noise" if any(noise.values()) else "multi-unit" if any(mixed.values()) else "good"
    doubts = tuple(doubt for doubt, holds in (noise | mixed).items() if holds)
    return replace(unit, label=label, doubts=doubts)
