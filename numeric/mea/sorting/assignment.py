"""Sharing the peaks out among the patterns: the source's steps 3 and 4, by likelihood.

Each peak that could start a spike of a pattern is a bid, scored by the log odds that the pattern
rather than chance made the peaks around it. The best bids win their peaks. A contact may be
missing, and it costs little if another peak is in its way, so partly seen spikes still count.
"""

import math
from dataclasses import dataclass

import numpy as np

from numeric.mea.sorting.patterns import Pattern, resembling, sight
from numeric.mea.sorting.peaks import Peaks

_TRIGGERS = 4
_TRIGGER_MISFIT = 30.0
_FREEDOM = 5  # of Student's t: overlapping spikes give heavy tails
_HIDDEN_MS, _SHADOW_MS, _HIDDEN_CHANCE = 0.35, 1.2, 0.5
_SHARING_COST = 1.0
SAME_SPIKE_MS = 0.4
_HEIGHT_BIN, _HEIGHT_BINS, _SHAPE_RANGE = 2.0, 64, 8.0
_EXPLAINED_WEIGHT = 0.1


@dataclass(frozen=True, eq=False)
class Background:
    """The log density of peaks that belong to no unit, by electrode and bin of height."""

    table: np.ndarray
    duration: float

    @classmethod
    def of(cls, peaks: Peaks, explained: np.ndarray) -> "Background":
        bins = _HEIGHT_BINS if peaks.measured else 1
        weights = np.where(explained, _EXPLAINED_WEIGHT, 1)
        cells = peaks.electrodes * bins + _height_bins(peaks)
        counts = np.bincount(cells, weights, peaks.electrode_count * bins).reshape(-1, bins)
        counts += 0.5 + 0.02 * counts.sum(axis=1, keepdims=True)
        volume = _HEIGHT_BIN * _SHAPE_RANGE**2 if peaks.measured else 1
        return cls(np.log(counts / (peaks.duration * volume)), peaks.duration)


def _height_bins(peaks: Peaks) -> np.ndarray | int:
    if not peaks.measured:
        return 0
    bins = (peaks.features[0] - peaks.threshold) / _HEIGHT_BIN
    return np.clip(bins, 0, _HEIGHT_BINS - 1).astype(int)


def assign(
    peaks: Peaks, patterns: list[Pattern], background: Background
) -> tuple[list[np.ndarray], np.ndarray]:
    """The spike times of each pattern, and the pattern that explains each peak, or −1."""
    owners = np.full(len(peaks), -1)
    if not patterns or not len(peaks):
        return [np.empty(0) for _ in patterns], owners
    chance = background.table[peaks.electrodes, _height_bins(peaks)]
    bids = [_bids(peaks, pattern, chance, background.duration) for pattern in patterns]
    times, scores, sizes, claimed, gains = map(np.concatenate, zip(*bids, strict=True))
    winners = _auction(scores, np.repeat(np.arange(len(times)), sizes), claimed, gains, len(peaks))
    ends, taken = np.cumsum([len(bid[0]) for bid in bids]), winners >= 0
    owners[taken] = np.searchsorted(ends, winners[taken], "right")
    won = np.unique(winners[taken])
    trains = np.split(times[won], np.searchsorted(won, ends[:-1]))
    return [without_repeats(train) for train in trains], owners


def without_repeats(times: np.ndarray) -> np.ndarray:
    """Sorted times, with a spike that was found twice counted once."""
    times = np.sort(times)
    return times[np.diff(times, prepend=-np.inf) > SAME_SPIKE_MS]


def _bids(
    peaks: Peaks, pattern: Pattern, chance: np.ndarray, duration: float
) -> tuple[np.ndarray, ...]:
    """Times, scores and numbers of claims; then each claim's peak, and its part of the score."""
    contacts = np.flatnonzero(~pattern.traces)[:_TRIGGERS]
    starters = [resembling(peaks, pattern, contact, _TRIGGER_MISFIT) for contact in contacts]
    trigger = np.repeat(contacts, [len(part) for part in starters])
    times = peaks.times[np.concatenate(starters)] - pattern.delays[trigger]
    if len(contacts) > 1:  # where two contacts start the same spike, the stronger speaks for both
        order = np.argsort(times)
        times, trigger = times[order], trigger[order]
        same, keep = np.diff(times) < 2 * pattern.jitters[contacts].max(), np.ones(len(times), bool)
        keep[1:] = ~(same & (trigger[1:] > trigger[:-1]))
        keep[:-1] &= ~(same & (trigger[1:] < trigger[:-1]))
        times, trigger = times[keep], trigger[keep]
    is_trigger = np.arange(len(pattern.electrodes))[:, None] == trigger
    jitters = np.hypot(pattern.jitters[:, None], pattern.jitters[trigger])
    seen = sight(peaks, pattern, times, jitters)

    root = math.sqrt(2 * math.pi)
    # A pattern fitted to the spikes that showed a weak contact must not come to insist on it.
    presence = np.minimum(pattern.presence, 0.15 + pattern.visibility)
    height = np.log(presence) - np.log(root * pattern.spreads).sum(axis=1)
    tail = (_FREEDOM + 1 + pattern.means.shape[1]) / 2 * np.log1p(seen.misfit / _FREEDOM)
    timing = np.where(is_trigger, 0, np.log(root * jitters))
    present = height[:, None] - timing - tail - chance[seen.peaks]
    hidden = np.abs(seen.lags) < _HIDDEN_MS
    close = hidden.copy()
    if peaks.measured:
        taller = peaks.features[0].take(seen.peaks) > 1.5 * pattern.means[:, :1]
        hidden |= taller & (np.abs(seen.lags) < _SHADOW_MS)
    absent = np.log(np.maximum(1 - presence[:, None], _HIDDEN_CHANCE * hidden))
    claims = is_trigger | (close & (present > absent))
    scores = math.log(pattern.spikes / duration) + np.where(claims, present, absent).sum(axis=0)
    gains = np.where(is_trigger, np.inf, present - absent)  # a bid falls with its trigger
    good = scores > 0
    claims = claims.T[good]
    return (
        times[good],
        scores[good],
        claims.sum(axis=1),
        *(a.T[good][claims] for a in (seen.peaks, gains)),
    )


def _auction(
    scores: np.ndarray, bids: np.ndarray, peaks: np.ndarray, gains: np.ndarray, count: int
) -> np.ndarray:
    """The bid that wins each of `count` peaks, or −1.

    In each round, those win that are the best on all their peaks. The rest go on without the peaks
    that they have lost.
    """
    winners, best = np.full(count, -1), np.empty(count, int)
    while len(bids):
        ranks = np.empty(len(bids), int)
        ranks[np.argsort(-scores[bids], kind="stable")] = np.arange(len(bids))
        best[peaks] = len(bids)
        np.minimum.at(best, peaks, ranks)
        beaten = np.zeros(len(scores), bool)
        beaten[bids[best[peaks] < ranks]] = True
        winning = ~beaten[bids]
        winners[peaks[winning]] = bids[winning]
        taken = winners[peaks] >= 0
        lost = taken & ~winning
        np.subtract.at(scores, bids[lost], gains[lost] + _SHARING_COST)
        alive = ~taken & (scores[bids] > 0)
        bids, peaks, gains = bids[alive], peaks[alive], gains[alive]
    return winners
