"""Whether two groups of spikes are two cells."""

import numpy as np

from graphs.runtime.jit import kernel
from numeric.mea.waveforms.kinship import MOST_SHRINKING, has_shrunk

_APART, _FAR_APART = 2.5, 5.0  # in σ of the two modes
# Twice the log odds against one mode. The search has tried many cuts, so near modes need more.
_EVIDENCE, _EVIDENCE_IF_FAR = 22.0, 10.0
_NOISE_VARIANCE = 0.7  # whitened noise has 1, but an estimate of it may come out lower
_WAVERING = 0.03  # a cell's spikes differ by this share of their size, whatever the noise


def flat_points(snippets: np.ndarray) -> np.ndarray:
    """A row for each spike, without what a small error in its time has added."""
    slope = np.gradient(snippets.mean(axis=0), axis=1).ravel()
    slope /= max(np.linalg.norm(slope), 1e-9)
    points = snippets.reshape(len(snippets), -1)
    return points - (points @ slope)[:, None] * slope


def least_variance(size: float) -> float:
    """How much spikes of a size vary at least, along any one direction."""
    return _NOISE_VARIANCE + (_WAVERING * float(size)) ** 2


def are_two_cells(points: np.ndarray, times: np.ndarray, second: np.ndarray) -> bool:
    """Whether the `flat_points` that `second` marks are another cell's spikes than the rest.

    They are if the groups form two modes, unless one is the other grown smaller, within bursts
    or over time. `times` are in ms.
    """
    if min(second.sum(), (~second).sum()) < 2:
        return False
    plane = _sizes_and_shapes(points, second)
    centres = np.stack([np.median(plane[~second], axis=0), np.median(plane[second], axis=0)])
    errors = tamed(plane - centres[second.astype(int)])
    scatter = errors.T @ errors / len(errors) + 0.2 * np.eye(2)
    best = np.linalg.solve(scatter, centres[1] - centres[0])
    along = plane @ best / max(np.linalg.norm(best), 1e-9)
    least = least_variance(centres[:, 0].mean())
    if not any(has_two_modes(v.astype(float), second, least) for v in (plane[:, 1], along)):
        return False
    if centres[:, 0].max() > MOST_SHRINKING * centres[:, 0].min():
        return True
    small = second if centres[1, 0] < centres[0, 0] else ~second
    likeness = np.cos(np.ptp(np.arctan2(centres[:, 1], centres[:, 0])))
    return not has_shrunk(np.sort(times[~small]), np.sort(times[small]), likeness)


def tamed(values: np.ndarray) -> np.ndarray:
    """Columns with their few most extreme values pulled in."""
    ordered, few = np.sort(values, axis=0), len(values) // 60
    return np.clip(values, ordered[few], ordered[-1 - few])


def _sizes_and_shapes(points: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The points in the plane of the two groups' means: along their sum, and across it."""
    means = np.stack([points[~second].mean(axis=0), points[second].mean(axis=0)])
    common = means.sum(axis=0) / max(np.linalg.norm(means.sum(axis=0)), 1e-9)
    heights = means @ common
    axis = heights[0] * means[1] - heights[1] * means[0]
    # A point's own noise is part of its group's mean, and would push it away from the other group.
    counts = np.where(second, second.sum(), (~second).sum())
    errors = points - means[second.astype(int)]
    own = np.vecdot(errors, errors) / (counts - 1) * np.where(second, heights[0], -heights[1])
    return np.column_stack(
        [points @ common, (points @ axis - own) / max(np.linalg.norm(axis), 1e-9)]
    )


def has_two_modes(values: np.ndarray, second: np.ndarray, least: float) -> bool:
    """Fit two Gaussians, starting from the groups, and compare them with one.

    No variance is taken to be below `least`.
    """
    n, weights, ordered = len(values), second.astype(float), np.sort(values)
    values = np.clip(values, ordered[n // 100], ordered[n - 1 - n // 100])
    likelihood, upper, lower, above, below = _two_gaussians(values, weights, least)
    variance = max(values.var(), least)
    evidence = 2 * likelihood + n * (values.var() / variance + np.log(variance))
    apart = abs(upper - lower) / np.sqrt((above + below) / 2)
    # The fit may wander off to modes that have nothing to do with the groups.
    hits = weights[second].mean() - weights[~second].mean()
    needed = _EVIDENCE_IF_FAR if apart > _FAR_APART else _EVIDENCE
    return bool(apart > _APART and evidence > needed and hits > 0.6)


@kernel
def _two_gaussians(
    values: np.ndarray, weights: np.ndarray, least: float
) -> tuple[float, float, float, float, float]:
    """The log likelihood, both means and both variances, by expectation and maximisation.

    `weights` holds each value's chance of being in the upper mode, and is updated.
    """
    n, likelihood, upper, lower, above, below = len(values), 0.0, 0.0, 0.0, 0.0, 0.0
    for _ in range(15):
        count = upper = lower = above = below = 0.0
        for i in range(n):
            count += weights[i]
            upper += weights[i] * values[i]
            lower += (1 - weights[i]) * values[i]
        count = min(max(count, 1e-6), n - 1e-6)
        upper, lower = upper / count, lower / (n - count)
        for i in range(n):
            above += weights[i] * (values[i] - upper) ** 2
            below += (1 - weights[i]) * (values[i] - lower) ** 2
        borrowed = 10 * (above + below) / n  # a small group takes its width from the other
        above = max((above + borrowed) / (count + 10), least)
        below = max((below + borrowed) / (n - count + 10), least)
        likelihood = 0.0
        for i in range(n):
            one = (n - count) / np.sqrt(below) * np.exp(-((values[i] - lower) ** 2) / (2 * below))
            two = count / np.sqrt(above) * np.exp(-((values[i] - upper) ** 2) / (2 * above))
            weights[i] = two / (one + two + 1e-300)
            likelihood += np.log((one + two) / n + 1e-300)
    return likelihood, upper, lower, above, below
