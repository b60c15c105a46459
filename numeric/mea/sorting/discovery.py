"""Finding patterns: a recurring delay between two electrodes is grown into a unit (§2.4).

As in the source's greedy cliques, a seed is narrowed to the spikes that agree on more and more
electrodes. The peaks of each unit are then set aside, which uncovers the rarer units.
"""

from dataclasses import replace

import numpy as np

from graphs.runtime.progress import Progress
from numeric.mea.sorting.coincidences import commonest_delays, surprise
from numeric.mea.sorting.patterns import (
    RELIABLE,
    Pattern,
    expected_jitter,
    fit_pattern,
    misfit_gate,
    resembling,
    sight,
)
from numeric.mea.sorting.peaks import Peaks, compressed
from numeric.mea.sorting.settings import Matching

_HEIGHTS = (40.0, 12.0, 0.0)  # in σ: tall peaks go first, and take their faint company along
_SCREEN_SURPRISE, _SEED_SURPRISE = 9.0, 16.0
_CENTRES = 32
_FAILURES, _STEPS = 2, 6
_CONTROL_SHIFTS_MS = np.array([-7.0, -5.0, -3.0, 3.0, 5.0, 7.0])
_BURST_EDGES = 1.3  # some of the shifted times fall outside a short burst


def discover(
    peaks: Peaks, near: list[np.ndarray], settings: Matching, progress: Progress
) -> list[Pattern]:
    """Patterns on several electrodes, then those that the remaining peaks show on one."""
    search = _Search(peaks, near, settings)
    heights = _HEIGHTS if peaks.measured else (0.0,)
    for stage, height in enumerate(heights):
        for electrode in range(peaks.electrode_count):
            search.pairs_from(electrode, height)
            progress("finding patterns", (stage + electrode / len(near)) / len(heights))
    for electrode in range(peaks.electrode_count):
        search.singles_on(electrode)
    return search.patterns


