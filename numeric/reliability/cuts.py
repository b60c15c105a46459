"""The likeliest ways to fail: light cuts between the terminals, found by maximum flows.

A cut's weight is the sum of its parts' weights, so it fails with the chance exp(−weight).
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.standalone import standalone
from numeric.reliability.network import Parts

UNBREAKABLE = 1e4  # a weight whose chance is 0 in floating point
_UNITS = 2**20  # flows are whole numbers, this many to a weight of 1
_NEGLIGIBLE = math.log(1e5)  # a cut this much heavier than the lightest is not listed
_ROUNDS, _ARCS_IN_ALL_ROUNDS = 100, 2_000_000


class Cuts(NamedTuple):
    """Cut c is members[starts[c]:starts[c + 1]]; those from led[k] to led[k + 1] begin with k."""

    members: NDArray[np.int64]
    starts: NDArray[np.int64]
    led: NDArray[np.int64]
    weights: NDArray[np.float64]


def light_cuts(parts: Parts) -> Cuts:
    """The lightest cut of all, and many that come near it. None is listed twice."""
    weights = np.minimum(parts.weights, UNBREAKABLE)
    found: dict[tuple[int, ...], float] = {}
    stars: list[list[int]] = [[] for _ in range(parts.vertices)]
    for edge, (u, v) in enumerate(parts.ends.tolist()):
        stars[u].append(edge)
        stars[v].append(edge)
    for star in stars[: parts.terminals]:
        found[tuple(star)] = weights[star].sum()
    flows, capacities = _Flows(parts), np.ceil(weights * _UNITS).astype(np.int64)
    unbreakable = UNBREAKABLE * _UNITS
    for _ in range(min(_ROUNDS, 1 + _ARCS_IN_ALL_ROUNDS // len(flows.heads))):
        latest = flows.cuts(capacities)
        found |= {cut: weights[list(cut)].sum() for cut in latest if cut not in found}
        limit = min(min(found.values()) + _NEGLIGIBLE, UNBREAKABLE)
        light = [c for c in latest if found[c] < limit and capacities[list(c)].max() < unbreakable]
        if not light:
            break
        # With one part of each made unbreakable, the next round has to find other cuts.
        capacities[[max(cut, key=weights.__getitem__) for cut in light]] = unbreakable
    limit = min(found.values()) + _NEGLIGIBLE
    listed = sorted(cut for cut, weight in found.items() if weight < limit)
    return Cuts(
        np.concatenate(listed),
        np.cumsum([0, *map(len, listed)]),
        np.searchsorted([cut[0] for cut in listed], np.arange(len(weights) + 1)),
        np.array([found[cut] for cut in listed]),
    )


class _Flows:
    """Each vertex v is an arc from node 2v to node 2v + 1. Arc a ^ 1 is the reverse of arc a."""

    def __init__(self, parts: Parts) -> None:
        (u, v), inner = parts.ends.T.astype(np.int64), np.arange(parts.vertices)
        edges = np.arange(len(u))
        tails = np.concatenate([2 * u + 1, 2 * v + 1, 2 * inner])
        heads = np.concatenate([2 * v, 2 * u, 2 * inner + 1])
        self.heads = np.column_stack([heads, tails]).ravel()
        self.owners = np.concatenate([edges, edges, len(u) + inner])
        leaving = np.column_stack([tails, heads]).ravel()
        self.arcs = np.argsort(leaving, kind="stable")
        self.first = np.searchsorted(leaving[self.arcs], np.arange(2 * parts.vertices + 1))
        self.terminals = parts.terminals

    def cuts(self, capacities: NDArray[np.int64]) -> list[tuple[int, ...]]:
        """For each terminal, the lightest cut between it and all the earlier ones."""
        spare = np.zeros(len(self.heads), np.int64)
        spare[::2] = capacities[self.owners]
        scratch, cut = np.zeros((3, len(self.first)), np.int64), np.empty_like(self.owners)
        found = []
        # The flow is kept: once its source is a sink too, it adds nothing across any cut.
        for terminal in range(1, self.terminals):
            size = _saturate(self.first, self.arcs, self.heads, spare, terminal, scratch, cut)
            found.append(tuple(sorted(set(self.owners[cut[:size]].tolist()))))
        return found


@standalone
def _saturate(
    first: Any, arcs: Any, heads: Any, spare: Any, terminal: int, scratch: Any, cut: Any
) -> int:
    """Augment along shortest paths to the earlier terminals; list the arcs that then block."""
    seen, arrival, queue = scratch[0], scratch[1], scratch[2]
    source = 2 * terminal + 1
    while True:
        seen[-1] += 1  # a new mark for each search
        mark, queue[0], done, count, sink = seen[-1], source, 0, 1, -1
        seen[source] = mark
        while done < count and sink < 0:
            node = queue[done]
            done += 1
            for index in range(first[node], first[node + 1]):
                arc = arcs[index]
                head = heads[arc]
                if spare[arc] > 0 and seen[head] != mark:
                    seen[head], arrival[head], queue[count] = mark, arc, head
                    count += 1
                    if head < 2 * terminal:
                        sink = head
                        break
        if sink < 0:
            break
        amount, node = spare[arrival[sink]], sink
        while node != source:
            amount, node = min(amount, spare[arrival[node]]), heads[arrival[node] ^ 1]
        node = sink
        while node != source:
            spare[arrival[node]] -= amount
            spare[arrival[node] ^ 1] += amount
            node = heads[arrival[node] ^ 1]
    size = 0
    for done in range(count):
        for index in range(first[queue[done]], first[queue[done] + 1]):
            arc = arcs[index]
            if arc % 2 == 0 and seen[heads[arc]] != mark:
                cut[size] = arc // 2
                size += 1
    return size
