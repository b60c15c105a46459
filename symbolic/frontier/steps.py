"""A network as steps on slots: a frontier vertex holds one slot until it is summed out."""

from collections.abc import Iterator
from typing import NamedTuple

from symbolic.delta.network import Edge, Network

SLOTS = 21
"""The most vertices that a packed key can hold."""


class Signature(NamedTuple):
    """All that a step's weights depend on."""

    factors: tuple[int, ...]
    sums_out: bool


class Step(NamedTuple):
    """Up to three edges of the vertex in `slot`, which may then be summed out.

    `pending[s]` has a bit for each slot joined to slot s by an edge that is still to come.
    """

    vertex: int
    signature: Signature
    slot: int
    neighbours: tuple[int, ...]
    marks: bool
    pending: tuple[int, ...]


def steps_of(network: Network) -> Iterator[Step]:
    """The steps for every vertex but the last."""
    around: list[set[int]] = [{edge.to for edge in edges} for edges in network.later]
    for vertex, edge in network.edges():
        around[edge.to].add(vertex)
    slot_of: dict[int, int] = {}
    free = list(reversed(range(SLOTS)))
    pending = [0] * SLOTS

    def enter(vertex: int) -> int:
        if vertex not in slot_of:
            slot = slot_of[vertex] = free.pop()
            if network.forward_check:
                for other in around[vertex] & slot_of.keys():
                    pending[slot] |= 1 << slot_of[other]
                    pending[slot_of[other]] |= 1 << slot
        return slot_of[vertex]

    for vertex, edges in enumerate(network.later[:-1]):
        slot = enter(vertex)
        # Edges within the frontier come first: they cannot widen the table.
        groups = _groups(sorted(edges, key=lambda edge: edge.to not in slot_of))
        for number, group in enumerate(groups, 1):
            neighbours = tuple(enter(edge.to) for edge in group)
            for other in neighbours:
                pending[slot] &= ~(1 << other)
                pending[other] &= ~(1 << slot)
            signature = Signature(tuple(edge.factor for edge in group), number == len(groups))
            marks = number == 1 and vertex in network.terminals
            yield Step(vertex, signature, slot, neighbours, marks, tuple(pending))
        free.append(slot_of.pop(vertex))


def _groups(edges: list[Edge]) -> list[list[Edge]]:
    """Pairs, then up to three: g edges at once make 2^g moves, but save g − 1 tables."""
    split = max(len(edges) - 2, 0) // 2 * 2
    return [edges[start : start + 2] for start in range(0, split, 2)] + [edges[split:]]
