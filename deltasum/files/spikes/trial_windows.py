"""Cutting a recording into one window for each trial."""

import warnings
from collections.abc import Sequence

import numpy as np

from deltasum.files.spikes.recording import Recording
from deltasum.files.spikes.trial_table import END_NAMES, TrialTable
from graphs.runtime.errors import InputError
from numeric.arguments import check_memory
from numeric.spikes.trains import TICK_DIGITS
from numeric.spikes.trials import cut_window

_NO_SPIKES = np.empty(0)


def cut_recording(
    recording: Recording,
    ids: Sequence[str],
    table: TrialTable | None,
    onsets: dict[str, float] | None,
    latency: float,
    duration: float | None,
) -> tuple[dict[str, list[np.ndarray]], float | None]:
    """Each neuron's trains for the trials `ids`, and the duration that was used."""
    check_memory(300.0 * len(recording.trains) * len(ids), "the trials", "choose some --neurons")
    stated = duration is not None
    duration = duration or _default_duration(recording, table, onsets, latency)
    positions = [0 if recording.continuous else recording.positions.get(trial) for trial in ids]
    starts = [latency + (onsets[trial] if onsets else 0) for trial in ids]
    trains, before, after = {}, 0, 0
    for neuron, given in recording.trains.items():
        ordered = [np.sort(times) for times in given]
        chosen = [_NO_SPIKES if at is None else ordered[at] for at in positions]
        if duration is not None:
            chosen = [cut_window(t, s, duration) for t, s in zip(chosen, starts, strict=True)]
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
    return trains, duration


def _default_duration(
    recording: Recording, table: TrialTable | None, onsets: dict[str, float] | None, latency: float
) -> float | None:
    """To the end of the shortest trial. None keeps every spike as it is."""
    ends = table.times(END_NAMES) if table and onsets else None
    lengths = table.times(("duration",)) if table and not ends else None
    if onsets and lengths and recording.continuous:
        ends = {trial: onsets[trial] + lengths[trial] for trial in onsets}
    ends = ends or lengths
    if ends:
        length = min(end - (onsets[trial] if onsets else 0) for trial, end in ends.items())
    elif recording.duration is not None:
        length = recording.duration - (max(onsets.values()) if onsets else 0)
    elif onsets or latency:
        raise InputError(f"{recording.name}: say how long a trial lasts with --duration")
    else:
        return None
    if (length := round(length - latency, TICK_DIGITS)) <= 0:
        raise InputError(f"{recording.name}: a trial ends before it starts; give --duration")
    return length
