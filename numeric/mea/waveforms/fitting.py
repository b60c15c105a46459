"""Kernels that fit one footprint to a residual, which is channels × samples of whitened voltage.

A *place* is where a footprint begins, in 1/`PHASES` of a sample. The *worth* of a spike is twice
the log odds for it: the squared residual that it removes, less the cost of its being there at all
and of its size. The kernels that call these are in `pursuit` and `overlaps`.

A list of spikes is an array with the columns `UNIT`, `PLACE` and `SIZE`; unit −1 is no spike.
"""

from typing import NamedTuple

import numba
import numpy as np

PHASES = 8
UNIT, PLACE, SIZE = range(3)
_SMALLEST, _LARGEST, _FOREIGN = 0.4, 1.7, 2.5  # sizes; one past the last is another cell's spike
_FREEDOM = 4.0  # of Student's t: spikes shrink in bursts, so sizes have heavy tails

_unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
helper = numba.njit(fastmath={"reassoc", "contract"}, error_model="numpy", **_unwrapped)
"""For what only kernels call. It may reorder sums, which lets them run in vectors, and it
allocates nothing, so that handing it a `Bank` counts no references."""


class Bank(NamedTuple):
    """The footprints of all units. Unit u has the rows from `starts[u]` to `starts[u + 1]`."""

    starts: np.ndarray
    channels: np.ndarray  # of each row
    shapes: np.ndarray  # rows × phases × samples
    energies: np.ndarray  # of each unit
    costs: np.ndarray
    spreads: np.ndarray  # of each unit's sizes, which are near 1
    tap_channels: np.ndarray  # units × taps: a footprint's largest values, a cheap stand-in for it
    tap_lags: np.ndarray
    tap_weights: np.ndarray
    triggers: np.ndarray  # what the taps must give before the footprint is tried
    rivals: np.ndarray  # units × some: those that share its channels, then −1


@helper
def _product(residual: np.ndarray, bank: Bank, unit: int, place: int) -> float:
    first, phase, total = place // PHASES, place % PHASES, np.float32(0)
    for row in range(bank.starts[unit], bank.starts[unit + 1]):
        trace, shape = residual[bank.channels[row], first:], bank.shapes[row, phase]
        for t in range(len(shape)):
            total += trace[t] * shape[t]
    return float(total)


@helper
def subtract(residual: np.ndarray, bank: Bank, unit: int, place: int, size: float) -> None:
    """Take a spike out of the residual; a negative size puts it back."""
    first, phase, factor = place // PHASES, place % PHASES, np.float32(size)
    for row in range(bank.starts[unit], bank.starts[unit + 1]):
        trace, shape = residual[bank.channels[row], first:], bank.shapes[row, phase]
        for t in range(len(shape)):
            trace[t] -= factor * shape[t]


@helper
def tap(residual: np.ndarray, bank: Bank, unit: int, first: int, out: np.ndarray) -> None:
    """What a unit's taps give at each sample from `first` on."""
    for t in range(len(out)):
        out[t] = 0
    for k in range(bank.tap_lags.shape[1]):
        trace = residual[bank.tap_channels[unit, k], first + bank.tap_lags[unit, k] :]
        weight = bank.tap_weights[unit, k]
        for t in range(len(out)):
            out[t] += weight * trace[t]


@helper
def _worth(bank: Bank, unit: int, product: float, size: float) -> float:
    oddness = (_FREEDOM + 1) * np.log1p(((size - 1) / bank.spreads[unit]) ** 2 / _FREEDOM)
    return size * (2 * product - size * bank.energies[unit]) - oddness - bank.costs[unit]


@helper
def fit(residual: np.ndarray, bank: Bank, unit: int, sample: int) -> tuple[float, int, float]:
    """The worth, place and size of a unit's best spike within about two samples of `sample`."""
    if not 4 <= sample < residual.shape[1] - bank.shapes.shape[2] - 4:
        return -np.inf, 0, 0.0
    before = _product(residual, bank, unit, (sample - 1) * PHASES)
    top = _product(residual, bank, unit, sample * PHASES)
    after = _product(residual, bank, unit, (sample + 1) * PHASES)
    for _ in range(2):
        if before > max(top, after):
            sample, after, top = sample - 1, top, before
            before = _product(residual, bank, unit, (sample - 1) * PHASES)
        elif after > top:
            sample, before, top = sample + 1, top, after
            after = _product(residual, bank, unit, (sample + 1) * PHASES)
    if top < max(before, after) or 2 * top <= before + after:
        return -np.inf, 0, 0.0
    place = round(PHASES * (sample + (after - before) / (2 * (2 * top - before - after))))
    product, energy = _product(residual, bank, unit, place), bank.energies[unit]
    size = product / energy
    if not _SMALLEST <= size <= _FOREIGN:
        return -np.inf, 0, 0.0
    for _ in range(3):
        pull = (_FREEDOM + 1) / (_FREEDOM * bank.spreads[unit] ** 2 + (size - 1) ** 2)
        size = min((product + pull) / (energy + pull), _LARGEST)
    return _worth(bank, unit, product, size), place, size


@helper
def fit_within(
    residual: np.ndarray, bank: Bank, unit: int, sample: int, scratch: np.ndarray
) -> tuple[float, int, float]:
    """As `fit`, anywhere in a window of the length of `scratch` around `sample`."""
    first = sample - len(scratch) // 2
    if first < 0 or first + len(scratch) + bank.shapes.shape[2] > residual.shape[1]:
        return fit(residual, bank, unit, sample)
    tap(residual, bank, unit, first, scratch)
    best = 0
    for t in range(len(scratch)):
        if scratch[t] > scratch[best]:
            best = t
    if scratch[best] < bank.triggers[unit]:
        return -np.inf, 0, 0.0
    return fit(residual, bank, unit, first + best)


@helper
def again(
    residual: np.ndarray, bank: Bank, unit: int, place: int, size: float
) -> tuple[int, int, float]:
    """Fit a subtracted spike anew. It goes if it is no longer worth anything."""
    if unit < 0:
        return unit, place, size
    subtract(residual, bank, unit, place, -size)
    worth, place, size = fit(residual, bank, unit, (place + PHASES // 2) // PHASES)
    if worth <= 0:
        return -1, 0, 0.0
    subtract(residual, bank, unit, place, size)
    return unit, place, size


@helper
def put_back(residual: np.ndarray, bank: Bank, unit: int, place: int, size: float) -> float:
    """Return a subtracted spike to the residual, and tell its worth."""
    if unit < 0:
        return 0.0
    subtract(residual, bank, unit, place, -size)
    return _worth(bank, unit, _product(residual, bank, unit, place), size)
