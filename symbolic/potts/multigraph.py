"""A multigraph as numbered edges, and its blocks."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

import networkx as nx

from graphs.adjacency import induced, simple_adjacency
from graphs.decompose import blocks
from graphs.runtime.errors import InputError
from symbolic.algebra.exact import Rational, to_fraction


@dataclass(frozen=True)
class Block:
    """A 2-connected piece or a bridge, with vertices 0, 1, …. Equal blocks are computed once.

    An edge is (u, v, kind). `terminals` are the vertices that must be connected, if not all.
    """

    size: int
    edges: tuple[tuple[int, int, int], ...]
    terminals: frozenset[int] = frozenset()


class Multigraph:
    """Edges have kinds, one for each distinct value among `values`, which follow `graph.edges`."""

    def __init__(self, graph: nx.Graph, values: Iterable[Hashable] | None = None) -> None:
        self.adjacency, self.labels = simple_adjacency(graph), list(graph)
        self.number = {vertex: index for index, vertex in enumerate(graph)}
        self.size, self.edge_count = len(graph), graph.number_of_edges()
        kinds: dict[Hashable, int] = {}
        self.loops: list[int] = []
        self.between: dict[tuple[int, int], list[int]] = defaultdict(list)
        values = [None] * self.edge_count if values is None else values
        for ends, value in zip(graph.edges(), values, strict=True):
            u, v = sorted(self.number[end] for end in ends)
            (self.loops if u == v else self.between[u, v]).append(
                kinds.setdefault(value, len(kinds))
            )
        self.values = list(kinds)
        self._blocks, self.components = blocks(self.adjacency)

    def blocks(self, terminals: Collection[int] | None = None) -> Iterator[tuple[Block, list[int]]]:
        """Each block with its vertices; given terminals, only the blocks that lie between them."""
        below = dict.fromkeys(self.adjacency, 0) | dict.fromkeys(terminals or (), 1)
        for top, *rest in self._blocks:  # children come before their parents
            members = sorted((top, *rest))
            needed = set(members)
            if terminals is not None:
                inside = sum(below[vertex] for vertex in rest)
                needed = {vertex for vertex in rest if below[vertex]}
                needed |= {top} if inside < len(terminals) else set()
                below[top] += inside
            if len(needed) > 1:
                yield self._block(members, needed), members

    def _block(self, members: list[int], needed: set[int]) -> Block:
        index = {vertex: position for position, vertex in enumerate(members)}
        edges = (
            (index[u], index[v], kind)
            for u, others in induced(self.adjacency, members).items()
            for v in sorted(others)
            if u < v
            for kind in self.between[u, v]
        )
        marked = needed if len(needed) < len(members) else ()
        return Block(len(members), tuple(edges), frozenset(index[vertex] for vertex in marked))


def edge_values(graph: nx.Graph, value: Rational | str, what: str) -> list[Fraction]:
    """One number for all the edges or, given a name, each edge's attribute of that name."""
    if not isinstance(value, str):
        return [to_fraction(value, what)] * graph.number_of_edges()
    values = []
    for u, v, data in graph.edges(data=True):
        if value not in data:
            others = f"; it has {', '.join(map(repr, list(data)[:8]))}" if data else ""
            raise InputError(f"edge ({u}, {v}) has no attribute {value!r}{others}")
        values.append(to_fraction(data[value], f"{value!r} of edge ({u}, {v})"))
    return values
