"""What the filtered channels are like: their noise, the sign of their spikes, and their copies."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from graphs.runtime.errors import InputError
from numeric.mea.sorting.filtering import Filtered
from numeric.mea.sorting.settings import Detection

MAINS_HZ, _MAINS_SLACK_S = (50, 60), 3e-4
_STRETCHES, _STRETCH_S = 20, 0.1
_MAD_PER_SIGMA = 0.6745
_FEWEST_FOR_REFERENCE = 8
_CLEAR_SPIKE, _CLEAR_LOBE, _SPIKE_S = 5.5, 1.2, 0.0015  # in σ; as a ratio; either way
_ENOUGH_VOTES, _MOST_STRETCHES = 500, 300
_COPY, _EXACT_COPY, _COMPARED_AT_ONCE = 0.05, 1e-4, 512


@dataclass(frozen=True, eq=False)
class Calibration:
    """`noise` is σ of `filtered`, in counts. `copies` gives the channel that each copy repeats.

    `doubtful` says that `sign` is only the usual one, since the spikes did not decide it.
    """

    filtered: Filtered
    noise: np.ndarray
    sign: int
    doubtful: bool
    copies: dict[int, int]


def calibrate(filtered: Filtered, settings: Detection) -> Calibration:
    """Measure short stretches spread over the recording, one in memory at a time."""
    recording = filtered.recording
    copies = _copies(filtered)
    filtered = replace(filtered, blanks=filtered.blanks.without([*copies], recording.samples))
    filtered = replace(filtered, reference=_reference_channels(filtered, settings.reference))
    levels, depths = [], []
    for signal in stretches(filtered):
        levels.append(noise_of(signal[:: max(1, round(filtered.band.narrow))]))
        depths.append(-signal.min(axis=0))
    # Without noise, rounding errors would count as spikes.
    floor = 1e-3 * np.median(np.max(depths, axis=0) * recording.gain_uv) / recording.gain_uv
    if np.asarray(recording.read(0, 1)).dtype.kind in "iu":
        floor = 0.5 * np.linalg.norm(filtered.band.kernel)
    noise = np.maximum(typical(np.array(levels)), np.maximum(floor, 1e-30)).astype(np.float32)
    sign = {"negative": -1, "positive": 1}.get(settings.polarity) or _vote(filtered, noise)
    return Calibration(filtered, noise, sign or -1, not sign, copies)


def stretches(filtered: Filtered, most: int = _STRETCHES, step: int = 1) -> Iterator[np.ndarray]:
    """Evenly spread stretches, in an order whose beginning is evenly spread too."""
    samples = filtered.recording.samples
    length = min(round(_STRETCH_S * filtered.recording.rate_hz), samples)
    starts = np.linspace(0, samples - length, min(most, samples // length)).astype(int)
    for start in scattered(starts).tolist():
        yield filtered.read(start, start + length, step)


def scattered(values: np.ndarray) -> np.ndarray:
    """The values in the order of the golden ratio, in which each lies far from those before."""
    return values[np.argsort((np.arange(len(values)) * (5**0.5 - 1) / 2) % 1)]


def noise_of(signal: np.ndarray) -> np.ndarray:
    """σ of each channel from the median absolute deviation, which spikes hardly move."""
    return np.sort(np.abs(signal.T, order="C"), axis=1)[:, len(signal) // 2] / _MAD_PER_SIGMA


def typical(levels: np.ndarray) -> np.ndarray:
    """Each column's median, without the stretches in which its channel was blank or dead."""
    return np.array([np.median(some[some >= 1e-3 * some.max()]) for some in levels.T])


def _liveliest(filtered: Filtered) -> np.ndarray:
    """One of a few stretches, in which the fewest channels are blank."""
    return max(stretches(filtered, 5), key=lambda signal: np.count_nonzero(noise_of(signal)))


def _vote(filtered: Filtered, noise: np.ndarray) -> int:
    """The sign of the spikes, or 0 if in doubt. A huge artefact has one vote, and hum none.

    Most spikes have two lobes, so a bare majority would turn on chance. The usual sign gives way
    only if most spikes clearly point up, and few clearly down.
    """
    rate_hz = filtered.recording.rate_hz
    reach, ratios = round(_SPIKE_S * rate_hz), []
    for count, signal in enumerate(stretches(filtered, _MOST_STRETCHES)):
        sizes = np.abs(signal)
        inner = sizes[reach:-reach]
        tall = (inner > _CLEAR_SPIKE * noise) & (inner > sizes[reach - 1 : -reach - 1])
        rows, columns = np.nonzero(tall & (inner >= sizes[reach + 1 : len(sizes) - reach + 1]))
        around = signal[rows[:, None] + np.arange(2 * reach + 1), columns[:, None]]
        tallest = np.abs(around).argmax(axis=1) == reach
        around = around[tallest][~_recur(rows[tallest] / rate_hz, columns[tallest])]
        lobes = np.maximum([around.max(axis=1), -around.min(axis=1)], 1e-30)
        ratios += (np.log(lobes[0]) - np.log(lobes[1])).tolist()
        if count >= _STRETCHES and len(ratios) >= _ENOUGH_VOTES:
            break
    up, down = (int((way * np.array(ratios) > np.log(_CLEAR_LOBE)).sum()) for way in (1, -1))
    if up > max(3 * down, len(ratios) / 2, 3):
        return 1
    return -1 if down >= 2 * up and down >= len(ratios) / 3 else 0


def _recur(times_s: np.ndarray, channels: np.ndarray) -> np.ndarray:
    """Which peaks have another on their channel one cycle of the mains away."""
    keys = channels + times_s
    ordered = np.sort(keys)
    wanted = keys[:, None] + np.outer([-1, 1], np.reciprocal(np.array(MAINS_HZ, float))).ravel()
    first, last = (np.searchsorted(ordered, wanted + way * _MAINS_SLACK_S) for way in (-1, 1))
    return (last > first).any(axis=1)


def _copies(filtered: Filtered) -> dict[int, int]:
    """The channels whose noise is that of an earlier one, far more than is usual on this array."""
    signal = _liveliest(filtered)
    noise = noise_of(signal)
    live = np.flatnonzero(noise > 1e-3 * np.abs(signal).max(axis=0))
    signal = np.clip(signal[:, live] / noise[live], -3, 3)
    if len(signal) < 100:
        return {}
    signal /= np.linalg.norm(signal, axis=0)
    copies: dict[int, int] = {}
    for first in range(0, len(live), _COMPARED_AT_ONCE):
        unshared = 1 - (signal[:, first : first + _COMPARED_AT_ONCE].T @ signal) ** 2
        most = max(_COPY * np.quantile(unshared, 0.75, method="higher"), _EXACT_COPY)
        for row, original in np.argwhere(np.tril(unshared < most, first - 1)).tolist():
            copies.setdefault(int(live[first + row]), int(live[original]))
    return copies


def _reference_channels(filtered: Filtered, choice: str) -> np.ndarray | None:
    """Unless told, take a reference only where it lowers the noise by a fifth."""
    if choice == "none":
        return None
    signal = _liveliest(filtered)
    noise = noise_of(signal)
    live = np.flatnonzero(noise > 0)
    if choice == "median" and len(live) < 3:
        raise InputError("a median reference needs at least 3 channels that are not flat")
    if choice == "median":
        return live
    if len(live) < _FEWEST_FOR_REFERENCE:
        return None
    ratios = noise_of(signal - filtered.median(signal, live))[live] / noise[live]
    return live if np.median(ratios) < 0.8 else None
