"""Finding a γ and a delay that all neurons share, as those that leave the least residual.

The residual is smooth in γ. A change of delay scales all weights by one factor, and shows only
when it moves an arrival into another interval: the residual is a staircase, and the data confine
the delay to its lowest step. Only induced spikes give it exactly.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from graphs.runtime.progress import Progress
from numeric.lif.receiver import Problem
from numeric.lif.residual import Sample

_LEAKS = np.geomspace(0.02, 12, 7)  # values of γ times the usual interval
_DELAYS = 24
_ZOOMS = 12
_MOST_STEPS = 30


@dataclass(frozen=True)
class Fitted:
    """A problem with the best parameters. What was not fitted has None for its precision."""

    problem: Problem
    gamma_error: float | None = None
    delay_range: tuple[float, float] | None = None

    def of_a_wrong_model(self, interval: float) -> "Fitted":
        """With the precision that is left if the model does not fit: little more than the scale.

        The residual may still have a sharp minimum, but not at the truth.
        """
        gamma, error, span = self.problem.parameters.gamma[0], self.gamma_error, self.delay_range
        return Fitted(
            self.problem,
            None if error is None else max(error, float(gamma) / 2),
            None if span is None else (0.0, max(span[1], interval)),
        )


def fit_parameters(sample: Sample, fit_gamma: bool, fit_delay: bool, progress: Progress) -> Fitted:
    """In this module, a γ or a delay of None stands for the one that was given."""
    gamma = delay = error = span = None
    if fit_delay:
        gamma, delay = _zoom_in(sample, fit_gamma, progress)
        if pinned := _coincidence(sample, gamma, delay):
            recording = sample.problem.recording
            margin = 0 if recording.sharp else recording.window
            delay, span = pinned, (pinned - margin, pinned + margin)
    if fit_gamma:
        gamma, error = _polished(sample, _best_gamma(sample, delay, careful=True), delay)
    if delay is not None and span is None:
        delay, span = _lowest_step(sample, gamma, delay)
    return Fitted(sample.problem.with_shared(gamma, delay), error, span)


def _zoom_in(sample: Sample, fit_gamma: bool, progress: Progress) -> tuple[float | None, float]:
    """Try delays up to the usual interval, and then ever closer around the best."""
    recording, step = sample.problem.recording, sample.interval / _DELAYS
    gammas = (_LEAKS[2:-1] / sample.interval).tolist() if fit_gamma else [None]
    pairs = [(gamma, step * k) for gamma in gammas for k in range(_DELAYS + 1)]
    progress("fitting", 0)
    gamma, delay = min(pairs, key=lambda pair: sample.few.cost(*pair))
    for zoom in range(_ZOOMS):
        progress("fitting", (zoom + 1) / (_ZOOMS + 1))
        if gamma is not None and zoom in (1, 3, 5):
            gamma = _best_gamma(sample, delay)
        step, spacing = step / 3, max(step / 3, recording.grid)
        centre = spacing * round(delay / spacing) if recording.grid > step else delay
        delays = centre + spacing * np.arange(-4, 5)
        delays = delays[delays >= 0]
        costs = np.array([sample.cost(gamma, each) for each in delays])
        lowest = delays[costs <= costs.min() + 1e-6]
        delay = float(lowest[len(lowest) // 2])
        if step < recording.window / 2:
            break
    return gamma, delay


def _best_gamma(sample: Sample, delay: float | None, careful: bool = False) -> float:
    from scipy.optimize import minimize_scalar

    def cost(logarithm: float) -> float:
        return min(sample.few.cost(math.exp(logarithm), delay, careful), 1e3)

    # Without leak Θ only counts arrivals, and coarse times may fit that by chance. So the search
    # keeps away from it, and leaves a very small γ to the final polish.
    sharp = sample.problem.recording.sharp
    trials = np.log(_LEAKS[0 if sharp else 2 :] / sample.interval).tolist()
    best = min(range(len(trials)), key=lambda k: cost(trials[k]))
    bounds = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
    precision = 1e-3 if sharp else 0.1
    return math.exp(minimize_scalar(cost, bounds=bounds, options={"xatol": precision}).x)


def _coincidence(sample: Sample, gamma: float | None, delay: float) -> float | None:
    """A delay at which induced spikes meet their causes, if one fits better than `delay`."""

    def cost(trial: float) -> float:
        suited = None if gamma is None else _best_gamma(sample, trial, careful=True)
        return sample.few.cost(suited, trial, careful=True)

    costs = {lag: cost(lag) for lag in sample.frequent_lags()}
    if not costs:
        return None
    best = min(costs, key=costs.__getitem__)
    return best if costs[best] < cost(delay) - 0.5 else None


def _polished(sample: Sample, gamma: float, delay: float | None) -> tuple[float, float]:
    """Gauss-Newton steps on the weighted equations, and the standard error.

    That is infinite if the residual has no clear minimum.
    """
    for _ in range(_MOST_STEPS):
        gradient, curvature = sample.slopes(gamma, delay)
        error = 1 / math.sqrt(curvature) if curvature > 0 else math.inf
        if error > gamma or not _LEAKS[0] / 4 < gamma * sample.interval < _LEAKS[-1]:
            return gamma, math.inf
        change = min(max(-gradient / curvature, -gamma / 2), gamma)
        gamma += change
        if abs(change) < max(error / 3, 1e-14 * gamma):
            break
    return gamma, error


def _lowest_step(
    sample: Sample, gamma: float | None, delay: float
) -> tuple[float, tuple[float, float]]:
    """The shortest delay whose residual is not clearly larger, and bounds on all such.

    The truth is near the shortest: inhibition keeps arrivals away from just before a spike, so a
    delay can be too long by much without moving one across, but not too short.
    """
    recording = sample.problem.recording
    # Arrivals of unconnected senders move too, and with them the noise that their weights absorb.
    chance = (10 + 5 * math.sqrt(len(sample.intervals) * len(recording.counts))) / sample.count
    limit = sample.cost(gamma, delay) + max(chance, 0.2 * recording.sharp)
    finest = max(recording.grid, recording.window / 2, 1e-7 * sample.interval)

    def last_fitting(side: int, room: float) -> float:
        def fails(steps: int) -> bool:
            return sample.cost(gamma, delay + side * steps * finest) > limit

        return delay + side * finest * bisect_left(
            range(1, int(room / finest) + 1), True, key=fails
        )

    low, high = max(last_fitting(-1, delay), 0), last_fitting(1, sample.interval - delay)
    margin = finest + recording.window * (not recording.sharp)
    return low, (max(low - margin, 0), high + margin)
