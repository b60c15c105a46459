"""What every reader of spike trains returns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from deltasum.files.spikes.trial_table import TrialTable, numbered
from deltasum.files.text.encodings import quoted
from graphs.runtime.errors import InputError


@dataclass(frozen=True)
class Recording:
    """`trains[neuron]` has a train for each trial or, if `continuous`, only one; in seconds.

    `ids` are the trials' names, if they have any. `table` is what the source itself says of them,
    and `duration` their length. It `omits_empty` trials if they are known only by their spikes.
    """

    name: str
    trains: dict[str, list[np.ndarray]]
    continuous: bool = False
    ids: list[str] | None = None
    table: TrialTable | None = None
    duration: float | None = None
    omits_empty: bool = False

    def __post_init__(self) -> None:
        if not self.trains or not self.count:
            raise InputError(f"{self.name}: there are no spike trains in it")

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
        return replace(self, trains={name: self.trains[name] for name in names})

    def across_neurons(self) -> "Recording":
        """A continuous recording with its neurons in the place of trials."""
        trains = [only for (only,) in self.trains.values()]
        return Recording(self.name, {"all": trains}, ids=list(self.trains), duration=self.duration)


def grouped(times: np.ndarray, codes: np.ndarray, count: int) -> list[np.ndarray]:
    """The times that have each code from 0 to count − 1."""
    order = np.argsort(codes, kind="stable")
    return np.split(times[order], np.searchsorted(codes[order], np.arange(1, count)))[:count]
