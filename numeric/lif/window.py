"""One window of time in the simulator: sorting its arrivals, and advancing each neuron."""

import math

import numpy as np

from graphs.runtime.jit import inlined, kernel

# The columns of the table of neurons. POTENTIAL holds at the time SINCE, and arrivals up to and
# including DEAF_UNTIL are lost. REST is I/γ. From NEAR on, the exact crossing time decides.
POTENTIAL, SINCE, DEAF_UNTIL, REST, GAMMA, NEAR, THRESHOLD, RESET, REFRACTORY = range(9)

Spike = tuple[float, int, int]
"""Time, sender, and the first of the sender's connections along which it has yet to arrive."""
Wiring = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]
"""Bounds, targets, weights, delays. Sender j has bounds[j]:bounds[j + 1], by rising delay."""


@kernel
def deliver(
    spikes: list[Spike],
    oldest: int,
    wiring: Wiring,
    limit: float,
    ends: np.ndarray,
    inbox: np.ndarray,
) -> tuple[np.ndarray, int, float]:
    """List the (time, weight) of all arrivals before `limit`, by target and then by time.

    Those of neuron i end at ends[i]. Also return the cost of sorting and the next arrival's time.
    """
    bounds, targets, weights, delays = wiring
    starts, total = np.zeros(len(ends), np.int64), 0
    for k in range(oldest, len(spikes)):
        time, j, link = spikes[k]
        while link < bounds[j + 1] and time + delays[link] < limit:
            starts[targets[link]] += 1
            link += 1
    for i in range(len(ends)):
        ends[i], starts[i], total = total, total, total + starts[i]
    if total > len(inbox):
        inbox = np.empty((2 * total, 2))

    moves, next_arrival = 0, math.inf
    for k in range(oldest, len(spikes)):
        time, j, link = spikes[k]
        while link < bounds[j + 1]:
            arrival, i = time + delays[link], targets[link]
            if arrival >= limit:
                next_arrival = min(next_arrival, arrival)
                break
            place = ends[i]
            ends[i] += 1
            while place > starts[i] and inbox[place - 1, 0] > arrival:
                inbox[place, 0], inbox[place, 1] = inbox[place - 1, 0], inbox[place - 1, 1]
                place, moves = place - 1, moves + 1
            inbox[place, 0], inbox[place, 1] = arrival, weights[link]
            link += 1
        spikes[k] = time, j, link
    return inbox, moves, next_arrival


@kernel
def integrate(
    cells: np.ndarray,
    inbox: np.ndarray,
    ends: np.ndarray,
    limit: float,
    bounds: np.ndarray,
    spikes: list[Spike],
) -> float:
    """Emit all spikes before `limit`, and return a time before which the drive causes no other."""
    earliest, k = math.inf, 0
    for i in range(len(cells)):
        potential, since, deaf_until = cells[i, POTENTIAL], cells[i, SINCE], cells[i, DEAF_UNTIL]
        rest, gamma, near = cells[i, REST], cells[i, GAMMA], cells[i, NEAR]
        while True:
            arriving = k < ends[i]
            time = inbox[k, 0] if arriving else limit
            due = math.inf
            # The threshold is tested only once time moves on, so simultaneous arrivals add up.
            if time > since or not arriving:
                # The potential is concave, so its tangent reaches the threshold first.
                slope = max(gamma * (rest - potential), 1e-300)
                if potential + slope * (time - since) >= near or potential >= near:
                    due = since + _climb(potential, rest, gamma, cells[i, THRESHOLD])
                elif not arriving:
                    due = max(since + (near - potential) / slope, limit)
            if due <= time and due < limit:
                spikes.append((due, i, bounds[i]))
                potential, since = cells[i, RESET], due + cells[i, REFRACTORY]
                deaf_until = since
            elif arriving:
                if time > deaf_until:
                    if time > since:
                        potential += (potential - rest) * _expm1(gamma * (since - time))
                    potential, since = potential + inbox[k, 1], time
                k += 1
            else:
                earliest = min(earliest, due)
                break
        cells[i, POTENTIAL], cells[i, SINCE], cells[i, DEAF_UNTIL] = potential, since, deaf_until
    return earliest


@inlined
def _climb(potential: float, rest: float, gamma: float, threshold: float) -> float:
    """How long a neuron takes to fire if nothing arrives."""
    if potential >= threshold:
        return 0.0
    if rest <= threshold:
        return math.inf
    return math.log1p((threshold - potential) / (rest - threshold)) / gamma


@inlined
def _expm1(x: float) -> float:
    """e^x − 1 for x ≤ 0. Most steps are short, and there the series is exact and needs no call."""
    if x < -0.125:
        return math.exp(x) - 1
    square = x * x
    highest = 1 / 40320 + x * (1 / 362880) + square * (1 / 3628800)
    high = 1 / 720 + x * (1 / 5040) + square * highest
    return x + square * (1 / 2 + x * (1 / 6) + square * (1 / 24 + x * (1 / 120) + square * high))
