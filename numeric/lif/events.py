"""The event loop of the simulator.

No spike can act sooner than the shortest delay. Within a window of that length all arrivals are
known beforehand, so each neuron is advanced on its own and no queue of events is kept. If that
delay is tiny, a longer window is tried, and taken back should a spike act within it. Only arrivals
and spikes change a neuron's state, so the results do not depend on where the windows end or the
run is stopped.
"""

import math

import numpy as np

from graphs.runtime.jit import inlined, kernel
from numeric.lif.window import REST, Spike, Wiring, deliver, integrate

_WORK_PER_CALL = 50_000_000


@kernel
def advance(
    cells: np.ndarray,
    wiring: Wiring,
    sent: np.ndarray,
    senders: np.ndarray,
    now: float,
    stop: float,
    shortest_delay: float,
    longest_window: float,
) -> tuple[float, np.ndarray, np.ndarray]:
    """Run from `now` towards `stop`, and return the time reached and the new spikes.

    `sent` and `senders` are the earlier spikes that may still be under way, in order of time.
    """
    bounds, _, _, delays = wiring
    spikes = [(sent[k], senders[k], bounds[senders[k]]) for k in range(len(sent))]
    for k, (time, j, link) in enumerate(spikes):
        while link < bounds[j + 1] and time + delays[link] < now:
            link += 1
        spikes[k] = time, j, link
    ends, inbox, saved = np.empty(len(cells), np.int64), np.empty((0, 2)), np.empty_like(cells)
    oldest, work, earliest, window, barrier = 0, 0, now, longest_window, math.inf
    while earliest < stop and (work < _WORK_PER_CALL or earliest < now):
        safe = max(earliest + min(shortest_delay, window), np.nextafter(earliest, math.inf))
        limit, known = min(max(min(earliest + window, barrier), safe), stop), len(spikes)
        under_way = [spikes[k] for k in range(oldest, known if limit > safe else oldest)]
        if limit > safe:
            _copy_states(cells, saved)
        inbox, moves, next_arrival = deliver(spikes, oldest, wiring, limit, ends, inbox)
        next_spike = integrate(cells, inbox, ends, limit, bounds, spikes)
        first_effect, more_moves = _sort_new(spikes, known, bounds, delays)
        useful, moves = ends[-1] + len(cells) + len(spikes) - oldest, moves + more_moves
        work += useful + moves + 20 * (len(spikes) - known)

        mistaken = first_effect < limit and limit > safe
        if mistaken:
            _copy_states(saved, cells)
            for k, spike in enumerate(under_way):
                spikes[oldest + k] = spike
            while len(spikes) > known:
                spikes.pop()
            barrier = first_effect  # all before it was right
        else:
            now, earliest, barrier = limit, min(next_arrival, next_spike, first_effect), math.inf
        while oldest < len(spikes) and spikes[oldest][2] == bounds[spikes[oldest][1] + 1]:
            oldest += 1
        # Sorting by insertion is quickest only while the windows hold little.
        window = window * 0.7 if mistaken or moves > 4 * useful else window * 1.1
        window = min(max(window, 1e-6 * longest_window), longest_window)

    count = len(spikes) - len(sent)
    times, neurons = np.empty(count), np.empty(count, np.int64)
    for k in range(count):
        times[k], neurons[k], _ = spikes[len(sent) + k]
    return min(earliest, stop), times, neurons


@inlined
def _copy_states(source: np.ndarray, target: np.ndarray) -> None:
    for i in range(len(source)):
        for column in range(REST):
            target[i, column] = source[i, column]


@inlined
def _sort_new(
    spikes: list[Spike], known: int, bounds: np.ndarray, delays: np.ndarray
) -> tuple[float, int]:
    """Put the spikes from `known` on in order; return their first arrival, and the cost."""
    first_effect, moves = math.inf, 0
    for k in range(known, len(spikes)):
        spike, place = spikes[k], k
        time, j, link = spike
        if link < bounds[j + 1]:
            first_effect = min(first_effect, time + delays[link])
        while place > known and spikes[place - 1][0] > time:
            spikes[place] = spikes[place - 1]
            place -= 1
        spikes[place], moves = spike, moves + k - place
    return first_effect, moves
