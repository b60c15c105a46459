"""Template matching: explaining whitened voltages as a sum of footprints.

Spikes are taken out of the residual in order of worth. Greed goes wrong where two spikes overlap,
so each spike is then put back, with its nearest company, and other explanations are tried.

A list of spikes is an array with the columns `UNIT`, `PLACE` and `SIZE`; unit −1 is no spike.
"""

import numpy as np

from graphs.runtime.jit import kernel
from numeric.mea.waveforms.fitting import (
    PHASES,
    Bank,
    fit,
    fit_within,
    helper,
    subtract,
    tap,
    worth_of,
)

UNIT, PLACE, SIZE = range(3)
_TRIES = 3


def pursue(residual: np.ndarray, bank: Bank, reach: int, noise: float) -> np.ndarray:
    """The spikes in order of time. They are taken out of `residual`.

    Spikes within `reach` samples of one another are fitted together. `noise` is σ of a sample.
    """

    def extended(spikes: np.ndarray) -> np.ndarray:
        candidates = _candidates(residual, bank)
        found = _take(residual, bank, candidates[np.argsort(-candidates[:, 2])])
        spikes = np.concatenate([spikes[spikes[:, UNIT] >= 0], found])
        return spikes[np.argsort(spikes[:, PLACE], kind="stable")]

    spikes = extended(extended(np.empty((0, 3))))
    added = _revisit(residual, bank, spikes, reach, noise)
    spikes = extended(np.concatenate([spikes, added]))
    _refit(residual, bank, spikes)
    return spikes[spikes[:, UNIT] >= 0]


@kernel
def doubts(residual: np.ndarray, bank: Bank, spikes: np.ndarray, reach: int) -> np.ndarray:
    """For each subtracted spike, the chance that it is another unit's, or none at all."""
    chances, scratch = np.empty(len(spikes)), np.empty(reach + 1, np.float32)
    for index in range(len(spikes)):
        unit, place, size = int(spikes[index, UNIT]), int(spikes[index, PLACE]), spikes[index, SIZE]
        worth = _put_back(residual, bank, unit, place, size)
        odds = np.exp(-worth / 2)
        for rival in bank.rivals[unit]:
            if rival >= 0 and rival != unit:
                other = fit_within(residual, bank, rival, place // PHASES, scratch)[0]
                odds += np.exp(min(other - worth, 50.0) / 2)
        subtract(residual, bank, unit, place, size)
        chances[index] = odds / (1 + odds)
    return chances


@kernel
def _candidates(residual: np.ndarray, bank: Bank) -> np.ndarray:
    """Rows of unit, sample and worth."""
    found = []
    tapped = np.empty(residual.shape[1] - bank.shapes.shape[2], np.float32)
    for unit in range(len(bank.energies)):
        tap(residual, bank, unit, 0, tapped)
        trigger = bank.triggers[unit]
        for t in range(1, len(tapped) - 1):
            if tapped[t] > trigger and tapped[t - 1] < tapped[t] >= tapped[t + 1]:
                worth, place, _ = fit(residual, bank, unit, t)
                if worth > 0:
                    found.append((float(unit), float((place + PHASES // 2) // PHASES), worth))
    rows = np.empty((len(found), 3))
    for index in range(len(found)):
        rows[index, 0], rows[index, 1], rows[index, 2] = found[index]
    return rows


@kernel
def _take(residual: np.ndarray, bank: Bank, candidates: np.ndarray) -> np.ndarray:
    """Subtract the candidates that those before them have left their worth."""
    spikes, count = np.empty((len(candidates), 3)), 0
    for index in range(len(candidates)):
        unit = int(candidates[index, 0])
        worth, place, size = fit(residual, bank, unit, int(candidates[index, 1]))
        if worth > 0.8 * candidates[index, 2]:
            subtract(residual, bank, unit, place, size)
            spikes[count, UNIT], spikes[count, PLACE], spikes[count, SIZE] = unit, place, size
            count += 1
    return spikes[:count]


@helper
def _again(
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


@kernel
def _refit(residual: np.ndarray, bank: Bank, spikes: np.ndarray) -> None:
    for row in spikes:
        spike = _again(residual, bank, int(row[UNIT]), int(row[PLACE]), row[SIZE])
        row[UNIT], row[PLACE], row[SIZE] = spike


@helper
def _put_back(residual: np.ndarray, bank: Bank, unit: int, place: int, size: float) -> float:
    """Return a subtracted spike to the residual, and tell its worth."""
    if unit < 0:
        return 0.0
    subtract(residual, bank, unit, place, -size)
    return worth_of(residual, bank, unit, place, size)


@kernel
def _revisit(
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
        best = _put_back(residual, bank, *first) + _put_back(residual, bank, *second)
        options[:, 0] = 0
        for k in range(len(rivals)):
            if rivals[k] >= 0:
                found = fit_within(residual, bank, rivals[k], sample, scratch)
                options[k, 0], options[k, 1], options[k, 2] = found
        for _ in range(_TRIES):
            k = options[:, 0].argmax()
            if options[k, 0] <= 0:
                break
            options[k, 0] = 0
            # An overlap makes a spike look larger than it is.
            one = (rivals[k], int(options[k, 1]), min(options[k, 2], 1.0))
            subtract(residual, bank, *one)
            two = _best_of(residual, bank, rivals, sample, scratch, one[0], one[1])
            if two[0] >= 0:
                subtract(residual, bank, *two)
                one = _again(residual, bank, *one)
                two = _again(residual, bank, *two)
            one = _again(residual, bank, *one)
            worth = _put_back(residual, bank, *one) + _put_back(residual, bank, *two)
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
