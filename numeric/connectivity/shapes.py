"""What a synapse may look like in a correlogram, and what all else may look like.

Lags are in the units of `Spikes.scale`, and amplitudes in standard deviations of a bin's count. A
*background* is a Gaussian process for all that is not the synapse: rates that rise and fall
together, common input, spikes that the sorter lost, and a synapse in the other direction.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from numeric.connectivity.spikes import LATENCIES

_ONSETS = (0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9, LATENCIES)
_DECAYS, _RISES = (0.01, 1.0, 3.0, 10.0), (0.5, 1.25, 2.5, 5.0)
_FINE_LAGS, _COARSE_BIN = 12.0, 2.0
_WAVES = (  # the length over which a shared rate changes, and its amplitude
    (25, 0.03), (25, 1), (10, 0.25), (10, 3), (4.5, 0.25), (4.5, 1.2), (4.5, 8), (2, 0.4), (2, 2.5),
    (0.5, 1.5), (0.5, 8),
)  # fmt: skip
_PEAK_WIDTHS = (1.5, 3, 6, 12)
_CORNERS = 6.0
_SHADOW = 1.01  # a sorter misses, or counts twice, spikes that are closer than this


@dataclass(frozen=True, eq=False)
class Shapes:
    """The bins far from lag 0 are merged, which leaves `merging.shape[1]` of them."""

    synapses: np.ndarray
    """A row of length 1 for each shape of a synapse, over the bins before merging."""
    onsets: np.ndarray
    usual: np.ndarray
    """How likely each shape is, before any data are seen."""
    merging: np.ndarray
    precisions: np.ndarray
    """A column for each background: the inverse of the covariance of it and the noise together,
    as the coefficients of its quadratic form in the order of `numpy.triu_indices`."""
    log_volumes: np.ndarray
    filters: np.ndarray
    """filters[m, :, s] estimates the amplitude of synapse s under the background m."""
    variances: np.ndarray
    """The variances of those estimates."""


def shapes_for(lags: np.ndarray) -> Shapes:
    """For a correlogram with these bins."""
    synapses, onsets = _synapses(lags)
    merging = _merging(lags)
    covariances = np.array([merging.T @ each @ merging for each in _backgrounds(lags, synapses)])
    precisions = np.linalg.inv(covariances)
    merged = (synapses @ merging).T
    filters = precisions @ merged
    variances = 1 / (filters * merged).sum(axis=1)
    usual = np.exp(-onsets / 4)
    first, second = np.triu_indices(len(merged))
    forms = (precisions[:, first, second] * np.where(first == second, 1, 2)).T
    return Shapes(
        synapses, onsets, usual / usual.sum(), merging, forms,
        np.linalg.slogdet(covariances)[1], filters * variances[:, None], variances,
    )  # fmt: skip


def _synapses(lags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Jumps that decay, and alpha functions, from each onset on."""
    width, rows, onsets = lags[1] - lags[0], [], []
    for onset in np.unique(np.maximum(np.rint(np.array(_ONSETS) / width), 1)) * width:
        begun, age = lags > onset - width / 2, np.maximum(lags - onset, 0)
        rows += [begun * np.exp(-age / decay) for decay in _DECAYS]
        rows += [begun * (age + width / 4) * np.exp(-age / rise) for rise in _RISES]
        onsets += [onset] * len(_DECAYS + _RISES)
    return np.array(rows) / np.linalg.norm(rows, axis=1)[:, None], np.array(onsets)


def _merging(lags: np.ndarray) -> np.ndarray:
    """Its columns are orthonormal, so the noise keeps the variance 1."""
    coarse = 1000 + np.ceil((np.abs(lags) - _FINE_LAGS) / _COARSE_BIN - 1e-6)
    keys = np.where(np.abs(lags) <= _FINE_LAGS + 1e-6, lags, np.sign(lags) * coarse)
    members = keys[:, None] == np.unique(keys)
    return members / np.sqrt(members.sum(axis=0))


def _backgrounds(lags: np.ndarray, synapses: np.ndarray) -> list[np.ndarray]:
    def wave(length: float) -> np.ndarray:
        return np.exp(-0.5 * ((lags[:, None] - lags) / length) ** 2)

    def mixture(curves: np.ndarray) -> np.ndarray:
        return curves.T @ curves / len(curves)

    sizes = np.abs(lags) / np.array(_PEAK_WIDTHS)[:, None]
    peak = mixture(np.vstack([np.exp(-sizes), np.exp(-(sizes**2) / 2)]))
    shadow = mixture(np.array([np.abs(lags) < reach for reach in (0.6, _SHADOW)], float))
    always = np.eye(len(lags)) + 100 + np.diag(100.0 * (lags == 0))

    def corners(places: np.ndarray) -> np.ndarray:
        apart = np.abs(places[:, None] - places) / _CORNERS
        return (1 + apart) * np.exp(-apart)

    # Neurons that start and stop together have a symmetric correlogram, which may have corners.
    # If one is a little ahead of the other, its centre is lopsided.
    together, near = peak + corners(np.abs(lags)) / 8, np.exp(-np.abs(lags) / (2 * _CORNERS))
    shifted = mixture(np.exp(-np.abs(lags - np.arange(-5, 6)[:, None]) / _CORNERS))
    lopsided = together + shifted + corners(lags) * np.outer(near, near) / 4
    centres = [0 * peak, peak, 50 * shadow, 50 * shadow + 16 * together]
    centres += [variance * kind for variance in (10, 150, 3000) for kind in (together, lopsided)]
    reverses = [0 * peak, 400 * mixture(synapses[:, ::-1])]
    waves = [amplitude**2 * wave(length) for length, amplitude in _WAVES]
    return [always + sum(parts) for parts in itertools.product(waves, centres, reverses)]
