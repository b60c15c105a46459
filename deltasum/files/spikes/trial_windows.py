"""Cutting a recording into one window for each trial."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from deltasum.files.spikes.observation import observed_trials
from deltasum.files.spikes.recording import Recording
from deltasum.files.spikes.trial_table import END_NAMES, TrialTable
from graphs.runtime.errors import InputError
from numeric.arguments import check_memory
from numeric.spikes.trains import TICK_DIGITS
from numeric.spikes.trials import cut_window

_NO_SPIKES = np.empty(0)
_TICK = 10.0**-TICK_DIGITS


def cut_recording(
    recording: Recording,
    ids: Sequence[str],
    table: TrialTable | None,
    onsets: dict[str, float] | None,
    latency: float,
    duration: float | None,
) -> tuple[list[str], dict[str, list[np.ndarray]], float | None]:
    """Those of the trials `ids` that were observed, each neuron's trains, and the duration."""
    check_memory(300.0 * len(recording.trains) * len(ids), "the trials", "choose some --neurons")
    stated = duration is not None
    positions = [0 if recording.continuous else recording.positions.get(trial) for trial in ids]
    spans = _spans(recording, ids, table if onsets else None)
    origins, shifts = _origins(recording, ids, onsets, spans)
    starts = origins + latency
    if duration is None:
        ends = _ends(recording, ids, table, origins if onsets else None, spans, shifts)
        if ends is not None:
            duration = _shortest(recording, ends - starts)
        elif onsets or latency:
            raise InputError(f"{recording.name}: say how long a trial lasts with --duration")
    kept = list(range(len(ids)))
    if duration is not None:
        _note_overhang(recording, spans, starts, duration)
        if recording.continuous and (recording.observed or recording.invalid is not None):
            neurons, kept = observed_trials(recording, ids, starts, duration)
            recording = replace(recording, trains={n: recording.trains[n] for n in neurons})
    trains, before, after = {}, 0, 0
    for neuron, given in recording.trains.items():
        ordered = [np.sort(times) for times in given]
        chosen = [_NO_SPIKES if (at := positions[k]) is None else ordered[at] for k in kept]
        if duration is not None:
            chosen = [cut_window(t, starts[k], duration) for t, k in zip(chosen, kept, strict=True)]
        trains[neuron] = chosen
        before, after = before + sum(map(len, given)), after + sum(map(len, chosen))
    if before and not after:
        raise InputError(
            f"{recording.name}: none of its {before:,} spikes is in a trial's window; check the "
            "units, and give --onset none if the times count from the onset already"
        )
    if not stated and (onsets or after < before):
        warnings.warn(
            f"no --duration was given, so each trial lasts {duration:g} s, as the shortest does",
            stacklevel=3,
        )
    return [ids[k] for k in kept], trains, duration


def _spans(recording: Recording, ids: Sequence[str], table: TrialTable | None) -> np.ndarray | None:
    """A row (start, stop) on the recording's clock for each trial, if that is known."""
    if recording.spans is not None:
        return recording.spans[[recording.positions[trial] for trial in ids]]
    if recording.duration is not None:
        return np.tile([0, recording.duration], (len(ids), 1))
    if recording.continuous and table:
        try:
            starts, stops = table.times(["start_time"]), table.times(["stop_time"])
        except InputError:  # whatever needs these columns will say so
            return None
        if starts and stops:
            return np.array([(starts[trial], stops[trial]) for trial in ids])
    return None


def _origins(
    recording: Recording,
    ids: Sequence[str],
    onsets: dict[str, float] | None,
    spans: np.ndarray | None,
) -> tuple[np.ndarray, np.ndarray]:
    """Each trial's time 0 on the recording's clock, and what puts the table's times on it."""
    zeros = np.zeros(len(ids))
    if not onsets:
        return (zeros if spans is None else spans[:, 0]), zeros
    times = np.array([onsets[trial] for trial in ids])
    if spans is None or (inside := _is_within(times, spans)).all():
        return times, zeros
    if _is_within(times + spans[:, 0], spans).all():
        warnings.warn(
            f"{recording.name}: the onsets lie outside their trials on its clock, so they are "
            "counted from each trial's start; --onset chooses another column",
            stacklevel=4,
        )
        return times + spans[:, 0], spans[:, 0]
    at = int(inside.argmin())
    doubt = (
        f"{recording.name}: the onset of trial {ids[at]} is at {times[at]:g} s, outside the trial "
        f"({spans[at, 0]:g} to {spans[at, 1]:g} s); check its unit, or choose another with --onset"
    )
    if not recording.continuous:
        raise InputError(doubt)
    warnings.warn(doubt, stacklevel=4)
    return times, zeros


def _ends(
    recording: Recording,
    ids: Sequence[str],
    table: TrialTable | None,
    onsets: np.ndarray | None,
    spans: np.ndarray | None,
    shifts: np.ndarray,
) -> np.ndarray | None:
    """When each trial ends, on the recording's clock."""
    if table and onsets is not None and (ends := table.times(END_NAMES)):
        times = np.array([ends[trial] for trial in ids])
        return times if spans is None or _is_within(times, spans).all() else times + shifts
    if table and (lengths := table.times(("duration",))):
        begins = 0 if spans is None else spans[:, 0]
        begins = onsets if recording.continuous and onsets is not None else begins
        return begins + np.array([lengths[trial] for trial in ids])
    return None if spans is None else spans[:, 1]


def _shortest(recording: Recording, lengths: np.ndarray) -> float:
    if (length := round(float(lengths.min()), TICK_DIGITS)) <= 0:
        raise InputError(f"{recording.name}: a trial ends before it starts; give --duration")
    return length


def _note_overhang(
    recording: Recording, spans: np.ndarray | None, starts: np.ndarray, duration: float
) -> None:
    if spans is None or recording.continuous:
        return
    if count := (~(_is_within(starts, spans) & _is_within(starts + duration, spans))).sum():
        warnings.warn(
            f"{recording.name}: the window reaches beyond what was recorded of {count} trial(s), "
            "which count as silent there; check --latency and --duration",
            stacklevel=4,
        )


def _is_within(times: np.ndarray, spans: np.ndarray) -> np.ndarray:
    return (spans[:, 0] - _TICK <= times) & (times <= spans[:, 1] + _TICK)
