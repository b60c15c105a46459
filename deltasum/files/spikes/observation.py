"""When the neurons were watched. A neuron that was not watched was not therefore silent."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from deltasum.files.spikes.recording import Recording
from graphs.runtime.errors import InputError

_TICK = 1e-9


def joined(intervals: np.ndarray) -> np.ndarray:
    """The same times as rows (start, stop) in order, no two of which touch."""
    starts, stops = intervals[np.argsort(intervals[:, 0])].T
    stops = np.maximum.accumulate(stops)
    apart = starts[1:] > stops[:-1] + _TICK
    return np.column_stack(
        [np.r_[starts[:1], starts[1:][apart]], np.r_[stops[:-1][apart], stops[-1:]]]
    )


def observed_intervals(
    recording: Recording, neuron: str, first: float = -np.inf, last: float = np.inf
) -> np.ndarray:
    """When a neuron was watched and the data are valid; from `first` to `last` if not stated."""
    watched = joined(recording.observed.get(neuron, np.array([[first, last]])))
    if recording.invalid is None:
        return watched
    gaps = joined(np.vstack([_between(watched), recording.invalid]))
    return _between(gaps)[1:-1]


def without_invalid(recording: Recording) -> Recording:
    """A continuous recording as a whole: without the spikes at invalid times."""
    if len({intervals.tobytes() for intervals in recording.observed.values()}) > 1:
        warnings.warn(
            f"{recording.name}: the neurons were not all observed at the same times, and each has "
            "no spikes outside its own; --neurons chooses some that were",
            stacklevel=3,
        )
    if recording.invalid is None:
        return recording
    edges = joined(recording.invalid).ravel()
    trains = {
        name: [train[edges.searchsorted(train, "right") % 2 == 0]]
        for name, (train,) in recording.trains.items()
    }
    count = sum(len(recording.trains[name][0]) - len(train) for name, (train,) in trains.items())
    warnings.warn(
        f"{recording.name}: its invalid_times are left out, with {count:,} spike(s)", stacklevel=3
    )
    return replace(recording, trains=trains)


def observed_trials(
    recording: Recording, ids: Sequence[str], starts: np.ndarray, duration: float
) -> tuple[list[str], list[int]]:
    """The neurons that were watched in some window, and the windows in which all of them were."""
    seen = {}
    for neuron in recording.trains:
        begins, ends = observed_intervals(recording, neuron).T
        latest = np.r_[-np.inf, ends][begins.searchsorted(starts + _TICK, "right")]
        seen[neuron] = starts + duration <= latest + _TICK
    neurons = [neuron for neuron, windows in seen.items() if windows.any()]
    kept = np.all([seen[neuron] for neuron in neurons or seen], axis=0)
    cause = recording.observed_by
    if not kept.any():
        raise InputError(
            f"{recording.name}: in no trial's window were all the neurons observed ({cause}); "
            "choose --neurons, or a shorter --duration"
        )
    if never := [neuron for neuron in seen if neuron not in neurons]:
        warnings.warn(
            f"{recording.name}: {len(never)} neuron(s) are left out, as they were observed "
            f"throughout no trial ({cause}): {_some(never)}",
            stacklevel=4,
        )
    if lost := [trial for trial, keep in zip(ids, kept, strict=True) if not keep]:
        advice = (
            "; fewer --neurons may keep more" if any(seen[n][~kept].any() for n in seen) else ""
        )
        warnings.warn(
            f"{recording.name}: {len(lost)} of {len(ids)} trials are left out, as they were not "
            f"observed throughout ({cause}): {_some(lost)}{advice}",
            stacklevel=4,
        )
    return neurons, np.flatnonzero(kept).tolist()


def _between(intervals: np.ndarray) -> np.ndarray:
    return np.r_[-np.inf, intervals.ravel(), np.inf].reshape(-1, 2)


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:8]) + ", …" * (len(names) > 8)
