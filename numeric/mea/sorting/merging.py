"""One unit for one cell: joining the parts of a split cell."""

from collections import defaultdict

import numpy as np

from numeric.mea.pairs import close_pairs
from numeric.mea.sorting.assignment import without_repeats
from numeric.mea.sorting.patterns import Pattern
from numeric.mea.sorting.settings import Matching

Train = tuple[Pattern, np.ndarray]

_SAME_CONTACTS_MISFIT, _FEWER_CONTACTS_MISFIT = 8.0, 1.0
_VARIANT_SHARE, _PART_SHARE = 0.12, 0.45
_FAINT = 0.4  # of the strongest contact


def merged(trains: list[Train], duration: float, settings: Matching) -> list[Train]:
    """Join units of which one has all the other's contacts, with the same delays and features."""
    kept: list[Train] = []
    touching: dict[int, set[int]] = defaultdict(set)
    for train in sorted(trains, key=lambda train: -len(train[1])):
        for index in sorted(set().union(*(touching[j] for j in train[0].main_electrodes))):
            union = _joined(kept[index], train, duration, settings)
            if union := union or _joined(train, kept[index], duration, settings):
                kept[index] = union
                break
        else:
            index = len(kept)
            kept.append(train)
        for electrode in kept[index][0].main_electrodes:
            touching[electrode].add(index)
    return kept


def _joined(host: Train, part: Train, duration: float, settings: Matching) -> Train | None:
    shift = _shift_onto(host[0], part[0])
    if shift is None or fire_freely(host[1], part[1] + shift, duration, settings):
        return None
    return host[0], without_repeats(np.concatenate([host[1], part[1] + shift]))


def _shift_onto(host: Pattern, part: Pattern) -> float | None:
    """What to add to the times of `part` to make them those of `host`; None if they differ."""
    strangers = len(part.main_electrodes.difference(host.electrodes.tolist()))
    shared = len(part.main_electrodes) - strangers
    # A rare variant is the host's spike with a contact disturbed or added by an overlap.
    variant = part.measured and part.spikes < _VARIANT_SHARE * host.spikes and shared > 0
    if variant:
        clear = ~part.weak & (part.heights > _FAINT * part.heights[0])
        strangers = len(set(part.electrodes[clear].tolist()).difference(host.electrodes.tolist()))
    if strangers > (shared // 2 if variant else 0) or shared < (1 if part.measured else 2):
        return None
    mine, theirs = np.nonzero(part.electrodes[:, None] == host.electrodes)
    lags = part.delays[mine] - host.delays[theirs]
    variances = part.jitters[mine] ** 2 + host.jitters[theirs] ** 2
    shift = float((lags / variances).sum() / (1 / variances).sum())
    spreads = (part.spreads[mine] ** 2 + host.spreads[theirs] ** 2) / 2
    misfits = ((part.means[mine] - host.means[theirs]) ** 2 / spreads).sum(axis=1)
    misfits += 2 * (lags - shift) ** 2 / variances
    misfits -= 3 * (1 + part.means.shape[1]) * (1 / part.spikes + 1 / host.spikes)  # sampling error
    if (
        variant
        and len(part.electrodes) > 1
        and np.sort(misfits)[(len(mine) - 1) // 2] < _SAME_CONTACTS_MISFIT
    ):
        return shift
    weights = part.energies[mine] ** 0.5
    misfit = misfits @ weights / weights.sum()
    unseen = ~host.traces
    unseen[theirs] = False
    if not unseen.any() and part.measured:
        return shift if misfit < _SAME_CONTACTS_MISFIT else None
    # Another cell may look much like a part of this one, so a part has to fit more closely, and
    # be no commoner than the threshold can explain.
    hidden = np.prod(1 / host.visibility[unseen] - 1) if unseen.any() else np.inf
    likely = part.spikes < host.spikes * max(_PART_SHARE, 3 * hidden)
    likely = likely and (host.weak[unseen].all() or not part.weak.all())
    return shift if likely and misfit < _FEWER_CONTACTS_MISFIT else None


def fire_freely(first: np.ndarray, second: np.ndarray, duration: float, settings: Matching) -> bool:
    """Whether two trains ignore each other's refractory time, as two cells would."""
    rows, columns = close_pairs(first, second, 0.9 * settings.refractory_ms)
    breaches = (np.abs(first[rows] - second[columns]) > 0.3 * settings.refractory_ms).sum()
    expected = len(first) * len(second) * 1.2 * settings.refractory_ms / duration
    return bool(breaches >= max(2, 0.4 * expected))
