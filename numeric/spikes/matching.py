"""The cheapest pairing of two labelled trains, by shortest augmenting paths.

Each spike of the shorter train is paired with one of the other, or pays 2 for staying alone.
Only spikes within reach of each other are looked at, and no table of costs is stored. SciPy's
solver needs that table and a call from Python for each pair, which takes many times as long.
"""

import math

import numpy as np

from graphs.runtime.jit import kernel

_UNSEEN, _OPEN, _SETTLED = 0, 1, 2


@kernel
def matching_tile(
    times: np.ndarray,
    neurons: np.ndarray,
    starts: np.ndarray,
    q: float,
    relabel: np.ndarray,
    saturating: bool,
    rows: np.ndarray,
    columns: np.ndarray,
    lead: int,
    tile: np.ndarray,
) -> None:
    """A `tiles.Work`, once the arguments before `rows` are bound. q must be finite."""
    size = 0
    for train in rows:
        size = max(size, starts[train + 1] - starts[train])
    for train in columns:
        size = max(size, starts[train + 1] - starts[train])
    reals, wholes = np.zeros((5, size)), np.zeros((7, size), np.int64)
    price, allowance, length, step_cost, paid = reals[0], reals[1], reals[2], reals[3], reals[4]
    holder, partner, came_from, state = wholes[0], wholes[1], wholes[2], wholes[3]
    seen, low, high = wholes[4], wholes[5], wholes[6]
    slope = 0.0 if saturating else q

    for r in range(len(rows)):
        for c in range(min(len(columns), r + lead)):
            one, other = columns[c], rows[r]
            if starts[one + 1] - starts[one] > starts[other + 1] - starts[other]:
                one, other = other, one
            a, b = times[starts[one] : starts[one + 1]], times[starts[other] : starts[other + 1]]
            a_neurons, b_neurons = neurons[starts[one] :], neurons[starts[other] :]
            for j in range(len(b)):
                price[j], holder[j] = 0.0, -1
            first = last = 0
            for new in range(len(a)):
                while first < len(b) and (a[new] - b[first]) * slope > 2:
                    first += 1
                while last < len(b) and not (b[last] - a[new]) * slope > 2:
                    last += 1
                low[new], high[new], allowance[new], partner[new] = first, last, 0.0, -1

                # Dijkstra's search from the new spike; seen[:settled] is final. The best way out
                # so far has the length `best`: `leaver` takes the free spike `end`, or none.
                i, reached, settled, count = new, 0.0, 0, 0
                best, leaver, end, end_cost = np.inf, new, -1, 0.0
                while True:
                    base = reached - allowance[i]
                    if base + 2 < best:
                        best, leaver, end, end_cost = base + 2, i, -1, 2.0
                    for j in range(low[i], high[i]):
                        cost = q * abs(a[i] - b[j]) if q else 0.0
                        if saturating:
                            cost = -math.expm1(-cost)
                        cost += relabel[a_neurons[i], b_neurons[j]]
                        through = base + cost + price[j]
                        if through >= best or state[j] == _SETTLED:
                            continue
                        if holder[j] < 0:
                            best, leaver, end, end_cost = through, i, j, cost
                        elif state[j] == _UNSEEN or through < length[j]:
                            if state[j] == _UNSEEN:
                                seen[count], state[j] = j, _OPEN
                                count += 1
                            length[j], came_from[j], step_cost[j] = through, i, cost
                    nearest, reached = -1, best
                    for place in range(settled, count):
                        if length[seen[place]] < reached:
                            nearest, reached = place, length[seen[place]]
                    if nearest < 0:
                        break
                    j = seen[nearest]
                    seen[nearest], seen[settled], state[j] = seen[settled], j, _SETTLED
                    settled += 1
                    i = holder[j]

                allowance[new] = best
                for place in range(count):
                    j = seen[place]
                    if place < settled:
                        price[j] += best - length[j]
                        allowance[holder[j]] += best - length[j]
                    state[j] = _UNSEEN
                while True:
                    freed, partner[leaver], paid[leaver] = partner[leaver], end, end_cost
                    if end >= 0:
                        holder[end] = leaver
                    if leaver == new:
                        break
                    leaver, end, end_cost = came_from[freed], freed, step_cost[freed]
            total = 0.0
            for i in range(len(a)):
                total += paid[i]
            tile[r, c] += total + (len(b) - len(a))
