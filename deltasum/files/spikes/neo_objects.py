"""Neo blocks and segments."""

from typing import Any

import numpy as np

from deltasum.files.spikes.recording import Recording
from deltasum.files.spikes.trial_table import TrialTable, numbered
from graphs.runtime.errors import InputError
from numeric.spikes.trains import TICK_DIGITS, in_unit, spike_times

_NAME = "the Neo data"


def read_neo(source: Any) -> Recording:
    """Segments are trials, with their annotations as columns; a lone segment is continuous.

    Its trials are then those of its one epoch, with the labels and array annotations as columns.
    """
    segments = [source] if hasattr(source, "spiketrains") else getattr(source, "segments", source)
    if not np.iterable(segments) or not all(hasattr(each, "spiketrains") for each in segments):
        raise InputError(f"the source must be a path, a Neo block or segments, not {source!r:.40}")
    segments = list(segments)
    by_segment = [_by_name(segment) for segment in segments]
    trains: dict[str, list[np.ndarray]] = {name: [] for name in (by_segment or [{}])[0]}
    lengths = []
    for number, found in enumerate(by_segment, 1):
        if found.keys() != trains.keys():
            raise InputError(f"{_NAME}: segment {number} has other spike trains than segment 1")
        for name, train in found.items():
            times = spike_times(train, f"segment {number}, train {name}")
            if len(segments) > 1:
                start, stop = (float(in_unit(t, "s", name)) for t in (train.t_start, train.t_stop))
                times = np.round(times - start, TICK_DIGITS)
                lengths.append(stop - start)
            trains[name].append(times)
    if len(segments) == 1:
        return Recording(_NAME, trains, continuous=True, table=_epochs(segments[0]))
    keys = dict.fromkeys(key for segment in segments for key in segment.annotations)
    columns = {str(key): [_plain(s.annotations.get(key)) for s in segments] for key in keys}
    table = TrialTable.of_columns(f"{_NAME}, annotations", columns, numbered(len(segments)))
    return Recording(_NAME, trains, table=table, duration=min(lengths, default=None))


def _by_name(segment: Any) -> dict[str, Any]:
    """Trains go by their names if these are distinct, and else by their positions."""
    trains = list(segment.spiketrains)
    names = [str(train.name) for train in trains]
    if len(set(names) - {"None", ""}) < len(names):
        names = numbered(len(trains))
    return dict(zip(names, trains, strict=True))


def _epochs(segment: Any) -> TrialTable | None:
    if len(segment.epochs) != 1 or not len(epoch := segment.epochs[0]):
        return None
    columns = {"onset_s": _plain(epoch.times), "duration_s": _plain(epoch.durations)}
    columns |= {"label": epoch.labels} if len(epoch.labels) else {}
    columns |= {key: _plain(values) for key, values in epoch.array_annotations.items()}
    return TrialTable.of_columns(f"{_NAME}, epoch", columns, numbered(len(epoch)))


def _plain(value: Any) -> Any:
    """Times in seconds; all else as it is."""
    try:
        return in_unit(value, "s", "")
    except InputError:
        return value
