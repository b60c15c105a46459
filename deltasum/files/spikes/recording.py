"""What every reader of spike trains returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from deltasum.files.spikes.time_units import converted
from deltasum.files.spikes.trial_table import TrialTable, numbered
from deltasum.files.text.encodings import quoted
from graphs.runtime.errors import InputError
from numeric.arguments import check_memory, finite_array


@dataclass(frozen=True)
class Recording:
    """`trains[neuron]` has a train for each trial or, if `continuous`, only one.

    `ids` are the trials' names, if they have any. `table` is what the source itself says of them,
    and `duration` their length. It `omits_empty` trials if they are known only by their spikes.

    The trains are on the source's clock, in `unit`. All other times are in seconds: `spans` has a
    row (start, stop) for each trial, `observed[neuron]` for each time that it was watched, and
    `invalid` for each time that must not be used. `observed_by` is what the source calls these.
    `locate` finds a spike's line in a text.
    """

    name: str
    trains: dict[str, list[np.ndarray]]
    continuous: bool = False
    ids: list[str] | None = None
    table: TrialTable | None = None
    duration: float | None = None
    omits_empty: bool = False
    unit: str = "s"
    spans: np.ndarray | None = None
    observed: dict[str, np.ndarray] = field(default_factory=dict)
    invalid: np.ndarray | None = None
    observed_by: str = "t_start, t_stop"
    locate: Callable[[str, int, float], str] | None = None

    def __post_init__(self) -> None:
        if not self.trains or not self.count:
            raise InputError(f"{self.name}: there are no spikes in it")

    @property
    def count(self) -> int:
        """The number of trains that each neuron has."""
        return len(next(iter(self.trains.values())))

    @cached_property
    def positions(self) -> dict[str, int]:
        """Where each trial is among a neuron's trains."""
        return {trial: index for index, trial in enumerate(self.ids or numbered(self.count))}

    def place(self, trial: str) -> str:
        """The start of a message about a trial."""
        return self.table.table.place(self.table.first_rows[trial]) if self.table else self.name

    def only(self, neurons: Sequence[Any] | None) -> "Recording":
        """With just these neurons."""
        if neurons is None:
            return self
        names = [neurons] if isinstance(neurons, str) else list(map(str, neurons))
        for name in names:
            if name not in self.trains:
                found = ", ".join(list(self.trains)[:12]) + ", …" * (len(self.trains) > 12)
                raise InputError(f"{self.name}: no neuron {quoted(name)}; found {found}")
        observed = {name: self.observed[name] for name in names if name in self.observed}
        return replace(self, trains={name: self.trains[name] for name in names}, observed=observed)

    def with_trains_as_neurons(self) -> "Recording":
        """Trains of which nothing is said, such as the lines of a text, as one for each neuron."""
        if len(self.trains) > 1 or self.ids or self.table or self.continuous:
            return self
        (trains,) = self.trains.values()
        by_number = {name: [t] for name, t in zip(numbered(len(trains)), trains, strict=True)}
        return replace(self, trains=by_number, continuous=True)

    def across_neurons(self) -> "Recording":
        """A continuous recording with its neurons in the place of trials."""
        trains = [only for (only,) in self.trains.values()]
        return Recording(self.name, {"all": trains}, ids=list(self.trains), duration=self.duration)


def grouped(times: np.ndarray, codes: np.ndarray, count: int) -> list[np.ndarray]:
    """The times that have each code from 0 to count − 1."""
    codes = codes.astype(np.min_scalar_type(count))  # short integers are sorted by radix
    order = np.argsort(codes, kind="stable")
    return np.split(times[order], np.searchsorted(codes[order], np.arange(1, count)))[:count]


def from_pairs(
    name: str,
    neurons: np.ndarray,
    times: np.ndarray,
    unit: str,
    to: str = "s",
    trials: np.ndarray | None = None,
    silent: np.ndarray | None = None,
) -> Recording:
    """From each spike's neuron, time and perhaps trial. `silent` may name further neurons."""
    times = converted(finite_array(times, f"{name}: times"), unit, to)
    names, codes = _coded(neurons if silent is None else np.r_[neurons, silent], f"{name}: neurons")
    ids, owners = (["1"], 0) if trials is None else _coded(trials, f"{name}: trials")
    check_size(name, len(names) * len(ids))
    groups = grouped(times, codes[: len(times)] * len(ids) + owners, len(names) * len(ids))
    trains = {label: groups[n * len(ids) : (n + 1) * len(ids)] for n, label in enumerate(names)}
    if trials is None:
        return Recording(name, trains, continuous=True, unit=to)
    return Recording(name, trains, ids=ids, omits_empty=True, unit=to)


def without_padding(train: np.ndarray, place: str) -> np.ndarray:
    """Finite times, from a vector whose end may be filled with NaN."""
    filled = np.flatnonzero(train == train)
    if len(filled) and filled[-1] >= len(filled):
        raise InputError(f"{place}: NaN stands before a time; it may only fill the end of a train")
    return finite_array(train[: len(filled)], place)


def check_size(name: str, trains: int) -> None:
    """Refuse more trains than fit in memory."""
    check_memory(600.0 * trains, f"{name}: {trains:,} trains", "check its trials and neurons")


def _coded(labels: np.ndarray, place: str) -> tuple[list[str], np.ndarray]:
    distinct = np.unique(labels)
    codes = distinct.searchsorted(labels)
    if distinct.dtype.kind == "f":
        for wrong in distinct[~(np.abs(distinct) < 2**53) | (distinct != distinct.round())][:1]:
            raise InputError(f"{place} are whole numbers or names, not {wrong}")
        distinct = distinct.astype(np.int64)
    return distinct.astype(str).tolist(), codes
