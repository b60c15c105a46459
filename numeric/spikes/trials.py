"""A data set: the responses of some neurons in a series of labelled trials."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import check_memory, finite, finite_array, whole
from numeric.spikes.labels import checked_labels, class_codes
from numeric.spikes.trains import TICK_DIGITS, Train, in_unit, listed, pack, seconds

_MARGIN = 10.0**-TICK_DIGITS


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Trials:
    """The spike trains of some neurons, in each of some trials.

    Attributes:
        trains: ``trains[neuron][i]`` holds the spike times of trial i in order, in seconds from its
            start. A plain list of trains stands for one neuron, called "1".
        labels: The stimulus of each trial.
        duration: The length of the window, which some distances need.
        repeats: The run of the experiment that each trial is from.
        names: The trials' own names. Default: 1, 2, …

    Example:
        >>> Trials([[0.3, 0.1], []], ["left", "right"], duration=0.5)
        <Trials: 2 trials in 2 classes, 1 neuron(s), 2 spikes, 0.5 s>
    """

    trains: dict[Hashable, list[np.ndarray]]
    labels: tuple[Hashable, ...] | None
    duration: float | None
    repeats: tuple[Hashable, ...] | None
    names: tuple[Hashable, ...]

    def __init__(
        self,
        trains: Mapping[Any, Iterable[Train]] | Iterable[Train],
        labels: Iterable[Any] | None = None,
        duration: float | None = None,
        *,
        repeats: Iterable[Any] | None = None,
        names: Iterable[Any] | None = None,
    ) -> None:
        given = trains if isinstance(trains, Mapping) else {"1": trains}
        split = {name: pack(given[name], f"neuron {name}: trains").split() for name in given}
        sizes = sorted(set(map(len, split.values())))
        if len(sizes) != 1:
            raise InputError(f"there must be neurons, with equally many trials; found {sizes}")
        count = sizes[0]
        vars(self).update(
            trains=split,
            labels=None if labels is None else checked_labels(labels, count),
            duration=None if duration is None else seconds(duration, "duration"),
            repeats=None if repeats is None else checked_labels(repeats, count, "repeats"),
            names=checked_labels(range(1, count + 1) if names is None else names, count, "names"),
        )

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        classes = "" if self.labels is None else f" in {len(set(self.labels))} classes"
        window = "" if self.duration is None else f", {self.duration:g} s"
        sizes = f"{len(self.trains)} neuron(s), {self.counts.sum()} spikes"
        return f"<Trials: {len(self)} trials{classes}, {sizes}{window}>"

    @property
    def neurons(self) -> tuple[Hashable, ...]:
        return tuple(self.trains)

    @property
    def counts(self) -> np.ndarray:
        """The numbers of spikes, by neuron and trial."""
        return np.array([list(map(len, trains)) for trains in self.trains.values()], dtype=int)

    def select(self, neurons: Iterable[Hashable]) -> "Trials":
        """Only these neurons."""
        chosen = listed(neurons, "neurons")
        for name in chosen:
            if name not in self.trains:
                known = ", ".join(map(repr, self.neurons[:12]))
                raise InputError(f"there is no neuron {name!r:.40}; found {known}")
        return self._with(trains={name: self.trains[name] for name in chosen})

    def take(self, indices: Iterable[int]) -> "Trials":
        """Only the trials at these positions, counted from 0."""
        chosen = [whole(index, "an index", 0) for index in listed(indices, "indices")]
        if max(chosen, default=-1) >= len(self):
            raise InputError(f"there is no index {max(chosen)} among {len(self)} trials")

        def picked(items: Sequence[Any] | None) -> Any:
            return None if items is None else [items[index] for index in chosen]

        trains = {name: picked(trains) for name, trains in self.trains.items()}
        labels, repeats, names = map(picked, (self.labels, self.repeats, self.names))
        return self._with(trains=trains, labels=labels, repeats=repeats, names=names)

    def truncated(self, length: float) -> "Trials":
        """Only the spikes up to `length` seconds, that time included."""
        length = seconds(length, "length")
        if self.duration is not None and length > self.duration:
            raise InputError(f"trials of {self.duration:g} s cannot be cut to {length:g} s")
        trains = {name: [t[t <= length] for t in self.trains[name]] for name in self.trains}
        return self._with(trains=trains, duration=length)

    def merged(self, classes: Mapping[Any, Hashable] | Callable[[Any], Hashable]) -> "Trials":
        """With new labels from a table or a function; `abs` makes speeds of velocities."""
        labels = required_labels(self)
        if not isinstance(classes, Mapping):
            return self._with(labels=map(classes, labels))
        if unknown := classes.keys() - set(labels):
            raise InputError(f"no trial has the label {min(map(repr, unknown)):.40}")
        return self._with(labels=[classes.get(label, label) for label in labels])

    def transitions(self) -> "Trials":
        """Labelled "previous → current", without the first trial of each repeat."""
        labels, repeats = required_labels(self), self.repeats or [0] * len(self)
        kept = [i for i in range(1, len(self)) if repeats[i] == repeats[i - 1]]
        if not kept:
            raise InputError("no trial follows another in the same repeat, so none is a transition")
        return self.take(kept)._with(labels=[f"{labels[i - 1]} → {labels[i]}" for i in kept])

    def first(self, count: int) -> "Trials":
        """The first `count` trials of each class in each repeat, which balances the classes."""
        count, seen, kept = whole(count, "count"), Counter[Hashable](), []
        for index, key in enumerate(
            zip(required_labels(self), self.repeats or [0] * len(self), strict=True)
        ):
            seen[key] += 1
            kept += [index] * (seen[key] <= count)
        return self.take(kept)

    def subsampled(self, size: int, seed: int = 0) -> "Trials":
        """`size` trials of each class, drawn at random."""
        size, random = whole(size, "size"), np.random.default_rng(whole(seed, "seed", 0))
        classes, codes = class_codes(required_labels(self))
        kept: list[int] = []
        for code, label in enumerate(classes):
            if len(members := np.flatnonzero(codes == code)) < size:
                raise InputError(f"the class {label!r} has {len(members)} trials, not {size}")
            kept += random.choice(members, size, replace=False).tolist()
        return self.take(sorted(kept))

    def _with(self, **changes: Any) -> "Trials":
        return Trials(**(vars(self) | changes))


def required_labels(trials: Trials) -> tuple[Hashable, ...]:
    """The labels, for work that cannot do without."""
    if not isinstance(trials, Trials):
        raise InputError(f"trials must be a Trials object, not {type(trials).__name__}")
    if trials.labels is None:
        raise InputError("the trials have no labels")
    return trials.labels


def cut_trials(
    spike_times: Mapping[Any, Train] | Train,
    onsets: Any,
    labels: Iterable[Any] | None,
    duration: float,
    *,
    latency: float = 0,
    repeats: Iterable[Any] | None = None,
) -> Trials:
    """Trials from a continuous train, or from a mapping of neurons to such trains.

    A trial holds the spikes with 0 ≤ t − onset − latency < duration, measured from that start.

    Args:
        spike_times: The train or the mapping, in seconds.
        onsets: When each stimulus began.
        labels: The stimulus of each trial.
        duration: The length of the window, in seconds.
        latency: From the onset to the start of the window.
        repeats: The run of the experiment that each trial is from.

    Returns:
        The trials.

    Raises:
        InputError: If an argument is out of its range.

    Example:
        >>> cut_trials([0.5, 6.33, 7.03], [0, 6.03], ["a", "b"], duration=1).trains
        {'1': [array([0.5]), array([0.3])]}
    """
    duration = seconds(duration, "duration")
    starts = finite_array(in_unit(onsets, "s", "onsets"), "onsets")
    starts = starts + finite(in_unit(latency, "s", "latency"), "latency")
    given = spike_times if isinstance(spike_times, Mapping) else {"1": spike_times}
    check_memory(200.0 * len(given) * len(starts), "the trials", "take fewer neurons")
    trains = {}
    for name, train in given.items():
        times = pack([train], f"neuron {name}: spike_times").values
        trains[name] = [cut_window(times, start, duration) for start in starts]
    return Trials(trains, labels, duration, repeats=repeats)


def cut_window(times: np.ndarray, start: float, duration: float) -> np.ndarray:
    """Of times in order, those with 0 ≤ t − start < duration, measured from `start`."""
    first, last = times.searchsorted([start - _MARGIN, start + duration + _MARGIN])
    since = np.round(times[first:last] - start, TICK_DIGITS) + 0.0  # and −0 becomes 0
    return since[(since >= 0) & (since < duration)]
