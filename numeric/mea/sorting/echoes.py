"""Dropping the units that only restate others.

An *echo* follows one stronger unit at a fixed lag: it is a side lobe, or a far part of the same
cell. An *overlap* fires only while other units are at work on its electrode. *Crosstalk* fires
only together with one or another of the much taller units around it.
"""

import numpy as np

from numeric.mea.pairs import close_pairs
from numeric.mea.sorting.merging import Train
from numeric.mea.sorting.settings import Matching

_ECHO_MS, _OVERLAP_MS, _CROSSTALK_MS = 3.0, 1.0, 0.2
_MUCH_TALLER = 2.5
_MOST_SPIKES = 300
_CONTROL_SHIFTS_MS = np.array([-11.0, -7.0, 7.0, 11.0])


def without_echoes(trains: list[Train], near: list[np.ndarray], settings: Matching) -> list[Train]:
    """The trains that are none of the three."""
    trains = sorted(trains, key=lambda train: -train[0].energies.sum() * len(train[1]) ** 0.5)
    times = np.concatenate([np.empty(0), *(spikes for _, spikes in trains)])
    owners = np.repeat(np.arange(len(trains)), [len(spikes) for _, spikes in trains])
    order = np.argsort(times)
    times, owners = times[order], owners[order]
    users: list[list[int]] = [[] for _ in near]
    for index, (pattern, _) in enumerate(trains):
        for electrode in pattern.main_electrodes:
            users[electrode].append(index)
    heights = np.array([pattern.heights[0] for pattern, _ in trains])
    alive = np.ones(len(trains), bool)

    def company(spikes: np.ndarray, reach: float, chosen: np.ndarray) -> tuple[np.ndarray, ...]:
        """Each pair of one of `spikes` and a spike of a chosen unit: its row, unit and lag."""
        rows, columns = close_pairs(spikes, times, reach)
        keep = chosen[owners[columns]]
        return rows[keep], owners[columns[keep]], times[columns[keep]] - spikes[rows[keep]]

    def follows(spikes: np.ndarray, reach: float, rivals: list[int], share: float) -> bool:
        """Whether they keep the rivals company in `share` of the cases that chance leaves open."""
        chosen = np.zeros(len(trains), bool)
        chosen[rivals] = alive[rivals]
        together = len(np.unique(company(spikes, reach, chosen)[0])) / len(spikes)
        if together < share:
            return False
        shifted = (spikes + _CONTROL_SHIFTS_MS[:, None]).ravel()
        chance = len(np.unique(company(shifted, reach, chosen)[0])) / len(shifted)
        return together - chance > share * (1 - chance)

    for index in sorted(range(len(trains)), key=lambda index: len(trains[index][1])):
        pattern, spikes = trains[index]
        spikes, anchor = spikes[:: len(spikes) // _MOST_SPIKES + 1], pattern.electrodes[0]
        _, units, lags = company(spikes, _ECHO_MS, np.arange(len(trains)) < index)
        taller = heights > _MUCH_TALLER * heights[index]
        around = [unit for electrode in near[anchor] for unit in users[electrode] if taller[unit]]
        alive[index] = not (
            _most_at_one_lag(units, lags, settings) > max(3, len(spikes) / 2)
            or follows(spikes, _OVERLAP_MS, [unit for unit in users[anchor] if unit != index], 0.5)
            or (around and follows(spikes, _CROSSTALK_MS, around, 0.6))
        )
    return [train for train, keep in zip(trains, alive, strict=True) if keep]


def _most_at_one_lag(units: np.ndarray, lags: np.ndarray, settings: Matching) -> int:
    keys = np.sort(units * 100 * _ECHO_MS + lags)
    ends = np.searchsorted(keys, keys + max(0.4, 4 * settings.tolerance_ms))
    return int((ends - np.arange(len(keys))).max(initial=0))