def _densest(points: np.ndarray) -> np.ndarray:
    """Which points belong to the fullest cluster of unit variance, found by mean shift."""
    dimensions = points.shape[1]
    centres = points[:: -(-len(points) // _CENTRES)]
    lengths = np.einsum("ij,ij->i", points, points)
    for radius in (2 * dimensions, dimensions + 1, dimensions + 1):
        distances = lengths - 2 * centres @ points.T + (centres**2).sum(axis=1, keepdims=True)
        inside = (distances <= radius).astype(float)
        counts = inside.sum(axis=1)
        centres = inside @ points / np.maximum(counts, 1)[:, None]
    return distances[counts.argmax()] <= 0.8 * misfit_gate(dimensions)


class _Search:
    def __init__(self, peaks: Peaks, near: list[np.ndarray], settings: Matching) -> None:
        self.peaks, self.near, self.settings = peaks, near, settings
        self.free = np.ones(len(peaks), bool)
        self.fewest = settings.fewest_spikes(peaks.duration)
        self.gate = misfit_gate(1 + len(peaks.features))
        self.patterns: list[Pattern] = []

    def pairs_from(self, electrode: int, height: float) -> None:
        """Try the delays from one electrode's free peaks to its neighbours, commonest first."""
        peaks, own = self.peaks, self._free_on(electrode)
        if height:
            own = own[peaks.features[0, own] >= compressed(height)]
        near = self.near[electrode]
        others = near[near != electrode]
        if len(own) < self.fewest:
            return
        found, lags = peaks.nearest(others, peaks.times[own])
        valid = np.abs(lags) <= self.settings.max_delay_ms
        failures = np.zeros(len(others), int)
        while len(others):
            valid &= self.free[own] & self.free[found]
            centres, counts, odds = commonest_delays(
                lags, valid, peaks.rates[others], self.settings
            )
            hopeful = (counts >= self.fewest) & (odds > _SCREEN_SURPRISE) & (failures < _FAILURES)
            if not hopeful.any():
                return
            others, found, lags, valid = (
                others[hopeful],
                found[hopeful],
                lags[hopeful],
                valid[hopeful],
            )
            failures, row = failures[hopeful], counts[hopeful].argmax()
            offsets = lags[row] - centres[hopeful][row]
            pairs = np.flatnonzero(valid[row] & (np.abs(offsets) <= 2 * self.settings.tolerance_ms))
            pairs = pairs[self._cluster(own[pairs], found[row, pairs], offsets[pairs])]
            seed = own[pairs]
            grown = self._beyond_chance(seed, found[row, pairs]) and self._grow(seed, near)
            failures[row] += not grown
            if not grown or self.free[seed].all():
                valid[row, pairs] = False

    def singles_on(self, electrode: int) -> None:
        """Try the clusters among one electrode's free peaks. Without features there is one."""
        peaks, own, failures = self.peaks, self._free_on(electrode), 0
        if not peaks.measured:
            if len(own) >= 2 * self.fewest:
                self._grow(own, np.array([electrode]))
            return
        own = own[peaks.features[0, own] > peaks.threshold + 1]
        while len(own) >= self.fewest and failures < _FAILURES:
            members = _densest(peaks.features[:, own].T.astype(float))
            enough = members.sum() >= self.fewest
            failures += not (enough and self._grow(own[members], np.array([electrode])))
            own = own[~members & self.free[own]]

    def _free_on(self, electrode: int) -> np.ndarray:
        own = self.peaks.on(electrode)
        return own[self.free[own]]

    def _cluster(self, first: np.ndarray, second: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """Which pairs of peaks agree in their delay and their features."""
        features = self.peaks.features[:, [first, second]]
        jitter = 1.3 * np.hypot(*expected_jitter(self.peaks, features, self.settings))
        return _densest(np.vstack([offsets / jitter.mean(), *features]).T)

    def _beyond_chance(self, first: np.ndarray, second: np.ndarray) -> bool:
        """The control against bursts: the same delay must be rare a few ms earlier and later."""
        if len(first) < self.fewest:
            return False
        times, electrode = self.peaks.times, self.peaks.electrodes[second[:1]]
        shifted = (times[second] + _CONTROL_SHIFTS_MS[:, None]).ravel()
        reach = 10 * self.settings.tolerance_ms
        hits = (np.abs(self.peaks.nearest(electrode, shifted)[1]) < reach).mean()
        local_rate = -_BURST_EDGES * np.log1p(-min(hits, 0.99)) / (2 * reach)
        width = max(np.ptp(times[second] - times[first]), 2 * self.settings.tolerance_ms)
        share = width * max(local_rate, self.peaks.rates[electrode[0]])
        rivals = self._free_on(self.peaks.electrodes[first[0]])
        errors = self.peaks.features[:, rivals].T - self.peaks.features[:, first].mean(axis=1)
        alike = ((errors**2).sum(axis=1) <= self.gate).sum()
        return bool(surprise(len(first), share * alike) > _SEED_SURPRISE)

    def _grow(self, seed: np.ndarray, near: np.ndarray) -> bool:
        """Make a pattern of a seed, and set its peaks aside."""
        times, steps = self.peaks.times[seed], 0
        while fitted := fit_pattern(self.peaks, times, near, self.settings, self.free):
            pattern, times = fitted
            steps += 1
            if len(near) > 1:
                near = self.near[pattern.electrodes[0]]
            if steps < _STEPS - 1 and len(fewer := self._narrowed(pattern, times)) >= self.fewest:
                times = fewer
                continue
            before = len(times)
            times, taken = self._gathered(pattern)
            if len(times) < self.fewest:
                break
            if len(times) < 1.15 * before or steps == _STEPS:
                self.free[taken] = False
                self.patterns.append(replace(pattern, spikes=len(times)))
                return True
        return False

    def _narrowed(self, pattern: Pattern, times: np.ndarray) -> np.ndarray:
        """The spikes that the first suspect contact sees; none if there is no such contact."""
        for contact in pattern.suspects()[:1]:
            seen = sight(self.peaks, pattern, times, pattern.jitters[:, None])
            return times[seen.misfit[contact] <= self.gate]
        return times[:0]

    def _gathered(self, pattern: Pattern) -> tuple[np.ndarray, np.ndarray]:
        """The spikes that show a pattern cleanly, and their peaks."""
        anchors = resembling(self.peaks, pattern, 0, self.gate)
        times = self.peaks.times[anchors[self.free[anchors]]]
        seen = sight(self.peaks, pattern, times, 1.2 * pattern.jitters[:, None])
        fitting = self.free[seen.peaks] & (seen.misfit <= self.gate)
        reliable = ~pattern.weak & (pattern.presence >= RELIABLE)
        clean = fitting[reliable].sum(axis=0) >= RELIABLE * reliable.sum()
        clean &= fitting.sum(axis=0) >= min(2, len(fitting))
        return times[clean], seen.peaks[:, clean][seen.misfit[:, clean] <= 2 * self.gate]
