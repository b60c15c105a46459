"""A strip's vertices in the order in which the engines sum them out."""

from collections.abc import Hashable
from dataclasses import dataclass

from graphs.adjacency import simple_adjacency
from symbolic.engines.network import Network
from symbolic.strips.strip import Strip, edges_per_layer


@dataclass(frozen=True)
class Layout:
    """Three layers as one network: vertex `names[i]` of layer t has the number t·size + i.

    The middle layer stands for all but the last. One spare vertex ends the network, so that every
    real one is summed out. `entries` are the vertices of a layer at which links arrive: only they
    can be tied together by the layers before.
    """

    names: tuple[Hashable, ...]
    network: Network
    entries: tuple[int, ...]
    edges: int

    @classmethod
    def of(cls, strip: Strip) -> "Layout":
        names = _order(strip)
        graph = strip.graph(3)
        number = {vertex: index for index, vertex in enumerate(graph)}
        graph.add_node("spare")
        order = [*(number[t, name] for t in range(3) for name in names), len(number)]
        network = Network.of(simple_adjacency(graph), order, forward_check=True)
        entries = sorted({names.index(end) for _, end in strip.links})
        return cls(names, network, tuple(entries), edges_per_layer(strip))

    @property
    def size(self) -> int:
        return len(self.names)


def _order(strip: Strip) -> tuple[Hashable, ...]:
    """Always take the vertex that widens the frontier least; among equals, stay close."""
    around = {vertex: {(0, other) for other in strip.layer[vertex]} for vertex in strip.layer}
    for start, end in strip.links:
        around[start].add((1, end))
    seen = {(0, end) for _, end in strip.links}
    touched: set[tuple[int, Hashable]] = set()
    order = []

    def cost(vertex: Hashable) -> tuple[int, int, int]:
        near = around[vertex] | {(0, vertex)}
        return len(near - seen), len(near - touched), -len(near & touched)

    while around:
        vertex = min(around, key=cost)
        touched |= around.pop(vertex) | {(0, vertex)}
        seen |= touched
        order.append(vertex)
    return tuple(order)
