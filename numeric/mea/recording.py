"""Voltages that are read a stretch at a time, so that they need not fit in memory."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import finite, finite_array, whole
from numeric.mea.geometry import checked_positions

RATES_HZ = (4_000, 1_000_000)


@dataclass(frozen=True, eq=False)
class Recording:
    """`read(start, stop)` gives samples × electrodes, in counts of `gain_uv` microvolts.

    `gain_uv` is one number, or one for each electrode. `names` are for messages and results.
    """

    read: Callable[[int, int], np.ndarray]
    samples: int
    rate_hz: float
    positions: np.ndarray
    gain_uv: Any = 1.0
    names: Sequence[str] = ()

    def __post_init__(self) -> None:
        positions = checked_positions(self.positions)
        gains = finite_array(self.gain_uv, "the gain", None)
        if gains.shape not in ((), (len(positions),)):
            raise InputError(f"there are {len(positions)} electrodes, but {gains.size} gains")
        if not (gains > 0).all():
            raise InputError(f"the gain must be positive, not {gains.min():g}")
        checked = {
            "samples": whole(self.samples, "the number of samples"),
            "rate_hz": checked_rate(self.rate_hz),
            "positions": positions,
            "gain_uv": np.broadcast_to(gains, len(positions)),
            "names": checked_names(self.names, len(positions)),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @classmethod
    def from_array(
        cls, voltages: Any, rate_hz: float, positions: Any, gain_uv: Any = 1.0
    ) -> "Recording":
        """A recording from an array of samples × electrodes, which is not copied."""
        array = (
            voltages if isinstance(voltages, np.ndarray) else finite_array(voltages, "voltages", 2)
        )
        if array.ndim != 2 or array.dtype.kind not in "iuf":
            raise InputError("voltages must be an array of real numbers, samples × electrodes")
        positions = checked_positions(positions, array.shape[1])
        return cls(lambda start, stop: array[start:stop], len(array), rate_hz, positions, gain_uv)

    @property
    def electrodes(self) -> int:
        """How many there are."""
        return len(self.positions)

    @property
    def duration_s(self) -> float:
        """The length in seconds."""
        return self.samples / self.rate_hz

    def microvolts(self, start: int = 0, stop: int | None = None) -> np.ndarray:
        """A stretch of samples × electrodes in µV; by default all of it."""
        start, stop, _ = slice(start, stop).indices(self.samples)
        return self.read(start, max(start, stop)) * self.gain_uv.astype(np.float32)


def checked_rate(rate_hz: Any) -> float:
    """A sampling rate at which spikes can be seen."""
    least, most = RATES_HZ
    if not least <= finite(rate_hz, "the sampling rate") <= most:
        raise InputError(f"the sampling rate is in Hz, from {least} to {most}, not {rate_hz:g}")
    return float(rate_hz)


def checked_names(names: Sequence[str], count: int) -> tuple[str, ...]:
    """A name for each electrode; by default its number, counted from 0."""
    if len(names) not in (0, count):
        raise InputError(f"there are {count} electrodes, but {len(names)} names")
    return tuple(map(str, names if len(names) else range(count)))
