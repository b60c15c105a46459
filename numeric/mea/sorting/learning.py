"""Learning the patterns on a sample of the peaks, and applying them to all."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from graphs.runtime.progress import Progress
from numeric.mea.sorting.assignment import Background, assign, without_repeats
from numeric.mea.sorting.discovery import discover
from numeric.mea.sorting.echoes import without_echoes
from numeric.mea.sorting.merging import Train, merged
from numeric.mea.sorting.patterns import Pattern, fit_pattern
from numeric.mea.sorting.peaks import Peaks
from numeric.mea.sorting.settings import Matching
from numeric.mea.sorting.splitting import parts

_SAMPLE_PEAKS = 5000  # for each electrode that has any, on average
_SAMPLE_STRETCHES = 50
_ROUNDS = 3
_SETTLED = 0.02  # a pattern whose spikes change by less is not fitted again
_BLOCK_PEAKS = 200_000
_BLOCK_MARGIN_MS = 25.0


def learn(
    peaks: Peaks, near: list[np.ndarray], settings: Matching, progress: Progress
) -> tuple[list[Pattern], Background]:
    """Discover patterns; then, in turns, let them compete for the peaks and fit them anew."""
    sample = _sample(peaks)
    patterns = discover(sample, near, settings, progress)
    background = Background.of(sample, np.ones(len(sample), bool))
    fewest = settings.fewest_spikes(sample.duration)

    def refitted(trains: Iterable[Train], always: bool = False) -> list[Train]:
        fits = (
            fit_pattern(
                sample, times, near[pattern.electrodes[0]], settings, free, pattern.electrodes
            )
            if always or abs(len(times) - pattern.spikes) > _SETTLED * pattern.spikes
            else (pattern, times)
            for pattern, times in trains
            if len(times) >= fewest
        )
        return [fit for fit in fits if fit]

    for turn in range(_ROUNDS):
        progress("refining patterns", turn / _ROUNDS)
        spikes, owners = assign(sample, patterns, background)
        background = Background.of(sample, owners >= 0)
        # What a pattern of weak contacts holds is noise, or a faint contact of some unit.
        free = np.array([pattern.weak.all() for pattern in patterns] + [True])[owners]
        trains = refitted(zip(patterns, spikes, strict=True), always=turn == 0)
        for _ in range(2):
            trains = refitted((t[0], part) for t in trains for part in parts(sample, *t, settings))
        trains = refitted(merged(trains, sample.duration))
        patterns = [train[0] for train in without_echoes(trains, near, settings)]
    return patterns, background


def apply(
    peaks: Peaks, patterns: list[Pattern], background: Background, progress: Progress
) -> tuple[list[np.ndarray], np.ndarray]:
    """Each pattern's spikes, found a block of time at once, and how many peaks it explains."""
    blocks = len(peaks) // _BLOCK_PEAKS + 1
    edges = np.linspace(
        -_BLOCK_MARGIN_MS, peaks.times.max(initial=0) + _BLOCK_MARGIN_MS, blocks + 1
    )
    pieces, explained = [], np.zeros(len(patterns), int)
    for block, (start, stop) in enumerate(pairwise(edges)):
        progress("assigning spikes", block / blocks)
        some = peaks.between(start - _BLOCK_MARGIN_MS, stop + _BLOCK_MARGIN_MS)
        trains, owners = assign(some, patterns, background)
        pieces.append([times[(times >= start) & (times < stop)] for times in trains])
        counted = (owners >= 0) & (some.times >= start) & (some.times < stop)
        explained += np.bincount(owners[counted], minlength=len(patterns))
    return [without_repeats(np.concatenate(part)) for part in zip(*pieces, strict=True)], explained


def _sample(peaks: Peaks) -> Peaks:
    """Evenly spread stretches of time, if there are more peaks than learning needs."""
    share = _SAMPLE_PEAKS * np.count_nonzero(peaks.rates) / max(len(peaks), 1)
    if not 0 < share < 1:
        return peaks
    period = peaks.duration / _SAMPLE_STRETCHES
    chosen = np.flatnonzero(peaks.times % period < share * period)
    return peaks.subset(chosen, share * peaks.duration)
