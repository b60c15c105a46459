"""One unit for one cell: joining the parts of a split cell, and dropping its echoes."""

from collections import defaultdict

import numpy as np

from numeric.mea.accuracy import close_pairs
from numeric.mea.sorting.assignment import without_repeats
from numeric.mea.sorting.patterns import Pattern
from numeric.mea.sorting.settings import Matching

Train = tuple[Pattern, np.ndarray]

_SAME_CONTACTS_MISFIT, _FEWER_CONTACTS_MISFIT = 8.0, 1.0
_VARIANT_SHARE = 0.12
_ECHO_MS = 3.0
_OVERLAP_MS = 1.0
_CONTROL_SHIFTS_MS = (-11.0, -7.0, 7.0, 11.0)


def merged(trains: list[Train], duration: float, settings: Matching) -> list[Train]:
    """Join each unit to one before it that has its contacts, and the same delays and features."""
    kept: list[Train] = []
    touching = defaultdict(list)
    for pattern, times in sorted(trains, key=lambda train: -_standing(train[0])):
        for index in touching[pattern.electrodes[0]]:
            host, others = kept[index]
            shift = _shift_onto(host, pattern)
            if shift is not None and not fire_freely(others, times + shift, duration, settings):
                kept[index] = host, without_repeats(np.concatenate([others, times + shift]))
                break
        else:
            for electrode in pattern.electrodes:
                touching[electrode].append(len(kept))
            kept.append((pattern, times))
    return kept


def _standing(pattern: Pattern) -> float:
    """A cell comes before its parts, which have fewer contacts, and its variants, which are rare."""
    return float(pattern.visibility.sum() + 0.7 * np.log(pattern.spikes))


def _shift_onto(host: Pattern, part: Pattern) -> float | None:
    """What to add to the times of `part` to make them those of `host`; None if they differ."""
    mine, theirs = np.nonzero(part.electrodes[:, None] == host.electrodes)
    # A rare variant is the host's spike with one contact disturbed or added by an overlap.
    variant = part.spikes < _VARIANT_SHARE * host.spikes and len(mine) > 1 and part.means.size
    strangers = (~part.weak).sum() - (~part.weak[mine]).sum()
    if strangers > (len(mine) // 2 if variant else 0) or len(mine) + part.means.shape[1] < 2:
        return None
    lags = part.delays[mine] - host.delays[theirs]
    variances = part.jitters[mine] ** 2 + host.jitters[theirs] ** 2
    shift = np.average(lags, weights=1 / variances)
    spreads = (part.spreads[mine] ** 2 + host.spreads[theirs] ** 2) / 2
    misfits = ((part.means[mine] - host.means[theirs]) ** 2 / spreads).sum(axis=1)
    misfits += 2 * (lags - shift) ** 2 / variances
    sampling = 3 * (1 + part.means.shape[1]) * (1 / part.spikes + 1 / host.spikes)
    if variant and np.sort(misfits)[(len(mine) - 1) // 2] < _SAME_CONTACTS_MISFIT + sampling:
        return float(shift)
    # Another cell may look much like a part of this one, so a part has to fit more closely.
    complete = (~host.weak).sum() == (~host.weak[theirs]).sum() and part.means.size
    complete = complete and len(mine) >= min(2, len(host.electrodes))
    most = _SAME_CONTACTS_MISFIT if complete else _FEWER_CONTACTS_MISFIT
    return float(shift) if np.average(misfits, weights=part.presence[mine]) < most + sampling else None


def fire_freely(first: np.ndarray, second: np.ndarray, duration: float, settings: Matching) -> bool:
    """Whether two trains ignore each other's refractory time, as two cells would."""
    rows, columns = close_pairs(first, second, 0.9 * settings.refractory_ms)
    breaches = (np.abs(first[rows] - second[columns]) > 0.3 * settings.refractory_ms).sum()
    expected = len(first) * len(second) * 1.2 * settings.refractory_ms / duration
    return bool(breaches >= max(2, 0.4 * expected))


def without_echoes(trains: list[Train], electrodes: int, settings: Matching) -> list[Train]:
    """Drop the units that only restate others.

    An echo follows one stronger unit at a fixed lag: it is a side lobe, or a far part of the same
    cell. An overlap fires only while other units are at work on its electrode.
    """
    trains = sorted(trains, key=lambda train: -_strength(train[0]))
    times = np.concatenate([np.empty(0), *(spikes for _, spikes in trains)])
    owners = np.repeat(np.arange(len(trains)), [len(spikes) for _, spikes in trains])
    order = np.argsort(times)
    times, owners = times[order], owners[order]
    alive = np.array([not _is_echo(i, t[1], times, owners, settings) for i, t in enumerate(trains)])
    users: list[list[int]] = [[] for _ in range(electrodes)]
    for index, (pattern, _) in enumerate(trains):
        for electrode in pattern.electrodes:
            users[electrode].append(index)
    for index in sorted(np.flatnonzero(alive), key=lambda index: len(trains[index][1])):
        pattern, spikes = trains[index]
        rivals = [trains[i][1] for i in users[pattern.electrodes[0]] if i != index and alive[i]]
        alive[index] = not (rivals and _is_overlap(spikes, np.sort(np.concatenate(rivals))))
    return [train for train, keep in zip(trains, alive, strict=True) if keep]


def _strength(pattern: Pattern) -> float:
    """Echoes are fainter than their cause; without heights, they have fewer peaks."""
    heights = pattern.means[:, 0] if pattern.means.size else 1
    return float((pattern.presence * heights**2).sum() * pattern.spikes**0.5)


def _is_echo(
    index: int, spikes: np.ndarray, times: np.ndarray, owners: np.ndarray, settings: Matching
) -> bool:
    spikes = spikes[:: len(spikes) // 300 + 1]
    rows, columns = close_pairs(spikes, times, _ECHO_MS)
    stronger = owners[columns] < index
    rows, columns = rows[stronger], columns[stronger]
    keys = np.sort(owners[columns] * 100 * _ECHO_MS + times[columns] - spikes[rows])
    ends = np.searchsorted(keys, keys + max(0.4, 4 * settings.tolerance_ms))
    return bool((ends - np.arange(len(keys))).max(initial=0) > max(3, len(spikes) / 2))


def _is_overlap(spikes: np.ndarray, others: np.ndarray) -> bool:
    def share(shift: float) -> float:
        ends = np.searchsorted(others, spikes + shift + np.array([[-_OVERLAP_MS], [_OVERLAP_MS]]))
        return float((ends[1] > ends[0]).mean())

    chance = np.mean([share(shift) for shift in _CONTROL_SHIFTS_MS])
    return bool(share(0) - chance > 0.5 * (1 - chance))
