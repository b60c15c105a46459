"""The spikes of one run, simulated or recorded, and the state from which a simulation goes on."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import finite_array
from numeric.connectivity.arrays import LARGEST, bounded


@dataclass(frozen=True, eq=False)
class State:
    """A network just before the time `time_ms`."""

    time_ms: float
    potentials: np.ndarray = field(repr=False)
    """Each neuron's potential after its last event, which was at `since_ms`."""
    since_ms: np.ndarray = field(repr=False)
    deaf_until_ms: np.ndarray = field(repr=False)
    """The end of each neuron's last refractory time."""
    drive: np.ndarray = field(repr=False)
    sent_ms: np.ndarray = field(repr=False)
    """The times of the spikes that may still be under way, from the neurons `senders`."""
    senders: np.ndarray = field(repr=False)


@dataclass(frozen=True, eq=False)
class Run:
    """Neuron ``neurons[k]``, counted from 0, fired at ``times_ms[k]``.

    `drive` is one number or one for each neuron, in mV/ms; None or NaN where it is not known.
    `state` is where a simulation stopped.
    """

    times_ms: np.ndarray = field(repr=False)
    neurons: np.ndarray = field(repr=False)
    drive: Any = field(default=None, repr=False)
    state: State | None = None

    def __post_init__(self) -> None:
        times = finite_array(self.times_ms, "times_ms")
        bounded(times, "times_ms", len(times))
        neurons = indices(self.neurons, "neurons")
        if len(times) != len(neurons):
            raise InputError(f"there are {len(times)} times, but {len(neurons)} neurons for them")
        object.__setattr__(self, "times_ms", times)
        object.__setattr__(self, "neurons", neurons)


def indices(values: Any, name: str, size: float = LARGEST) -> np.ndarray:
    """Neurons' numbers."""
    array = finite_array(values, name)
    for value in array[(array < 0) | (array >= size) | (array != np.floor(array))][:1]:
        raise InputError(f"{name} must be whole numbers from 0 to {size - 1:g}, not {value:g}")
    return array.astype(np.int64)
