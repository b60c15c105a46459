"""The two ways in: voltages, or the times of peaks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from graphs.errors import InputError
from graphs.machine import core_count
from graphs.progress import Progress, silent
from numeric.arguments import finite_array, positive, whole
from numeric.mea.geometry import check_count, checked_positions, within
from numeric.mea.recording import Recording
from numeric.mea.sorting.detection import detect
from numeric.mea.sorting.learning import apply, learn
from numeric.mea.sorting.patterns import Pattern
from numeric.mea.sorting.peaks import Peaks, expanded
from numeric.mea.sorting.settings import Detection, Matching
from numeric.mea.sorting.units import Sorting, Unit

_LONGEST_S = 1e7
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
    if not isinstance(recording, Recording):
        raise InputError(f"expected a numeric.mea.Recording, not {type(recording).__name__}")
    threads = core_count() if workers is None else whole(workers, "workers")
    found = detect(recording, detection or Detection(), threads, progress)
    noise_uv = found.calibration.noise * recording.gain_uv
    return replace(
        _sorting(found.peaks, recording.positions, matching or Matching(), progress, noise_uv),
        rate_hz=recording.rate_hz,
        noise_uv=noise_uv,
        polarity="positive" if found.calibration.sign > 0 else "negative",
        reference="none" if found.calibration.reference is None else "median",
        faults=found.faults,
    )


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
    origin = float(times.min()) if len(times) else 0.0
    span = float(times.max(initial=origin)) - origin
    duration = max(span, 1e-3) if duration_s is None else positive(duration_s, "the duration")
    if not span <= duration <= _LONGEST_S:
        raise InputError(
            f"the peaks span {span:g} s; the duration, {duration:g} s, "
            f"must be from that to {_LONGEST_S:g} s"
        )
    electrodes = np.repeat(np.arange(len(trains)), [len(train) for train in trains])
    features = np.empty((len(times), 0), np.float32)
    peaks = Peaks(electrodes, 1000 * (times - origin), features, len(trains), 1000 * duration)
    return _sorting(peaks, places, matching or Matching(), progress, None, origin)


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
        if noise_uv is not None:
            amplitudes = tuple((expanded(pattern.means[:, 0]) * noise_uv[pattern.electrodes]).tolist())
        return Unit(
            origin_s + np.clip(times, 0, peaks.duration) / 1000,
            tuple(pattern.electrodes.tolist()),
            tuple(pattern.delays.tolist()),
            tuple(pattern.presence.tolist()),
            amplitudes,
            len(times) / duration_s,
            int((np.diff(times) < settings.refractory_ms - _TIMING_SLACK_MS).sum()),
        )

    units = [
        unit(pattern, times)
        for pattern, times in zip(patterns, trains, strict=True)
        if len(pattern.electrodes) >= settings.min_electrodes
        and len(times) >= settings.fewest_spikes(peaks.duration)
    ]
    units.sort(key=lambda unit: unit.electrodes)
    return Sorting(tuple(units), duration_s, len(peaks), explained / len(peaks), positions)
