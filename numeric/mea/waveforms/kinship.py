"""One cell with two waveforms: it shrinks in bursts or over time, or a contact misses it.

Times are in ms, and sorted.
"""

import numpy as np

from numeric.mea.sorting.merging import fire_freely
from numeric.mea.waveforms.footprints import Footprint

_SAME_SHAPE, _LIKE_SHAPE, MOST_SHRINKING = 0.96, 0.9, 2.5
_BURST_MS, _EPOCH_MS = 50.0, 300.0
_MISSING, _PART_MISFIT, _EXACT_MISFIT = 0.05, 0.06, 0.01  # shares of energy
_RARE_PART, _RARE_BLEND = 0.25, 0.6
_FULL_HEIGHT = 0.15  # within this share of the host's


def has_shrunk(large: np.ndarray, small: np.ndarray, likeness: float) -> bool:
    """Whether the `small` spikes are the `large` ones' cell. `likeness` is the shapes' cosine."""
    if likeness < _LIKE_SHAPE:
        return False
    if _follow_in_bursts(large, small):
        return not fire_freely(large, small, max(large[-1], small[-1]) - min(large[0], small[0]))
    return likeness > _SAME_SHAPE and _take_turns(large, small)


def is_part(host: Footprint, part: np.ndarray, hosts: np.ndarray, parts: np.ndarray) -> bool:
    """Whether `part`, on the host's channels, is the host without some contacts.

    Another cell may resemble the rest by chance, and few spikes cannot show that it fires freely.
    So a part must be rare, or take turns with the host, or fit it exactly on several contacts.
    """
    own, theirs = ((values**2).sum(axis=1) for values in (host.values, part))
    missing = theirs < _MISSING * own
    if not _MISSING / 2 < own[missing].sum() / host.energy < 1 - 2 * _MISSING:
        return False
    misfit = ((host.values - part)[~missing] ** 2).sum() + theirs[missing].sum()
    noise = np.count_nonzero(part) * (1 / len(hosts) + 1 / len(parts))
    if misfit > _PART_MISFIT * theirs.sum() + noise:
        return False
    duration = max(hosts[-1], parts[-1]) - min(hosts[0], parts[0])
    several = (theirs > _MISSING * theirs.max()).sum() > 1
    exact = several and misfit < _EXACT_MISFIT * theirs.sum() + noise
    likely = exact or len(parts) < _RARE_PART * len(hosts) or _take_turns(hosts, parts)
    return bool(likely) and not fire_freely(hosts, parts, duration)


def is_blend(host: Footprint, part: np.ndarray, hosts: np.ndarray, parts: np.ndarray) -> bool:
    """Whether `part` is the mean of spikes of the host that different contacts missed.

    It then has the host's shape on each contact, at full height or less. So may a neighbouring
    cell, which is why this is asked only of a host that contacts are known to miss.
    """
    own = (host.values**2).sum(axis=1)
    heights = np.clip(np.vecdot(part, host.values) / np.maximum(own, 1e-9), 0, 1 + _FULL_HEIGHT)
    misfit = ((heights[:, None] * host.values - part) ** 2).sum()
    noise = np.count_nonzero(part) * (1 / len(hosts) + 1 / len(parts))
    duration = max(hosts[-1], parts[-1]) - min(hosts[0], parts[0])
    return bool(
        misfit < _PART_MISFIT * (part**2).sum() + noise
        and heights[own > _MISSING * own.max()].max() > 1 - _FULL_HEIGHT
        and len(parts) < _RARE_BLEND * len(hosts)
        and not fire_freely(hosts, parts, duration)
    )


def _follow_in_bursts(large: np.ndarray, small: np.ndarray) -> bool:
    """Whether the small spikes come soon after large ones, rather than soon before."""
    padded = np.concatenate([[-np.inf], large, [np.inf]])
    after = np.searchsorted(padded, small)
    since, until = small - padded[after - 1], padded[after] - small
    follow, lead = (since < _BURST_MS).sum(), (until < _BURST_MS).sum()
    return bool(
        follow > len(small) / 2 and follow - lead > max(3 * (follow + lead) ** 0.5, follow / 3)
    )


def _take_turns(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether each group has its own epochs, as when the gain changes."""
    times = np.concatenate([first, second])
    order = np.argsort(times)
    times, labels = times[order], order >= len(first)
    later = np.searchsorted(times, times + _EPOCH_MS)
    usable = later < len(times)
    changes = (labels[usable] != labels[later[usable]]).sum()
    by_chance = 2 * labels.mean() * (1 - labels.mean()) * usable.sum()
    return bool(changes < 0.6 * by_chance and by_chance - changes > 2.5 * by_chance**0.5)
