"""A unit's footprint: its mean whitened waveform on the channels that it reaches."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from numeric.mea.waveforms.fitting import PHASES, Bank

USUAL_SPREAD = 0.1
_TAPS, _RIVALS = 16, 16
_SINC_REACH = 6
_SIGNIFICANT, _SMOOTHED = 2.0, 7  # times the variance of a mean; over so many samples
_LEAST_ROW = 1.0  # a channel with less energy tells nothing
_COST, _USUAL_RATE_HZ = 20.0, 5.0  # a spike must stand √20 σ above the noise


@dataclass(frozen=True, eq=False)
class Footprint:
    """`values` is `channels` × samples, the strongest first. Sizes vary by the share `spread`.

    It is `tested` if the spikes that it matched, at `rate_hz`, could not be split or merged.
    """

    channels: np.ndarray
    values: np.ndarray
    rate_hz: float
    spread: float = USUAL_SPREAD
    tested: bool = False

    @classmethod
    def of(
        cls, channels: np.ndarray, mean: np.ndarray, variance: np.ndarray, rate_hz: float
    ) -> "Footprint":
        """From a mean and its `variance`. What is no larger than its own error fades to 0."""
        doubt = _SIGNIFICANT * _smoothed(np.broadcast_to(variance, mean.shape))
        values = mean * np.maximum(0, 1 - (doubt / np.maximum(_smoothed(mean**2), 1e-9)) ** 2)
        energies = (values**2).sum(axis=1)
        order = np.argsort(-energies, kind="stable")
        order = order[: max(1, (energies > _LEAST_ROW + 3 * doubt.max(axis=1)).sum())]
        return cls(channels[order], values[order].astype(np.float32), rate_hz)

    @cached_property
    def energy(self) -> float:
        """The square of how many σ it stands above the noise."""
        return float((self.values**2).sum())

    @cached_property
    def main_channels(self) -> list[int]:
        """Those with a good share of the energy."""
        energies = (self.values**2).sum(axis=1)
        return self.channels[energies >= 0.1 * energies.max()].tolist()

    def on(self, channels: np.ndarray) -> np.ndarray:
        """The values on other channels."""
        values = np.zeros((len(channels), self.values.shape[1]), np.float32)
        theirs, mine = np.nonzero(channels[:, None] == self.channels)
        values[theirs] = self.values[mine]
        return values

    def centred(self, sample: int) -> "Footprint":
        """Moved so that the peak of its strongest channel is at `sample`."""
        lag = sample - int(self.values[0].argmax())
        return replace(self, values=self.values @ delay(self.values.shape[1], lag)) if lag else self


def delay(length: int, samples: float) -> np.ndarray:
    """The matrix that makes a row of values later, by windowed sinc interpolation."""
    offsets = np.arange(1 - length, length) - samples
    taps = np.sinc(offsets) * np.sinc(offsets / _SINC_REACH) * (np.abs(offsets) < _SINC_REACH)
    return taps.astype(np.float32)[np.arange(length) - np.arange(length)[:, None] + length - 1]


def likeness(host: Footprint, other: Footprint) -> tuple[float, float]:
    """The greatest cosine between two footprints, and the delay of `other` that gives it."""
    length = host.values.shape[1]
    lags = np.arange(length)[:, None] - np.arange(length) + length - 1
    sums = np.bincount(lags.ravel(), (host.values.T @ other.on(host.channels)).ravel())
    best = int(sums[1:-1].argmax()) + 1
    before, top, after = sums[best - 1 : best + 2]
    offset = np.clip((after - before) / max(2 * (2 * top - before - after), 1e-9), -1, 1)
    return top / max(host.energy * other.energy, 1e-9) ** 0.5, best + offset - length + 1


def neighbours(footprints: Sequence[Footprint]) -> list[list[int]]:
    """For each footprint, those that share a main channel with it, itself included."""
    users = defaultdict(list)
    for index, footprint in enumerate(footprints):
        for channel in footprint.main_channels:
            users[channel].append(index)
    return [sorted({i for c in each.main_channels for i in users[c]}) for each in footprints]


def bank_of(footprints: Sequence[Footprint], live: np.ndarray) -> Bank:
    """Footprints laid out for the kernels, without the channels that are not `live`."""
    length, count = footprints[0].values.shape[1], len(footprints)
    channels = np.concatenate([each.channels for each in footprints]).astype(np.int64)
    values = np.concatenate([each.values for each in footprints]) * live[channels, None]
    starts = np.cumsum([0] + [len(each.channels) for each in footprints])
    shapes = np.stack([values @ delay(length, phase / PHASES) for phase in range(PHASES)], axis=1)
    energies = np.add.reduceat((values**2).sum(axis=1, dtype=float), starts[:-1])
    spreads = np.array([each.spread for each in footprints])
    rates = np.array([each.rate_hz for each in footprints])
    # Odds are for a unit's rate and for one size among those that noise lets us tell apart.
    costs = _COST - 2 * np.log(np.clip(rates / _USUAL_RATE_HZ, 0.02, 1))
    costs += np.log((1 + energies * spreads**2) / (1 + energies * USUAL_SPREAD**2))
    rows, lags = np.zeros((2, count, _TAPS), np.int64)
    rivals = np.full((count, _RIVALS), -1, np.int64)
    profiles = [np.linalg.norm(each.values, axis=1) / each.energy**0.5 for each in footprints]
    for unit, near in enumerate(neighbours(footprints)):
        own = np.abs(values[starts[unit] : starts[unit + 1]])
        largest = np.argsort(-own, axis=None, kind="stable")[:_TAPS]
        rows[unit], lags[unit] = np.divmod(largest + starts[unit] * length, length)
        profile = np.zeros(len(live))
        profile[footprints[unit].channels] = profiles[unit]
        near.sort(key=lambda other: -profile[footprints[other].channels] @ profiles[other])
        rivals[unit, : len(near)] = near[:_RIVALS]
    weights = values[rows, lags]
    norms = np.maximum(np.linalg.norm(weights, axis=1), 1e-9)
    triggers = np.maximum(3.0, 0.35 * norms).astype(float)
    taps = (channels[rows], lags, weights / norms[:, None])
    return Bank(starts, channels, shapes, energies + 1e-9, costs, spreads, *taps, triggers, rivals)


def _smoothed(values: np.ndarray) -> np.ndarray:
    padded = np.pad(values, ((0, 0), (_SMOOTHED // 2 + 1, _SMOOTHED // 2)))
    sums = np.cumsum(padded, axis=1, dtype=float)
    return (sums[:, _SMOOTHED:] - sums[:, :-_SMOOTHED]) / _SMOOTHED
