"""The source's peak detectors (§2.2.2, A.1)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from graphs.runtime.errors import InputError
from graphs.runtime.progress import Progress, silent
from numeric.arguments import finite, finite_array, one_of, positive, whole
from numeric.mea.convolution import Convolution
from numeric.mea.filters import binomial_kernel, doubled
from numeric.mea.recording import Recording, checked_rate

_DOUBLED_BELOW_HZ = 30_000
_DOUBLED_STRICTNESS = 1.25  # doubling correlates the noise, so more of it passes the filters
_CHUNK_VALUES = 2**19
_MAD_PER_SIGMA = 0.6745


@dataclass(frozen=True)
class Parameters:
    """The settings of the source's detector and delay graph, under its symbols.

    Attributes:
        b: Half the width of the binomial filter.
        d: The span over which the slope is taken.
        u: Half the width of the box filter that smooths the slope.
        eta_minus: A fall is steep below this many µV.
        eta_plus: A rise is steep above this many µV.
        epsilon: The greatest error of a peak's time.
        d_max: The greatest delay between two contacts.
        doubled: Whether the rate is doubled first. All times are in samples at that rate.

    Example:
        >>> Parameters.for_rate(20_000).doubled
        True
    """

    b: int
    d: int
    u: int
    eta_minus: float
    eta_plus: float
    epsilon: int
    d_max: int
    doubled: bool = False

    def __post_init__(self) -> None:
        for name, least in (("b", 0), ("d", 1), ("u", 0), ("epsilon", 0), ("d_max", 0)):
            if whole(getattr(self, name), name, least) > 1000:
                raise InputError(f"{name} must be at most 1000, not {getattr(self, name)}")
        if not finite(self.eta_minus, "eta_minus") < 0 < finite(self.eta_plus, "eta_plus"):
            raise InputError("eta_minus must be negative, and eta_plus positive")

    @classmethod
    def for_rate(cls, rate_hz: float, variant: str = "experiments") -> "Parameters":
        """Those of the source's ``experiments``, or of the examples in its ``text``.

        >>> Parameters.for_rate(40_000).b
        8
        """
        slow = checked_rate(rate_hz) < _DOUBLED_BELOW_HZ
        w, scale = round(rate_hz / 500) * (1 + slow), _DOUBLED_STRICTNESS if slow else 1
        d = w // 16
        if one_of(variant, "the variant", ("experiments", "text")) == "text":
            return cls(w // 20, d, w // 40, -15 * scale, 12 * scale, w // 20, w // 10, slow)
        thresholds = (-50 / 3 * scale, 50 / 4 * scale)
        return cls(w // 10, d, max(1, d // 6), *thresholds, max(1, w // 80), w // 10, slow)


def slope_peaks(
    recording: Recording, parameters: Parameters | None = None, *, progress: Progress = silent
) -> list[np.ndarray]:
    """Each electrode's troughs: where a steep fall is soon followed by a steep rise.

    Args:
        recording: The voltages. The default thresholds suit white noise of 10 µV.
        parameters: By default those of the source's experiments at the recording's rate.
        progress: Called with the stage and the share of it that is done.

    Returns:
        For each electrode, the samples of its troughs; at twice the rate if that was doubled.

    Example:
        >>> trough = -100 * np.exp(-0.5 * ((np.arange(200) - 80) / 3) ** 2)
        >>> slope_peaks(Recording.from_array(trough[:, None], 40_000, [[0, 0]]))
        [array([80])]
    """
    p = parameters or Parameters.for_rate(recording.rate_hz)
    smoothing = np.pad(binomial_kernel(p.b), p.d + p.u)
    steps = smoothing - np.roll(smoothing, p.d)
    slope = Convolution(np.convolve(steps, np.full(2 * p.u + 1, 1 / (2 * p.u + 1)), "same"))
    smooth = Convolution(smoothing)
    total = (recording.samples - 1) * (1 + p.doubled) + 1
    length = max(_CHUNK_VALUES // recording.electrodes, 8 * slope.margin)
    parts = []
    with threadpool_limits(1, "blas"):
        for start in range(0, total, length):
            progress("detecting peaks", start / total)
            stop = min(start + length + 2 * p.d, total)
            values = _stretch(recording, start - slope.margin, stop + slope.margin, p.doubled)
            found = _falls_and_rises(smooth(values), slope(values), p)
            parts.append(found[:, found[1] < length] + np.array([[0], [start], [start], [start]]))
    electrodes, falls, rises, troughs = np.concatenate(parts, axis=1)
    order = np.argsort(electrodes, kind="stable")
    groups = np.split(order, np.searchsorted(electrodes[order], np.arange(1, recording.electrodes)))
    return [troughs[group][_scanned(falls[group], rises[group])] for group in groups]


def _stretch(recording: Recording, start: int, stop: int, double: bool) -> np.ndarray:
    """Microvolts from `start` to `stop` at the working rate, with zeros outside the recording."""
    first = max(start // 2 - 2 if double else start, 0)
    values = recording.microvolts(first, stop // 2 + 3 if double else stop).astype(np.float32)
    if double:
        values, first = doubled(values), 2 * first
    values = values[max(start, 0) - first : stop - first]
    before = max(-start, 0)
    return np.pad(values, ((before, stop - start - before - len(values)), (0, 0)))


def _falls_and_rises(smooth: np.ndarray, slope: np.ndarray, p: Parameters) -> np.ndarray:
    """Rows: electrode, fall t, first rise v in its window, and the lowest sample on [t, v]."""
    falls, electrodes = np.divmod(np.flatnonzero(slope < p.eta_minus), slope.shape[1])
    ahead = np.arange(2 * p.d + 1)
    window = (np.minimum(falls[:, None] + ahead, len(slope) - 1), electrodes[:, None])
    rising = (slope[window] > p.eta_plus) & (ahead >= p.d // 2)
    rising &= falls[:, None] + ahead < len(slope)
    waits = rising.argmax(axis=1)
    lowest = np.where(ahead <= waits[:, None], smooth[window], np.inf).argmin(axis=1)
    return np.stack([electrodes, falls, falls + waits, falls + lowest])[:, rising.any(axis=1)]


def _scanned(falls: np.ndarray, rises: np.ndarray) -> list[int]:
    """The falls that a scan meets if it resumes after each rise."""
    following, met, index = np.searchsorted(falls, rises + 1).tolist(), [], 0
    while index < len(following):
        met.append(index)
        index = following[index]
    return met


def threshold_crossings(signal: Any, level: float) -> np.ndarray:
    """The samples at which a signal first falls below a level.

    Args:
        signal: One electrode's voltages.
        level: The threshold, in the same unit.

    Returns:
        Each sample that is below the level while the one before it is not.

    Raises:
        InputError: If a value is no finite number.

    Example:
        >>> threshold_crossings([0, -5, -6, 0, -5], -4).tolist()
        [1, 4]
    """
    below = finite_array(signal, "signal") < finite(level, "the level")
    return np.flatnonzero(below[1:] & ~below[:-1]) + 1


def energy_crossings(
    signal: Any, level: float | None = None, *, quiet: Any = None, factor: float = 12.0
) -> np.ndarray:
    """The samples at which Ψ(t) = r(t)² − r(t−1)·r(t+1) first rises above a level.

    Args:
        signal: One electrode's voltages r.
        level: The threshold for Ψ; by default `factor` times the robust σ of Ψ itself.
        quiet: A stretch without spikes. The level is then the source's four times its σ, which
            depends on the unit of voltage.
        factor: See `level`.

    Returns:
        The samples, in order.

    Raises:
        InputError: If both a level and a quiet stretch are given.

    Example:
        >>> energy_crossings([0, 0, 0, -5, 0, 0], level=10).tolist()
        [3]
    """
    values = finite_array(signal, "signal")
    energy = values[1:-1] ** 2 - values[:-2] * values[2:]
    if level is not None and quiet is not None:
        raise InputError("give a level or a quiet stretch, not both")
    if quiet is not None:
        if len(stretch := finite_array(quiet, "quiet")) < 2:
            raise InputError("the quiet stretch needs at least two samples")
        level = 4 * stretch.std(ddof=1)
    elif level is None:
        spread = np.median(np.abs(energy - np.median(energy))) if len(energy) else 0.0
        level = positive(factor, "the factor") * spread / _MAD_PER_SIGMA
    return threshold_crossings(-energy, -finite(level, "the level")) + 1
