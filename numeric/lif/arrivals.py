"""What arrives at one neuron between its spikes."""

import math
from dataclasses import dataclass

import numpy as np

from graphs.runtime.jit import kernel
from numeric.lif.recording import Recording


@dataclass(frozen=True)
class Arrivals:
    """Θ, with a row for each interval, and a list of the arrivals near the intervals' ends."""

    theta: np.ndarray
    rows: np.ndarray
    columns: np.ndarray
    at_end: np.ndarray
    offsets: np.ndarray
    """How long after the start, or the end, each of them came."""


def collect_arrivals(
    recording: Recording,
    intervals: tuple[np.ndarray, np.ndarray, np.ndarray],
    senders: np.ndarray,
    delays: np.ndarray,
    gamma: float,
    refractory: float,
    reach: float,
) -> Arrivals:
    """Θ counts what is strictly inside. The list is of what is within `reach` of an end."""
    firsts, lasts, runs = intervals
    columns = np.full(len(delays), -1)
    columns[senders] = np.arange(len(senders))
    shortest, longest = (
        (delays[senders].min(), delays[senders].max()) if len(senders) else (0.0, 0.0)
    )
    spikes = recording.times, recording.senders, columns, np.array(delays)
    limits = firsts, lasts, recording.bounds[runs], recording.bounds[runs + 1]
    numbers = gamma, refractory, shortest, longest, recording.tie, reach
    room = 8 * len(firsts)
    while True:
        theta, near = np.zeros((len(firsts), len(senders))), np.empty((room, 4))
        count = _sum_arrivals(*spikes, *limits, *numbers, theta, near)
        if count <= room:
            rows, columns, at_end = near[:count, :3].T.astype(int)
            return Arrivals(theta, rows, columns, at_end == 1, near[:count, 3])
        room = count


@kernel
def _sum_arrivals(
    times: np.ndarray,
    senders: np.ndarray,
    columns: np.ndarray,
    delays: np.ndarray,
    firsts: np.ndarray,
    lasts: np.ndarray,
    run_starts: np.ndarray,
    run_ends: np.ndarray,
    gamma: float,
    refractory: float,
    shortest: float,
    longest: float,
    tie: float,
    reach: float,
    theta: np.ndarray,
    near: np.ndarray,
) -> int:
    count = 0
    for row in range(len(firsts)):
        start, end = times[firsts[row]] + refractory, times[lasts[row]]
        k = lasts[row]
        while k + 1 < run_ends[row] and times[k + 1] + shortest <= end + reach:
            k += 1
        while k >= run_starts[row] and times[k] + longest >= start - reach:
            sent, j = times[k], senders[k]
            k -= 1
            if columns[j] < 0:
                continue
            after_start, after_end = (sent - start) + delays[j], (sent - end) + delays[j]
            if after_start > tie and after_end < -tie:
                theta[row, columns[j]] += math.exp(gamma * after_end)
            at_end = abs(after_end) <= reach
            if at_end or abs(after_start) <= reach:
                if count < len(near):
                    near[count, 0], near[count, 1], near[count, 2] = row, columns[j], at_end
                    near[count, 3] = after_end if at_end else after_start
                count += 1
    return count
