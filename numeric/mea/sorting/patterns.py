"""A unit's delay pattern: the source's characteristic, with a spread on every number."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from numeric.mea.sorting.coincidences import commonest_delays
from numeric.mea.sorting.peaks import Peaks, expanded
from numeric.mea.sorting.settings import Matching

_MOST_SPIKES = 250  # more would not improve a fit
_LEAST_PRESENCE, _MOST_PRESENCE = 0.15, 0.98
_CONTACT_SURPRISE = 13.0
_WEAK, _TRACE = 0.9, 0.22
# If a threshold lets a share of a Gaussian pass, the mean of that share is so many σ above it.
_MEAN_EXCESS = (0.37, 0.53, 0.64, 0.80, 1.01, 1.29, 1.64, 2.06, 3.0)
_SHARE_PASSED = (0.02, 0.16, 0.31, 0.50, 0.69, 0.84, 0.93, 0.98, 1.0)

RELIABLE = 0.75
"""A contact that sees fewer of the spikes than this, of those it could, may be another cell's."""


def misfit_gate(dimensions: int) -> float:
    """A χ² that few true members exceed."""
    return dimensions + 4 * (2 * dimensions) ** 0.5 + 2


@dataclass(frozen=True, eq=False)
class Pattern:
    """One entry for each contact, the strongest first. Delays are counted from that one.

    `presence` is the share of the spikes that a contact sees, and `visibility` the share that the
    threshold lets pass at its height. `means` and `spreads` are those of the features.
    """

    electrodes: np.ndarray
    delays: np.ndarray
    jitters: np.ndarray
    means: np.ndarray
    spreads: np.ndarray
    presence: np.ndarray
    visibility: np.ndarray
    spikes: int

    @property
    def measured(self) -> bool:
        """Whether there are features."""
        return bool(self.means.shape[1])

    @cached_property
    def heights(self) -> np.ndarray:
        """In σ; all 1 if there are no features."""
        return expanded(self.means[:, 0]) if self.measured else np.ones(len(self.means))

    @cached_property
    def weak(self) -> np.ndarray:
        """Which contacts are often hidden by noise, or are traces."""
        return (self.visibility < _WEAK) | self.traces

    @property
    def energies(self) -> np.ndarray:
        """What each contact adds to the mean squared height."""
        return self.presence * self.heights**2

    @property
    def gate(self) -> float:
        """The largest misfit of a clean peak."""
        return misfit_gate(1 + self.means.shape[1])

    def extended(self, other: "Pattern", shift: float) -> "Pattern":
        """With the contacts that only `other` has, whose spikes are `shift` before these."""
        new = ~np.isin(other.electrodes, self.electrodes)
        moved = replace(other, delays=other.delays - shift)
        arrays = [field.name for field in fields(self) if field.name != "spikes"]
        joined = {a: np.concatenate([getattr(self, a), getattr(moved, a)[new]]) for a in arrays}
        return Pattern(**joined, spikes=self.spikes)

    def suspects(self) -> np.ndarray:
        """The contacts that miss more spikes than they should, those nearest to half first."""
        lacking = (self.presence < RELIABLE * self.visibility) & (self.visibility > 0.7)
        order = np.argsort(np.abs(self.presence - 0.55), kind="stable")
        return order[(lacking & ~self.traces)[order]]

    @cached_property
    def main_electrodes(self) -> frozenset[int]:
        """The contacts that are no traces."""
        return frozenset(self.electrodes[~self.traces].tolist())

    @cached_property
    def traces(self) -> np.ndarray:
        """Which contacts are so faint beside the strongest that little should hang on them."""
        return self.heights < _TRACE * self.heights[0]


@dataclass(frozen=True, eq=False)
class Sighting:
    """Contacts × spikes: the nearest peak, how late it is, and its χ² under the pattern."""

    peaks: np.ndarray
    lags: np.ndarray
    misfit: np.ndarray


