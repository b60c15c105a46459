"""Splitting and merging units by the waveforms of their spikes."""

from dataclasses import dataclass, replace

import numpy as np

from numeric.mea.waveforms.footprints import USUAL_SPREAD, Footprint, delay, likeness, neighbours
from numeric.mea.waveforms.kinship import MOST_SHRINKING
from numeric.mea.waveforms.modes import (
    are_two_cells,
    flat_points,
    has_two_modes,
    least_variance,
    tamed,
)

_COMPONENTS, _TRIED, _FEWEST_IN_PART = 5, 3, 8
_MOST_SPREAD = 0.3
_LIKENESS = 0.8  # of footprints that are worth testing for a merge


@dataclass(frozen=True, eq=False)
class Cluster:
    """Some of a unit's spikes, at `times` in ms, with all other spikes taken out.

    `snippets` is spikes × `channels` × samples. The footprint may reach more channels. It
    `is_steady` if it has much the same spikes as when it was last found to be one cell, and
    `is_new` if its footprint has not been matched yet.
    """

    footprint: Footprint
    channels: np.ndarray
    snippets: np.ndarray
    times: np.ndarray
    is_steady: bool = False
    is_new: bool = True

    def part(self, chosen: np.ndarray) -> "Cluster":
        """Some of the spikes, with a footprint of their own."""
        rate = self.footprint.rate_hz * chosen.mean()
        snippets = self.snippets[chosen]
        mean, variance = snippets.mean(axis=0), snippets.var(axis=0) / len(snippets)
        rest = self.footprint.channels[~np.isin(self.footprint.channels, self.channels)]
        mean = np.concatenate([mean, self.footprint.on(rest)])
        variance = np.pad(variance, ((0, len(rest)), (0, 0)))
        footprint = Footprint.of(np.concatenate([self.channels, rest]), mean, variance, rate)
        return Cluster(footprint, self.channels, snippets, self.times[chosen])

    def settled(self) -> Footprint:
        """The footprint, with the spread of the sizes that noise does not account for."""
        shape = self.footprint.on(self.channels).ravel()
        energy = max(float(shape @ shape), 1e-9)
        sizes = self.snippets.reshape(len(self.times), -1) @ shape / energy
        variance = (np.ptp(np.quantile(sizes, [0.1, 0.9])) / 2.56) ** 2 - 1 / energy
        spread = np.clip(max(variance, 0) ** 0.5, USUAL_SPREAD / 2, _MOST_SPREAD)
        return replace(self.footprint, spread=float(spread), tested=not self.is_new)


def split(cluster: Cluster) -> list[Cluster]:
    """The cluster, cut in two again and again while the halves are two cells."""
    if len(cluster.times) < 2 * _FEWEST_IN_PART:
        return [cluster]
    points = flat_points(cluster.snippets)
    features = tamed(_features(points)).astype(float)
    least = least_variance(cluster.footprint.energy**0.5)
    for column in range(_TRIED + 1):
        along = _discriminant(features, column)
        second = _upper(along)
        if (
            _FEWEST_IN_PART <= second.sum() <= len(second) - _FEWEST_IN_PART
            and has_two_modes(along, second, least)
            and are_two_cells(points, cluster.times, second)
        ):
            return split(cluster.part(~second)) + split(cluster.part(second))
    return [cluster]


def _features(points: np.ndarray) -> np.ndarray:
    """The main ways in which shapes differ, and then the size."""
    mean = points.mean(axis=0)
    mean /= max(np.linalg.norm(mean), 1e-9)
    sizes = points @ mean
    rest = points - sizes[:, None] * mean
    lengths = np.linalg.norm(rest, axis=1)
    # A few badly fitted overlaps must not choose the axes.
    even = rest / np.maximum(lengths, np.sort(lengths)[len(rest) * 4 // 5] + 1e-9)[:, None]
    axes = np.random.default_rng(0).standard_normal((points.shape[1], _COMPONENTS + 3), np.float32)
    for _ in range(4):
        axes = np.linalg.qr(even.T @ (even @ axes))[0]
    axes = axes @ np.linalg.svd(even @ axes, full_matrices=False)[2][:_COMPONENTS].T
    shapes = rest @ axes
    return np.column_stack([shapes[:, :_TRIED], sizes - sizes.mean(), shapes[:, _TRIED:]])


def _discriminant(features: np.ndarray, column: int) -> np.ndarray:
    """One feature, turned by Fisher's discriminant to where it divides best."""
    centred = features - features.mean(axis=0)
    along = centred[:, column]
    inverse = np.linalg.inv(centred.T @ centred / len(centred) + 2 * np.eye(centred.shape[1]))
    for _ in range(3):
        axis = inverse @ (_upper(along) @ centred)
        along = centred @ axis / max(np.linalg.norm(axis), 1e-30)
    return along


def _upper(values: np.ndarray) -> np.ndarray:
    """Of values with mean 0, the upper of the two groups that leave the least variance."""
    ordered = np.sort(values)
    below = np.arange(1, len(ordered))
    between = np.cumsum(ordered)[:-1] ** 2 / (below * (len(ordered) - below))
    return values > ordered[between.argmax()]


def merged(clusters: list[Cluster]) -> list[Cluster]:
    """Join the clusters that are one cell, the most alike first."""
    alive = dict(enumerate(clusters))
    near = neighbours([cluster.footprint for cluster in clusters])
    energies = [cluster.footprint.energy for cluster in clusters]
    pairs = [
        (likeness(clusters[i].footprint, clusters[j].footprint)[0], i, j)
        for i in alive
        for j in near[i]
        if i < j and 1 / MOST_SHRINKING**2 < energies[i] / energies[j] < MOST_SHRINKING**2
    ]
    hosts = list(alive)
    for _, i, j in sorted((pair for pair in pairs if pair[0] > _LIKENESS), reverse=True):
        i, j = sorted((hosts[i], hosts[j]), key=lambda index: -len(alive[index].times))
        if i != j and (union := _joined(alive[i], alive[j])):
            alive[i] = union
            del alive[j]
            hosts = [i if host == j else host for host in hosts]
    return list(alive.values())


def _joined(host: Cluster, other: Cluster) -> Cluster | None:
    _, lag = likeness(host.footprint, other.footprint)
    channels, length = np.union1d(host.channels, other.channels), host.snippets.shape[2]
    random, parts = np.random.default_rng(0), []
    for cluster in (host, other):
        # On a channel that was not cut out, a spike is taken to be its footprint and noise.
        snippets = np.empty((len(cluster.times), len(channels), length), np.float32)
        known = np.isin(channels, cluster.channels)
        noise = random.standard_normal(snippets[:, ~known].shape, np.float32)
        snippets[:, ~known] = cluster.footprint.on(channels[~known]) + noise
        snippets[:, np.searchsorted(channels, cluster.channels)] = cluster.snippets
        parts.append(snippets)
    parts[1] = (parts[1].reshape(-1, length) @ delay(length, lag)).reshape(parts[1].shape)
    snippets, times = np.concatenate(parts), np.concatenate([host.times, other.times])
    second = np.arange(len(times)) >= len(host.times)
    if are_two_cells(flat_points(snippets), times, second):
        return None
    footprint = replace(host.footprint, rate_hz=host.footprint.rate_hz + other.footprint.rate_hz)
    return Cluster(footprint, channels, snippets, times).part(np.ones(len(times), bool))
