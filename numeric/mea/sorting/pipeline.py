"""The two ways in: voltages, or the times of peaks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from graphs.runtime.errors import InputError
from graphs.runtime.machine import core_count
from graphs.runtime.progress import Progress, silent
from numeric.arguments import finite_array, positive, whole
from numeric.mea.geometry import check_count, checked_positions, within
from numeric.mea.recording import Recording
from numeric.mea.sorting.channels import Fault
from numeric.mea.sorting.detection import Detected, detect
from numeric.mea.sorting.learning import apply, learn
from numeric.mea.sorting.patterns import RELIABLE, Pattern
from numeric.mea.sorting.peaks import Peaks
from numeric.mea.sorting.settings import Detection, Matching
from numeric.mea.sorting.units import Sorting, Unit

_LONGEST_S = 1e7
_LEAST_SHARE = 0.2
_TIMING_SLACK_MS = 0.05  # an interval of just the refractory time may be measured shorter


def sort(
    recording: Recording,
    *,
    detection: Detection | None = None,
    matching: Matching | None = None,
    workers: int | None = None,
    progress: Progress = silent,
) -> Sorting:
    """Sort voltages into units. The result does not depend on the gain or on `workers`."""
    found = _detected(recording, detection, workers, progress)
    noise_uv = found.calibration.noise * recording.gain_uv
    return replace(
        _sorting(found.peaks, recording.positions, matching or Matching(), progress, noise_uv),
        rate_hz=recording.rate_hz,
        noise_uv=noise_uv,
        polarity="positive" if found.calibration.sign > 0 else "negative",
        reference="none" if found.calibration.reference is None else "median",
        faults=found.faults,
    )


def detect_peaks(
    recording: Recording,
    *,
    detection: Detection | None = None,
    workers: int | None = None,
    progress: Progress = silent,
) -> tuple[list[np.ndarray], tuple[Fault, ...]]:
    """The first step of `sort`: each electrode's peak times in seconds, and the faulty channels."""
    found = _detected(recording, detection, workers, progress)
    return np.split(found.peaks.times / 1000, found.peaks.starts[1:-1]), found.faults


def _detected(
    recording: Recording, detection: Detection | None, workers: int | None, progress: Progress
) -> Detected:
    if not isinstance(recording, Recording):
        raise InputError(f"expected a numeric.mea.Recording, not {type(recording).__name__}")
    threads = core_count() if workers is None else whole(workers, "workers")
    return detect(recording, detection or Detection(), threads, progress)


def sort_peaks(
    peak_times: Sequence[Any],
    positions: Any = None,
    *,
    duration_s: float | None = None,
    matching: Matching | None = None,
    progress: Progress = silent,
) -> Sorting:
    """Sort by delays alone, from each electrode's peak times in seconds.

    Without `positions`, any two electrodes may share a cell. The duration is by default the time
    from the first peak to the last.
    """
    check_count(len(peak_times))
    trains = [np.unique(finite_array(t, f"peak_times[{j}]")) for j, t in enumerate(peak_times)]
    places = None if positions is None else checked_positions(positions, len(trains))
    times = np.concatenate([np.empty(0), *trains])
    origin, duration = observed_span(times, duration_s)
    electrodes = np.repeat(np.arange(len(trains)), [len(train) for train in trains])
    features = np.empty((0, len(times)), np.float32)
    peaks = Peaks(electrodes, 1000 * (times - origin), features, len(trains), 1000 * duration)
    return _sorting(peaks, places, matching or Matching(), progress, None, origin)


def observed_span(times: np.ndarray, duration_s: float | None) -> tuple[float, float]:
    """The time of the first peak, and the duration, checked."""
    origin = float(times.min()) if len(times) else 0.0
    span = float(times.max(initial=origin)) - origin
    duration = max(span, 1e-3) if duration_s is None else positive(duration_s, "the duration")
    if not span <= duration <= _LONGEST_S:
        raise InputError(
            f"the peaks span {span:g} s; the duration, {duration:g} s, "
            f"must be from that to {_LONGEST_S:g} s"
        )
    return origin, duration


def _sorting(
    peaks: Peaks,
    positions: np.ndarray | None,
    settings: Matching,
    progress: Progress,
    noise_uv: np.ndarray | None,
    origin_s: float = 0.0,
) -> Sorting:
    near = within(positions, peaks.electrode_count, settings.radius_um)
    duration_s = peaks.duration / 1000
    if not len(peaks):
        return Sorting((), duration_s, 0, 0.0, positions)
    with threadpool_limits(1, "blas"):  # the products are too small to share
        patterns, background = learn(peaks, near, settings, progress)
        trains, explained = apply(peaks, patterns, background, progress)

    def unit(pattern: Pattern, times: np.ndarray) -> Unit:
        amplitudes = None
        steady = ~pattern.traces & (pattern.presence >= min(0.5, pattern.presence[0]))
        onset = pattern.delays[steady].min()
        if noise_uv is not None:
            amplitudes = tuple((pattern.heights * noise_uv[pattern.electrodes]).tolist())
        return Unit(
            origin_s + np.clip(times + onset, 0, peaks.duration) / 1000,
            tuple(pattern.electrodes.tolist()),
            tuple((pattern.delays - onset).tolist()),
            tuple(pattern.presence.tolist()),
            amplitudes,
            len(times) / duration_s,
            _violations(times, settings),
        )

    kept = [
        index
        for index, pattern in enumerate(patterns)
        if _is_credible(pattern, trains[index], peaks, settings)
    ]
    units = sorted((unit(patterns[i], trains[i]) for i in kept), key=lambda unit: unit.electrodes)
    share = float(explained[kept].sum() / len(peaks))
    return Sorting(tuple(units), duration_s, len(peaks), share, positions)


def _violations(times: np.ndarray, settings: Matching) -> int:
    return int((np.diff(times) < settings.refractory_ms - _TIMING_SLACK_MS).sum())


def _is_credible(pattern: Pattern, times: np.ndarray, peaks: Peaks, settings: Matching) -> bool:
    """Whether a pattern is a unit. The others only keep stray peaks away from the units."""
    fewest = settings.fewest_spikes(peaks.duration)
    if len(pattern.electrodes) < settings.min_electrodes or len(times) < fewest:
        return False
    if len(pattern.electrodes) > 1:
        attendance = np.minimum(pattern.presence, pattern.visibility)[~pattern.traces].max()
        return bool(attendance > (RELIABLE if pattern.weak.all() else 0.5))
    # With no delay to vouch for it, a unit must stand clear of the noise, or be more than the
    # remains of other units and keep a refractory time.
    if pattern.measured:
        return len(times) >= 2 * fewest and not pattern.weak[0]
    by_chance = len(times) ** 2 * settings.refractory_ms / 2 / peaks.duration
    remains = len(times) < _LEAST_SHARE * len(peaks.on(pattern.electrodes[0]))
    return not remains and _violations(times, settings) < 0.5 * by_chance