def expected_jitter(peaks: Peaks, features: np.ndarray, settings: Matching) -> np.ndarray:
    """The least standard deviation of the time of a peak with these features."""
    if not peaks.measured:
        return np.full(features.shape[1:], settings.tolerance_ms / 4)
    return settings.tolerance_ms * np.hypot(0.08, 1.6 / expanded(features[0]))


def fit_pattern(
    peaks: Peaks,
    times: np.ndarray,
    near: np.ndarray,
    settings: Matching,
    free: np.ndarray,
    known: Sequence[int] | np.ndarray = (),
) -> tuple[Pattern, np.ndarray] | None:
    """The pattern of the peaks around some spikes, and the spikes' times on its clock.

    Of the electrodes `near`, only the `known` contacts may offer peaks that are not `free`.
    """
    sample = times[:: -(-len(times) // _MOST_SPIKES)]
    found, lags = peaks.nearest(near, sample)
    valid = np.abs(lags) <= settings.max_delay_ms
    valid &= free[found] | (near[:, None] == np.asarray(known)).any(axis=1, keepdims=True)
    centres, counts, surprises = commonest_delays(lags, valid, peaks.rates[near], settings)
    rows = np.flatnonzero(
        (counts >= _LEAST_PRESENCE * len(sample)) & (surprises > _CONTACT_SURPRISE)
    )
    if not len(rows):
        return None
    lags = lags[rows]
    seen = valid[rows] & (np.abs(lags - centres[rows, None]) <= 2 * settings.tolerance_ms)
    features = peaks.features.take(found[rows], axis=1)
    means, spreads = (array.T for array in _centre_and_spread(features, seen, np.ones(1)))
    delays, jitters = _centre_and_spread(lags, seen, expected_jitter(peaks, means.T, settings))
    presence = np.minimum(seen.mean(axis=1), _MOST_PRESENCE)
    strength, visibility = presence, np.ones(len(rows))
    if peaks.measured:
        strength = presence * means[:, 0]
        visibility = np.interp(means[:, 0] - peaks.threshold, _MEAN_EXCESS, _SHARE_PASSED)
    order = np.argsort(-strength, kind="stable")
    shift = delays[order[0]]
    arrays = (near[rows], delays - shift, jitters, means, spreads, presence, visibility)
    values: list[Any] = [*(array[order] for array in arrays), len(times)]
    return Pattern(*values), times + shift


def sight(peaks: Peaks, pattern: Pattern, times: np.ndarray, jitters: np.ndarray) -> Sighting:
    """Lay a pattern over the peaks at each of some times. `jitters` is contacts × (1 or spikes)."""
    found, lags = peaks.nearest(pattern.electrodes, times + pattern.delays[:, None])
    errors = (peaks.features.take(found, axis=1) - pattern.means.T[..., None]) / pattern.spreads.T[
        ..., None
    ]
    return Sighting(found, lags, (lags / jitters) ** 2 + (errors * errors).sum(axis=0))


def resembling(peaks: Peaks, pattern: Pattern, contact: int, most: float) -> np.ndarray:
    """The peaks on a contact whose features have a χ² of at most `most`."""
    first, last = peaks.starts[pattern.electrodes[contact] :][:2]
    errors = peaks.features[:, first:last] - pattern.means[contact, :, None]
    return first + (pattern.spreads[contact] ** -2 @ (errors * errors) <= most).nonzero()[0]


def _centre_and_spread(
    values: np.ndarray, chosen: np.ndarray, least: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Mean and standard deviation along the last axis, without the outliers that overlaps make."""
    errors = np.abs(values - _median(values, chosen))
    inside = chosen & (errors <= 3 * np.maximum(1.48 * _median(errors, chosen), least[..., None]))
    weights = inside / inside.sum(axis=-1, keepdims=True)
    mean = np.vecdot(values, weights)
    variance = np.vecdot((values - mean[..., None]) ** 2, weights)
    return mean, np.maximum(np.sqrt(variance), least)


def _median(values: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    ordered = np.sort(np.where(chosen, values, np.inf), axis=-1)
    return ordered[..., np.arange(len(chosen)), chosen.sum(axis=-1) // 2, None]
