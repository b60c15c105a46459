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
    """Voltages from an array of electrodes.

    Attributes:
        read: `read(start, stop)` gives those samples × electrodes, in counts.
        samples: How many samples each electrode has.
        rate_hz: Samples a second.
        positions: A row of x and y, or of x, y and z, in µm for each electrode.
        gain_uv: Microvolts for each count: one number, or one for each electrode.
        names: The electrodes' names, for messages and results; by default their numbers.
        offset_uv: The voltage of the count 0: one number, or one for each electrode.
        clock: Rows of a sample and its time in seconds, between which time runs evenly, and
            beyond which it runs at `rate_hz`. By default sample 0 is at time 0.
        gain_is_known: If not, what is called microvolts is in the file's own units.

    Example:
        >>> counts = np.zeros((20_000, 1))
        >>> late = Recording(lambda a, b: counts[a:b], 20_000, 10_000, [[0, 0]], clock=[[0, 100]])
        >>> late.duration_s, float(late.times_s(5000))
        (2.0, 100.5)
    """

    read: Callable[[int, int], np.ndarray]
    samples: int
    rate_hz: float
    positions: np.ndarray
    gain_uv: Any = 1.0
    names: Sequence[str] = ()
    offset_uv: Any = 0.0
    clock: Any = ((0, 0.0),)
    gain_is_known: bool = True

    def __post_init__(self) -> None:
        positions = checked_positions(self.positions)
        gains = finite_array(self.gain_uv, "the gain", None)
        if gains.shape not in ((), (len(positions),)):
            raise InputError(f"there are {len(positions)} electrodes, but {gains.size} gains")
        if not (gains > 0).all():
            raise InputError(f"the gain must be positive, not {gains.min():g}")
        offsets = finite_array(self.offset_uv, "the offset", None)
        if offsets.shape not in ((), (len(positions),)):
            raise InputError(f"there are {len(positions)} electrodes, but {offsets.size} offsets")
        clock = finite_array(self.clock, "the clock", 2)
        if clock.shape[1] != 2 or not len(clock) or (np.diff(clock, axis=0) <= 0).any():
            raise InputError("the clock must be rows of a sample and its time, which both rise")
        checked = {
            "offset_uv": np.broadcast_to(offsets, len(positions)),
            "clock": clock,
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
        """Wrap an array, which is not copied.

        Args:
            voltages: Samples × electrodes, in counts.
            rate_hz: Samples a second.
            positions: A row of x and y, or of x, y and z, in µm for each electrode.
            gain_uv: Microvolts for each count: one number, or one for each electrode.

        Returns:
            A recording whose first sample is at time 0.

        Raises:
            InputError: If the array does not have a column for each position.

        Example:
            >>> Recording.from_array([[2], [4]], 20_000, [[0, 0]], 0.5).microvolts().tolist()
            [[1.0], [2.0]]
        """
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
        """The time that the samples cover, in seconds, without any gaps in the clock."""
        return self.samples / self.rate_hz

    def microvolts(self, start: int = 0, stop: int | None = None) -> np.ndarray:
        """A stretch of samples × electrodes in µV; by default all of it."""
        start, stop, _ = slice(start, stop).indices(self.samples)
        scaled = self.read(start, max(start, stop)) * self.gain_uv.astype(np.float32)
        return scaled + self.offset_uv.astype(np.float32)

    def times_s(self, samples: Any) -> np.ndarray:
        """The times of some samples, which may be fractional, on the recording's clock."""
        known, times = self.clock.T
        beyond = samples - np.clip(samples, known[0], known[-1])
        return np.interp(samples, known, times) + beyond / self.rate_hz

    def stretches_s(self, rows: np.ndarray) -> tuple[tuple[float, float], ...]:
        """Rows of a first and a last + 1 sample, as times on the recording's clock."""
        ends = self.times_s(rows[:, 1] - 1) + 1 / self.rate_hz
        return tuple(zip(self.times_s(rows[:, 0]).tolist(), ends.round(9).tolist(), strict=True))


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
