"""The event loop of the simulator.

No spike can act sooner than the shortest delay. Within a window of that length, then, a neuron
needs attention only when something arrives, and once at the window's end; no queue of threshold
crossings is kept. Only arrivals and spikes change a neuron's state, so the results do not depend
on where the windows end or the run is stopped.
"""

import heapq
import math

import numpy as np

from graphs.jit import inlined, kernel

# The columns of the table of neurons. POTENTIAL holds at the time SINCE, and arrivals up to and
# including DEAF_UNTIL are lost. REST is I/γ. From NEAR on, the exact crossing time decides.
POTENTIAL, SINCE, DEAF_UNTIL, REST, GAMMA, NEAR, THRESHOLD, RESET, REFRACTORY = range(9)

_WORK_PER_CALL = 20_000_000


@inlined
def _crossing(cells: np.ndarray, i: int) -> float:
    """When a neuron fires if nothing more arrives."""
    lacking = cells[i, THRESHOLD] - cells[i, POTENTIAL]
    headroom = cells[i, REST] - cells[i, THRESHOLD]
    if lacking <= 0:
        return cells[i, SINCE]
    if headroom <= 0:
        return math.inf
    return cells[i, SINCE] + math.log1p(lacking / headroom) / cells[i, GAMMA]


@inlined
def _potential(cells: np.ndarray, i: int, time: float) -> float:
    decay = math.exp(cells[i, GAMMA] * (cells[i, SINCE] - time))
    return cells[i, REST] + (cells[i, POTENTIAL] - cells[i, REST]) * decay


@kernel
def _fire_before(cells: np.ndarray, i: int, limit: float, spikes: list[tuple[float, int]]) -> float:
    """Emit a neuron's spikes before `limit`, and return the time of its next."""
    time = _crossing(cells, i)
    while time < limit:
        spikes.append((time, i))
        cells[i, POTENTIAL] = cells[i, RESET]
        cells[i, SINCE] = cells[i, DEAF_UNTIL] = time + cells[i, REFRACTORY]
        time = _crossing(cells, i)
    return time


@kernel
def advance(
    cells: np.ndarray,
    bounds: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    delays: np.ndarray,
    sent: np.ndarray,
    senders: np.ndarray,
    now: float,
    stop: float,
    window: float,
) -> tuple[float, np.ndarray, np.ndarray]:
    """Run from `now` towards `stop`; return the time reached and the new spikes, unsorted.

    The connections of sender j are bounds[j]:bounds[j + 1], by rising delay. `sent` and `senders`
    are the earlier spikes that may still be under way.
    """
    spikes = [(sent[k], senders[k]) for k in range(len(sent))]
    queue = [(math.inf, 0.0, 0, 0)]  # next arrival, time sent, next connection, last connection
    queued, work, earliest, start = 0, 0, now, now
    while True:
        while queued < len(spikes):
            time, j = spikes[queued]
            queued += 1
            link, last = bounds[j], bounds[j + 1]
            while link < last and time + delays[link] < start:
                link += 1
            if link < last:
                heapq.heappush(queue, (time + delays[link], time, link, last))
        earliest = min(earliest, queue[0][0])
        if earliest >= stop or (work > _WORK_PER_CALL and earliest >= now):
            break
        now = min(max(earliest + window, np.nextafter(earliest, math.inf)), stop)

        while queue[0][0] < now:
            time, origin, link, last = queue[0]
            while link < last and origin + delays[link] == time:
                i = targets[link]
                if time > cells[i, SINCE]:
                    # The threshold is tested only now, so simultaneous arrivals act as their sum.
                    potential = _potential(cells, i, time)
                    if max(potential, cells[i, POTENTIAL]) >= cells[i, NEAR]:
                        _fire_before(cells, i, np.nextafter(time, math.inf), spikes)
                        potential = _potential(cells, i, time)
                    if time > cells[i, DEAF_UNTIL]:
                        cells[i, POTENTIAL], cells[i, SINCE] = potential + weights[link], time
                elif time > cells[i, DEAF_UNTIL]:
                    cells[i, POTENTIAL] += weights[link]
                link += 1
                work += 1
            if link < last:
                heapq.heapreplace(queue, (origin + delays[link], origin, link, last))
            else:
                heapq.heappop(queue)

        earliest = math.inf
        for i in range(len(cells)):
            # The potential is concave, so its tangent reaches the threshold first.
            slope = cells[i, GAMMA] * (cells[i, REST] - cells[i, POTENTIAL])
            soonest = cells[i, SINCE] + (cells[i, NEAR] - cells[i, POTENTIAL]) / max(slope, 1e-300)
            if not soonest > now:
                soonest = _fire_before(cells, i, now, spikes)
            earliest = min(earliest, soonest)
        work += len(cells) + 10 * (len(spikes) - queued)

    count = len(spikes) - len(sent)
    times, neurons = np.empty(count), np.empty(count, np.int64)
    for k in range(count):
        times[k], neurons[k] = spikes[len(sent) + k]
    return min(earliest, stop), times, neurons
