"""Fitting two spikes together, where taking the better one first has gone wrong."""

import numpy as np

from graphs.runtime.jit import kernel
from numeric.mea.waveforms.fitting import (
    PHASES,
    PLACE,
    SIZE,
    UNIT,
    Bank,
    again,
    fit_within,
    helper,
    put_back,
    subtract,
)

_TRIES = 3


@kernel
def revisit(
    residual: np.ndarray, bank: Bank, spikes: np.ndarray, reach: int, noise: float
) -> np.ndarray:
    """Replace each spike and its company by the best one or two. Returns those that are new."""
    added = np.full((len(spikes), 3), -1.0)
    scratch = np.empty(2 * reach + 1, np.float32)
    options = np.empty((bank.rivals.shape[1], 3))
    for index in range(len(spikes)):
        row = spikes[index]
        if row[UNIT] < 0:
            continue
        rivals, sample = bank.rivals[int(row[UNIT])], int(row[PLACE]) // PHASES
        other = _company(spikes, index, rivals, reach)
        usual = other < 0 and abs(row[SIZE] - 1) < 2 * bank.spreads[int(row[UNIT])]
        if usual and _leaves_noise(residual, bank, int(row[UNIT]), sample, reach, noise):
            continue
        mate = spikes[other] if other >= 0 else added[index]
        first = (int(row[UNIT]), int(row[PLACE]), row[SIZE])
        second = (int(mate[UNIT]), int(mate[PLACE]), mate[SIZE])
        best = put_back(residual, bank, *first) + put_back(residual, bank, *second)
        options[:, 0] = 0
        for k in range(len(rivals)):
            if rivals[k] >= 0:
                found = fit_within(residual, bank, rivals[k], sample, scratch)
                options[k, 0], options[k, 1], options[k, 2] = found
        for _ in range(_TRIES):
            k = int(options[:, 0].argmax())
            if options[k, 0] <= 0:
                break
            options[k, 0] = 0
            # An overlap makes a spike look larger than it is.
            one = (rivals[k], int(options[k, 1]), min(options[k, 2], 1.0))
            subtract(residual, bank, *one)
            two = _best_of(residual, bank, rivals, sample, scratch, one[0], one[1])
            if two[0] >= 0:
                subtract(residual, bank, *two)
                one = again(residual, bank, *one)
                two = again(residual, bank, *two)
            one = again(residual, bank, *one)
            worth = put_back(residual, bank, *one) + put_back(residual, bank, *two)
            if worth > best + 1e-2:
                best, first, second = worth, one, two
        for spike in (first, second):
            if spike[0] >= 0:
                subtract(residual, bank, *spike)
        row[UNIT], row[PLACE], row[SIZE] = first
        mate[UNIT], mate[PLACE], mate[SIZE] = second
    return added


@helper
def _leaves_noise(
    residual: np.ndarray, bank: Bank, unit: int, sample: int, reach: int, noise: float
) -> bool:
    """Whether no more than noise is left around a spike's peak, on its strongest channels."""
    peak, total, count = sample + bank.tap_lags[unit, 0], 0.0, 0
    for row in range(bank.starts[unit], min(bank.starts[unit] + 4, bank.starts[unit + 1])):
        for value in residual[bank.channels[row], max(peak - reach, 0) : peak + reach]:
            total, count = total + value**2, count + 1
    return total < noise**2 * (count + 2 * np.sqrt(2 * count))


@helper
def _company(spikes: np.ndarray, index: int, rivals: np.ndarray, reach: int) -> int:
    """The nearest other spike of a rival within reach, or −1."""
    nearest, least = -1, float(reach * PHASES)
    for way in (-1, 1):
        other = index + way
        while 0 <= other < len(spikes):
            gap = abs(spikes[other, PLACE] - spikes[index, PLACE])
            if spikes[other, UNIT] >= 0:
                if gap > least:
                    break
                for rival in rivals:
                    if rival == spikes[other, UNIT]:
                        nearest, least = other, gap
            other += way
    return nearest


@helper
def _best_of(
    residual: np.ndarray,
    bank: Bank,
    units: np.ndarray,
    sample: int,
    scratch: np.ndarray,
    beside: int,
    at: int,
) -> tuple[int, int, float]:
    """The best spike of some units near a sample, other than a repeat of unit `beside` `at`."""
    most, best = 0.0, (-1, 0, 0.0)
    for unit in units:
        if unit >= 0:
            worth, place, size = fit_within(residual, bank, unit, sample, scratch)
            if worth > most and not (unit == beside and abs(place - at) < len(scratch) * 2):
                most, best = worth, (unit, place, size)
    return best
