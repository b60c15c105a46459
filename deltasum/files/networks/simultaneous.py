"""Spikes in any form, as the simultaneous trains of a network."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from deltasum.files.spikes.hints import Hints
from deltasum.files.spikes.observation import observed_intervals, without_invalid
from deltasum.files.spikes.read import read_recording
from deltasum.files.spikes.recording import Recording
from deltasum.files.spikes.time_units import converted, time_unit
from deltasum.files.spikes.trial_table import RUN_NAMES, TRIAL_NAMES, numbered
from graphs.runtime.errors import InputError


@dataclass(frozen=True)
class NetworkSpikes:
    """The trains of neurons that were recorded together, in one or more runs.

    Attributes:
        name: What messages call the source.
        neurons: The neurons' names. One that never fires has empty trains.
        run_names: The runs' names; ``["0"]`` if the source has no runs or trials.
        trains: ``trains[r][i]`` holds the times of neuron i in run r, in rising order and on the
            source's clock. Times of different runs cannot be compared.
        unit: The unit of all times here.
        observed: ``observed[r][i]`` has a row (start, stop) for each stretch in which neuron i was
            watched in run r. None if the source does not say.
        has_runs: Whether the source itself tells runs apart.
        place: From a run, a neuron and a time, the start of a message about that spike.
    """

    name: str
    neurons: list[str]
    run_names: list[str]
    trains: list[list[np.ndarray]] = field(repr=False)
    unit: str
    observed: list[list[np.ndarray]] | None = field(repr=False)
    has_runs: bool
    place: Callable[[int, int, float], str] = field(repr=False)

    def merged(self, run: int) -> tuple[np.ndarray, np.ndarray]:
        """All the times of a run in rising order, and the index of the neuron that fired each."""
        trains = self.trains[run]
        times = np.concatenate(trains)
        order = np.argsort(times, kind="stable")
        return times[order], np.repeat(np.arange(len(trains)), list(map(len, trains)))[order]


def read_network_spikes(
    source: Any,
    *,
    to: str = "s",
    neurons: Sequence[Any] | None = None,
    unit: str | None = None,
    bin_width: float | None = None,
    rate: float | None = None,
    form: str | None = None,
    neuron_column: str | None = None,
    refuse_repeats: bool = False,
) -> NetworkSpikes:
    """Read anything that `deltasum.read_trials` reads, with nothing cut, shifted or rounded.

    A column of runs or trials, Neo's segments, and the rows of a cell array of trials × neurons
    are runs. A continuous recording is one run, whatever trials it lists. Trains that have no
    names, such as the lines of a text, are neurons numbered from 1.

    Args:
        source: A path, ``-`` for standard input, or a Neo object.
        to: The unit of the result: "s", "ms" or "us".
        neurons: The names of those to keep. Default: all.
        unit: As in `read_trials`, and so are `bin_width`, `rate`, `form` and `neuron_column`.
        refuse_repeats: Whether a spike that comes twice is an error. If not, it counts once.

    Returns:
        The trains.

    Raises:
        InputError: If the source cannot be read, or holds no spikes.
    """
    names = (*RUN_NAMES, *TRIAL_NAMES)
    hints = Hints(
        unit, bin_width, rate, form, neuron_column, (), names, simultaneous=True, to=time_unit(to)
    )
    recording = read_recording(source, hints).with_trains_as_neurons().only(neurons)
    recording = without_invalid(recording)
    labels, has_runs = list(recording.trains), not recording.continuous
    if not any(len(train) for trains in recording.trains.values() for train in trains):
        raise InputError(f"{recording.name}: there are no spikes in it")

    def place(run: int, neuron: int, time: float) -> str:
        if recording.locate is not None:
            return recording.locate(labels[neuron], run, time)
        return f"{recording.name}, neuron {labels[neuron]} at {time:.12g} {hints.to}"

    trains = [
        [
            np.sort(converted(own[run], recording.unit, hints.to))
            for own in recording.trains.values()
        ]
        for run in range(recording.count)
    ]
    _remove_repeats(trains, place, refuse_repeats, "" if has_runs else "; is a column run missing?")
    runs = (recording.ids or numbered(recording.count)) if has_runs else ["0"]
    observed = _observed(recording, hints.to)
    return NetworkSpikes(recording.name, labels, runs, trains, hints.to, observed, has_runs, place)


def _remove_repeats(
    trains: list[list[np.ndarray]], place: Callable[[int, int, float], str], refuse: bool, hint: str
) -> None:
    first, count = "", 0
    for run, own in enumerate(trains):
        for neuron, train in enumerate(own):
            if len(again := np.flatnonzero(train[1:] == train[:-1])):
                first = first or place(run, neuron, train[again[0]])
                own[neuron], count = np.delete(train, again), count + len(again)
    if count and refuse:
        raise InputError(f"{first}: the same spike for the second time{hint}")
    if count:
        warnings.warn(f"{first}: {count:,} repeated spike(s) count once{hint}", stacklevel=3)


def _observed(recording: Recording, to: str) -> list[list[np.ndarray]] | None:
    if recording.spans is not None and not recording.continuous:
        return [
            [converted(span[None], "s", to)] * len(recording.trains) for span in recording.spans
        ]
    if not recording.observed and recording.invalid is None:
        return None
    last = max(train.max(initial=0) for (train,) in recording.trains.values())
    first = min(train.min(initial=0) for (train,) in recording.trains.values())
    found = [observed_intervals(recording, name, first, last) for name in recording.trains]
    return [[converted(intervals, "s", to) for intervals in found]]
