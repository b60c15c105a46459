"""Template matching: explaining whitened voltages as a sum of footprints.

Spikes are taken out of the residual in order of worth. Greed goes wrong where two spikes overlap,
so each spike is then put back, with its nearest company, and other explanations are tried.
"""

import numpy as np

from graphs.runtime.jit import kernel
from numeric.mea.waveforms.fitting import (
    PHASES,
    PLACE,
    SIZE,
    UNIT,
    Bank,
    again,
    fit,
    fit_within,
    put_back,
    subtract,
    tap,
)
from numeric.mea.waveforms.overlaps import revisit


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
    added = revisit(residual, bank, spikes, reach, noise)
    spikes = extended(np.concatenate([spikes, added]))
    _refit(residual, bank, spikes)
    return spikes[spikes[:, UNIT] >= 0]


@kernel
def doubts(residual: np.ndarray, bank: Bank, spikes: np.ndarray, reach: int) -> np.ndarray:
    """For each subtracted spike, the chance that it is another unit's, or none at all."""
    chances, scratch = np.empty(len(spikes)), np.empty(reach + 1, np.float32)
    for index in range(len(spikes)):
        unit, place, size = int(spikes[index, UNIT]), int(spikes[index, PLACE]), spikes[index, SIZE]
        worth = put_back(residual, bank, unit, place, size)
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


@kernel
def _refit(residual: np.ndarray, bank: Bank, spikes: np.ndarray) -> None:
    for row in spikes:
        spike = again(residual, bank, int(row[UNIT]), int(row[PLACE]), row[SIZE])
        row[UNIT], row[PLACE], row[SIZE] = spike
