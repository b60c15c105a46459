"""Runs that settle: cutting off their transients, and reducing locked ones to a single period."""

import math
from dataclasses import replace

import numpy as np

from numeric.lif.recording import Train
from numeric.lif.transients import transient_length

_LOCKED = 0.005  # the largest deviation from the common period, as a share
_MOST_PERIODS_IN_FLIGHT = 1000


def without_transient(train: Train, rule: str) -> Train:
    """The same spikes, to be used from where most neurons' intervals have settled."""
    own = [times for times in _by_neuron(train).values() if len(times) > 2]
    if not own:
        return train
    cut = float(np.median([times[transient_length(np.diff(times), rule)] for times in own]))
    return replace(train, start=cut)


def one_period(train: Train, delay: float) -> Train | None:
    """An ideal periodic run with one usable interval for each neuron; None if it is not locked.

    Exact times give the phases by their last spikes, and the error is the spread of the last
    periods. Others are fitted by a line through each neuron's spikes from the train's start on.
    """
    own = _by_neuron(train)
    lasts = [times[-1] - times[-2] for times in own.values() if len(times) > 1]
    if not lasts:
        return None
    period, end = float(np.median(lasts)), float(train.times[-1])
    if delay > _MOST_PERIODS_IN_FLIGHT * period:
        return None
    allowed = _LOCKED * period + 8 * train.error
    unsettled = [_last_upset(times, period, allowed, end) for times in own.values()]
    if max(unsettled) > end - 3 * period - delay:
        return None
    start = max(*unsettled, -math.inf if train.start is None else train.start)
    start = min(start, end - 2.5 * period)
    own = {j: times[times > start] for j, times in own.items() if times[-1] > start}
    if min(map(len, own.values())) < 2:
        return None
    if train.start is None:
        intervals = np.array([times[-1] - times[-2] for times in own.values()])
        period = float(intervals.mean())
        error = max(float(np.abs(intervals - period).max()), train.error, math.ulp(end))
        phases = np.array([times[-1] - end for times in own.values()])
    else:
        period, phases, error = _lines([times - end for times in own.values()], train.error)
    return _periodic(np.array(list(own)), phases, period, delay, error)


def _last_upset(times: np.ndarray, period: float, allowed: float, end: float) -> float:
    """The last of a neuron's spikes that the next did not follow after one period."""
    if end - times[-1] > period + allowed:  # it has fallen silent, and then plays no part
        return float(times[-1])
    return float(times[:-1][np.abs(np.diff(times) - period) > allowed].max(initial=-math.inf))


def _lines(trains: list[np.ndarray], least_error: float) -> tuple[float, np.ndarray, float]:
    """Parallel lines through the spike times: slope, a point of each, and the points' error."""
    counts = np.concatenate([np.arange(len(times)) - (len(times) - 1) / 2 for times in trains])
    centred = np.concatenate([times - times.mean() for times in trains])
    period = float(counts @ centred / (counts @ counts))
    phases = np.array([times.mean() - period * (len(times) - 1) / 2 for times in trains])
    scatter = max(float((centred - period * counts).std()), least_error)
    return period, phases, scatter / math.sqrt(min(map(len, trains)))


def _periodic(
    neurons: np.ndarray, phases: np.ndarray, period: float, delay: float, error: float
) -> Train:
    turns = np.arange(-math.ceil(delay / period) - 1, 2)
    phases = phases % period
    order = np.argsort(phases)
    times = (period * turns[:, None] + phases[order]).ravel()
    return Train(times, np.tile(neurons[order], len(turns)), error, start=0.0)


def _by_neuron(train: Train) -> dict[int, np.ndarray]:
    order = np.argsort(train.neurons, kind="stable")
    neurons, firsts = np.unique(train.neurons[order], return_index=True)
    return dict(zip(neurons.tolist(), np.split(train.times[order], firsts[1:]), strict=False))
