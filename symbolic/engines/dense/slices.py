"""What full arrays cost, and how a graph is cut into *slices* that cost less each.

Two vertices that are not adjacent either lie in different classes, as if they were adjacent, or in
the same one, as if they were one vertex. So the counts of those two graphs add up to the whole.
"""

import itertools
import math
import operator
from functools import cache, lru_cache
from typing import NamedTuple

from graphs.adjacency import mask_of, members

Missing = tuple[int, ...]
"""For each vertex, in the order in which they lead, its non-neighbours as bits."""

# For each entry of an array, for each addition to it, for each array, and for each level.
_ENTRY_SECONDS, _ADDITION_SECONDS, _ARRAY_SECONDS, _LEVEL_SECONDS = 4e-9, 1e-10, 4e-5, 2e-4
_MOST_PAIRS = 300
_BEAMS = ((0, 20), (0.3, 100), (10, 1000))  # the width that is worth trying above so many seconds


class Cost(NamedTuple):
    """Predictions for one core."""

    seconds: float
    memory: float
    width: int
    partners: int
    entries: float


def waiting_sets(missing: Missing) -> list[int]:
    """After each vertex has led, the later ones that a class may have taken."""
    reached = itertools.accumulate(missing, operator.or_)
    return [vertices >> leader + 1 << leader + 1 for leader, vertices in enumerate(reached)]


def cost_of(missing: Missing) -> Cost:
    """The cost of `arrays` in this order."""
    n = len(missing)
    density = round(sum(map(int.bit_count, missing)) / max(n * (n - 1), 1), 2)
    seconds = memory = entries = bits = 0.0
    clique = before = widest = most = 0
    for leader, waiting in enumerate(waiting_sets(missing)):
        width, partners = min(waiting.bit_count(), 300), (waiting & missing[leader]).bit_count()
        clique |= (not clique & missing[leader]) << leader
        additions = _additions(partners, density)
        bits += math.log2(additions)
        # There are no more classes than leaders, and no fewer than a clique of them has members.
        arrays = (leader + 2 - clique.bit_count()) * (1 + max(bits - 50, 0) / 40)
        each = 2.0**width * (_ENTRY_SECONDS + additions * _ADDITION_SECONDS) + _ARRAY_SECONDS
        seconds += arrays * each + _LEVEL_SECONDS
        doubles = arrays * 2.0**width + 2.0 ** max(width, before) + 8 * 2.0 ** min(partners, 300)
        memory, entries, before = max(memory, 8 * doubles), entries + 2.0**width, width
        widest, most = max(widest, width), max(most, partners)
    return Cost(seconds, memory, widest, most, entries)


@cache
def _additions(partners: int, density: float) -> float:
    """The mean number of independent sets in a random half of the partners."""
    sizes = range(min(partners, 30) + 1)
    return sum(math.comb(partners, k) * density ** math.comb(k, 2) / 2**k for k in sizes)


def in_order(missing: Missing, order: list[int] | tuple[int, ...]) -> Missing:
    """The same graph, with these vertices first to last."""
    place = {vertex: index for index, vertex in enumerate(order)}
    return tuple(mask_of(place[other] for other in members(missing[v])) for v in order)


def _subsets(width: int, inner_edges: int) -> float:
    return 2.0**width


@lru_cache(8)
def good_order(missing: Missing) -> tuple[int, ...]:
    """It depends on the graph alone, so that a resumed job meets the same slices."""
    from graphs.orders.beam import beam_order

    adjacency = {vertex: set(members(mask)) for vertex, mask in enumerate(missing)}
    seconds, best = cost_of(missing).seconds, tuple(adjacency)
    for worth, beam in _BEAMS:
        if seconds > worth:
            order = tuple(beam_order(adjacency, _subsets, beam))
            seconds, best = min((seconds, best), (cost_of(in_order(missing, order)).seconds, order))
    return best


def halves(missing: Missing) -> tuple[Missing, Missing] | None:
    """The two slices, in the same order, at the pair that helps most. None for a clique."""
    last = max((waiting.bit_count(), v) for v, waiting in enumerate(waiting_sets(missing)))[1]
    pairs = ((v, u) for v in range(last + 1) for u in members(missing[v]) if u > v)
    splits = (_split(missing, *pair) for pair in itertools.islice(pairs, _MOST_PAIRS))
    # Squares favour even halves. A cut that only shaves off a cheap slice leads to many more.
    return min(splits, key=lambda both: sum(cost_of(m).seconds ** 2 for m in both), default=None)


def _split(missing: Missing, first: int, later: int) -> tuple[Missing, Missing]:
    apart = list(missing)
    apart[first] &= ~(1 << later)
    apart[later] &= ~(1 << first)
    shared = apart[first] & apart[later]
    merged = [mask if shared >> v & 1 else mask & ~(1 << first) for v, mask in enumerate(apart)]
    merged[first] = shared
    del merged[later]
    below = (1 << later) - 1
    return tuple(apart), tuple(mask & below | mask >> 1 & ~below for mask in merged)
