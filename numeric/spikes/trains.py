"""Users' spike trains and parameters: checked, in seconds, and packed for the kernels."""

import math
import numbers
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from graphs.runtime.machine import core_count
from numeric.arguments import finite_array, positive, whole

Train = Any
"""Spike times in seconds: a sequence, an array, or a Neo `SpikeTrain` in any unit."""

TICK_DIGITS = 9
"""Times that come from a subtraction are rounded to 1 ns, so that 6.33 − 6.03 is 0.3."""


@dataclass(frozen=True)
class Packed:
    """Sequences laid end to end: number i is ``values[starts[i]:starts[i + 1]]``."""

    values: np.ndarray
    starts: np.ndarray

    @classmethod
    def of(cls, sequences: Sequence[np.ndarray]) -> "Packed":
        starts = np.cumsum([0, *map(len, sequences)], dtype=np.int64)
        return cls(np.concatenate([np.empty(0), *sequences]), starts)

    @cached_property
    def counts(self) -> np.ndarray:
        return np.diff(self.starts)

    @cached_property
    def owners(self) -> np.ndarray:
        """The sequence that each value belongs to."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def split(self) -> list[np.ndarray]:
        return [self.values[start:stop] for start, stop in pairwise(self.starts.tolist())]

    def where(self, kept: np.ndarray) -> "Packed":
        """The same sequences with only some of their values."""
        return Packed(self.values[kept], np.searchsorted(np.flatnonzero(kept), self.starts))


def in_unit(value: Any, unit: str, name: str) -> Any:
    """Strip the unit from a quantity, as Neo has them. Plain numbers are in that unit already."""
    if isinstance(value, list | tuple) and value and hasattr(value[0], "rescale"):
        return [in_unit(item, unit, name) for item in value]
    if not hasattr(value, "rescale"):
        return value
    try:
        factor = float(value.units.rescale(unit))
    except ValueError:
        raise InputError(f"{name} is in {value.dimensionality}, not in a unit of {unit}") from None
    magnitude = np.asarray(value.magnitude, dtype=float)
    # Dividing by 1000 rounds once; multiplying by 0.001 rounds twice.
    divisor = round(1 / factor)
    return magnitude / divisor if math.isclose(divisor * factor, 1) else magnitude * factor


def seconds(value: Any, name: str) -> float:
    """A positive length of time."""
    return positive(in_unit(value, "s", name), name)


def listed(items: Any, name: str) -> list[Any]:
    """The items of a collection that has an order."""
    if not isinstance(items, str | bytes | Mapping | set):
        try:
            return list(items)
        except TypeError:
            pass
    raise InputError(f"{name} must be a sequence, not {items!r:.40}")


def spike_times(train: Train, name: str) -> np.ndarray:
    """One train as finite doubles, in the order given."""
    if isinstance(train, np.ma.MaskedArray):
        train = train.compressed()
    if getattr(train, "dtype", None) == np.bool_:
        raise InputError(f"{name} holds truth values; raster_trains makes times of a raster")
    if isinstance(train, numbers.Number):
        raise InputError(f"{name} is a number; each train is a sequence of times, as in [[0.1]]")
    return finite_array(in_unit(train, "s", name), name)


def pack(trains: Iterable[Train], name: str = "trains") -> Packed:
    """Trains with their times in order. Repeated times stay separate spikes, with a warning."""
    packed = Packed.of(
        [
            train if _is_plain(train) else spike_times(train, f"{name}[{index}]")
            for index, train in enumerate(listed(trains, name))
        ]
    )
    times, owners = packed.values, packed.owners
    if not np.isfinite(times).all():
        owner = owners[np.isfinite(times).argmin()]
        finite_array(packed.split()[owner], f"{name}[{owner}]")
    neighbours = owners[1:] == owners[:-1]
    if (neighbours & (times[1:] < times[:-1])).any():
        for train in packed.split():
            train.sort()
    if (neighbours & (times[1:] == times[:-1])).any():
        warnings.warn("a train has repeated spike times; each counts as a spike", stacklevel=4)
    return packed


def pack_both(
    trains: Iterable[Train], others: Iterable[Train] | None, duration: float | None = None
) -> tuple[Packed, int | None]:
    """`trains` and then `others`, and where the latter begin. All lie within `duration`."""
    first = _within(pack(trains), duration, "trains")
    if others is None:
        return first, None
    second = _within(pack(others, "others"), duration, "others")
    starts = np.concatenate([first.starts[:-1], second.starts + len(first.values)])
    return Packed(np.concatenate([first.values, second.values]), starts), len(first.counts)


def parameters(values: Any, name: str, unit: str) -> tuple[list[Any], tuple[int, ...]]:
    """One or several numbers from 0 to ∞, and the shape that they add to a result."""
    values = in_unit(values, unit, name)
    if isinstance(values, np.ndarray | np.generic):
        values = values.tolist()
    single = isinstance(values, str) or not isinstance(values, Iterable)
    chosen = [values] if single else listed(values, name)
    for value in chosen:
        is_number = isinstance(value, numbers.Real)
        if not is_number or not (0 <= value < 1e300 or value == math.inf):
            raise InputError(f"{name} must be a number from 0 to inf, not {value!r:.40}")
    return chosen, () if single else (len(chosen),)


def thread_count(workers: int | None) -> int:
    """By default one for each core."""
    return core_count() if workers is None else min(whole(workers, "workers"), 1024)


def raster_trains(raster: Any, bin_width: float) -> list[np.ndarray]:
    """Trains from a 0/1 array with one trial a row. A spike lies at its bin's left edge.

    Args:
        raster: The array.
        bin_width: In seconds.

    Returns:
        A train for each row.

    Raises:
        InputError: If a cell is neither 0 nor 1.

    Example:
        >>> raster_trains([[0, 1, 0, 1]], 0.001)
        [array([0.001, 0.003])]
    """
    bin_width, cells = seconds(bin_width, "bin_width"), finite_array(raster, "raster", 2)
    if (wrong := np.argwhere((cells != 0) & (cells != 1))).size:
        raise InputError(f"raster{wrong[0].tolist()} is {cells[*wrong[0]]:g}, not 0 or 1")
    return [np.round(np.flatnonzero(row) * bin_width, TICK_DIGITS) for row in cells]


def _is_plain(train: Train) -> bool:
    return type(train) is np.ndarray and train.ndim == 1 and train.dtype == np.float64


def _within(packed: Packed, duration: float | None, name: str) -> Packed:
    if duration is not None and (outside := (packed.values < 0) | (packed.values > duration)).any():
        index = outside.argmax()
        raise InputError(
            f"{name}[{packed.owners[index]}] has a spike at {packed.values[index]} s, "
            f"outside the window from 0 to {duration} s"
        )
    return packed
