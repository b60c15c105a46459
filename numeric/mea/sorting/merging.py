"""One unit for one cell: joining the parts of a split cell."""

from collections import defaultdict

import numpy as np

from numeric.mea.pairs import close_pairs
from numeric.mea.sorting.assignment import without_repeats
from numeric.mea.sorting.patterns import Pattern

Train = tuple[Pattern, np.ndarray]

REFRACTORY_MS = 1.0
"""No cell fires twice within this time. The sorter relies on it, whatever the user counts."""

_LOOSE, _TIGHT = 8.0, 1.0  # squared distances at one contact, in σ
_VARIANT_SHARE, _PART_SHARE = 0.12, 0.45
_FAINT = 0.4  # of the strongest contact


def merged(trains: list[Train], duration: float) -> list[Train]:
    """Join the units that have the same delays and features on the contacts that they share."""
    kept: list[Train] = []
    touching: dict[int, set[int]] = defaultdict(set)
    for train in sorted(trains, key=lambda train: -len(train[1])):
        for index in sorted(set().union(*(touching[j] for j in train[0].main_electrodes))):
            union = _joined(kept[index], train, duration)
            if union := union or _joined(train, kept[index], duration):
                kept[index] = union
                break
        else:
            index = len(kept)
            kept.append(train)
        for electrode in kept[index][0].main_electrodes:
            touching[electrode].add(index)
    return kept


def _joined(host: Train, part: Train, duration: float) -> Train | None:
    (first, times), (second, others) = host, part
    if not _may_belong(first, second):
        return None
    mine, theirs = np.nonzero(second.electrodes[:, None] == first.electrodes)
    shift, misfits = _compared(first, second, theirs, mine)
    if not _belongs(first, second, theirs, mine, misfits):
        return None
    if fire_freely(times, others + shift, duration):
        return None
    if not _is_variant(first, second):
        first = first.extended(second, shift)
    return first, without_repeats(np.concatenate([times, others + shift]))


def _is_variant(host: Pattern, part: Pattern) -> bool:
    """A rare pattern may be the host's spike, with a contact disturbed or added by an overlap."""
    return part.measured and len(part.electrodes) > 1 and part.spikes < _VARIANT_SHARE * host.spikes


def _strangers(host: Pattern, part: Pattern) -> int:
    """How many contacts speak against `part` because the host lacks them."""
    own = part.main_electrodes
    if _is_variant(host, part):
        clear = ~part.weak & (part.heights > _FAINT * part.heights[0])
        own = frozenset(part.electrodes[clear].tolist())
    return len(own.difference(host.electrodes.tolist()))


def _may_belong(host: Pattern, part: Pattern) -> bool:
    """A quick test, by the contacts alone."""
    shared = len(part.main_electrodes.intersection(host.electrodes.tolist()))
    if shared >= 2:
        return part.measured or not _strangers(host, part)
    return shared == 1 and part.measured and not _strangers(host, part)


def _compared(
    host: Pattern, part: Pattern, theirs: np.ndarray, mine: np.ndarray
) -> tuple[float, np.ndarray]:
    """What puts `part` on the host's clock, and the squared distance at each shared contact."""
    lags = part.delays[mine] - host.delays[theirs]
    variances = part.jitters[mine] ** 2 + host.jitters[theirs] ** 2
    shift = float((lags / variances).sum() / (1 / variances).sum())
    spreads = (part.spreads[mine] ** 2 + host.spreads[theirs] ** 2) / 2
    misfits = ((part.means[mine] - host.means[theirs]) ** 2 / spreads).sum(axis=1)
    sampling = 3 * (1 + part.means.shape[1]) * (1 / part.spikes + 1 / host.spikes)
    return shift, misfits + 2 * (lags - shift) ** 2 / variances - sampling


def _belongs(
    host: Pattern, part: Pattern, theirs: np.ndarray, mine: np.ndarray, misfits: np.ndarray
) -> bool:
    """The less two patterns have in common, the more closely they must agree on it."""
    strangers, weights = _strangers(host, part), part.energies[mine] ** 0.5
    misfit, clear = misfits @ weights / weights.sum(), int((~part.weak[mine]).sum())
    if _is_variant(host, part) and 2 * strangers <= len(mine):
        return bool(np.sort(misfits)[(len(mine) - 1) // 2] < _LOOSE)
    if part.measured and clear >= 2 and misfit < _TIGHT / max(1, clear / 3):
        return True
    if strangers:
        return False
    unseen = ~host.traces
    unseen[theirs] = False
    if part.measured and not unseen.any():
        return bool(misfit < _LOOSE / max(1, clear / 2))
    # Another cell may look much like a part of this one, but it would be commoner than misses are.
    hidden = np.prod(1 / host.visibility[unseen] - 1) if unseen.any() else np.inf
    likely = part.spikes < host.spikes * max(_PART_SHARE, 3 * hidden)
    return bool(misfit < _TIGHT and likely and (host.weak[unseen].all() or not part.weak.all()))


def fire_freely(first: np.ndarray, second: np.ndarray, duration: float) -> bool:
    """Whether two trains ignore each other's refractory time, as two cells would."""
    rows, columns = close_pairs(first, second, 0.9 * REFRACTORY_MS)
    breaches = (np.abs(first[rows] - second[columns]) > 0.3 * REFRACTORY_MS).sum()
    expected = len(first) * len(second) * 1.2 * REFRACTORY_MS / duration
    return bool(breaches >= max(2, 0.4 * expected))
