"""Evidence from the exact reconstruction, for spikes that follow its model."""

from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np
from scipy.special import log_ndtr

from graphs.runtime.errors import InputError, TooLargeError
from graphs.runtime.progress import Progress
from numeric.connectivity.evidence import Evidence
from numeric.connectivity.spikes import Spikes
from numeric.lif.reconstruction import Reconstruction, reconstruct
from numeric.lif.runs import Run

_MOST_VARIATION = 0.15  # of the intervals; a neuron without noise and with a steady drive has less
_COARSEST = 0.01  # the grid, as a share of an interval, beyond which a misfit could hide
_MOST_UNKNOWN = 0.5
_PROBES = 3
_ROUNDING = 1e-9  # as a share of the threshold


def exact_evidence(
    runs: Sequence[Run],
    spikes: Spikes,
    workers: int | None,
    executor: Executor | None,
    progress: Progress,
) -> Evidence | None:
    """None unless the model fits every neuron. Weights are in units of the threshold."""
    firing = np.flatnonzero(spikes.counts)
    probes = firing[np.argsort(-spikes.counts[firing])[:_PROBES]].tolist()
    variations = spikes.variations[firing]
    interval = np.median(np.diff(spikes.train(probes[0]))) if spikes.counts.max() > 1 else 0
    if not np.median(variations) < _MOST_VARIATION or spikes.grid > _COARSEST * interval:
        return None

    def attempt(receivers: list[int] | None) -> Reconstruction | None:
        try:
            found = reconstruct(
                runs, threshold=1, size=spikes.size, autapses=False, receivers=receivers,
                workers=workers, executor=executor, progress=progress,
            )  # fmt: skip
        except (InputError, TooLargeError):
            return None
        return None if found.misfit.any() or found.gamma is None else found

    # A few receivers are enough to show that the model is wrong, as it nearly always is.
    found = attempt(probes) and attempt(None)
    if not found or found.delay is None:
        return None
    weights = np.where(np.eye(spikes.size, dtype=bool), np.nan, found.weights)
    unknown = np.isnan(found.weights[np.ix_(firing, firing)]).mean()
    if unknown > _MOST_UNKNOWN or np.isnan(found.residuals[found.equations > 0]).any():
        return None
    errors = np.where(np.isnan(weights), np.nan, np.maximum(found.standard_errors, _ROUNDING))
    log_p = np.log(2) + log_ndtr(-np.abs(weights) / errors)
    return Evidence(log_p, weights, errors, 0 * weights + found.delay / spikes.scale)
