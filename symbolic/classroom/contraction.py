"""The tree of deletions and contractions of a small graph."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

import networkx as nx

from graphs.runtime.errors import TooLargeError
from symbolic.classroom.recurrences import ContractionRules, Known, Shape
from symbolic.classroom.step import Branch, ContractionStep

MAX_GRAPHS = 400

Pair = tuple[int, int]


@dataclass(frozen=True)
class _Minor:
    """Vertices are places in the order. Each edge has its earlier end first."""

    vertices: tuple[int, ...]
    edges: tuple[Pair, ...]

    @cached_property
    def simple(self) -> nx.Graph:
        graph = nx.empty_graph(self.vertices)
        graph.add_weighted_edges_from((u, v, n) for (u, v), n in Counter(self.edges).items())
        return graph

    @cached_property
    def loops(self) -> list[Pair]:
        return [(u, v) for u, v in self.edges if u == v]

    @cached_property
    def bridges(self) -> list[Pair]:
        blocks = nx.biconnected_components(self.simple)
        cuts = ((min(block), max(block)) for block in blocks if len(block) == 2)
        return sorted(edge for edge in cuts if self.edges.count(edge) == 1)

    @cached_property
    def shape(self) -> Shape:
        n, m = len(self.vertices), len(self.edges)
        parts = nx.number_connected_components(self.simple)
        plain = parts == 1 and not self.loops and len(set(self.edges)) == m
        cycle = plain and all(degree == 2 for _, degree in self.simple.degree)
        complete = plain and 2 * m == n * (n - 1)
        return Shape(n, m, len(self.loops), len(self.bridges), parts, cycle, complete)

    def renumbered(self) -> tuple[int, tuple[Pair, ...]]:
        """The size and the edges, under numbers that depend on the graph's shape.

        Graphs that agree here are isomorphic. The converse fails only where vertices look alike
        from every distance and yet no symmetry swaps them, and then a repeat is derived anew.
        A full test of isomorphism could take minutes.
        """
        around = {v: [(u, e["weight"]) for u, e in self.simple[v].items()] for v in self.vertices}
        colour = {v: len(part) for part in nx.connected_components(self.simple) for v in part}
        classes = -1
        while classes < len(colour):
            seen = {
                v: (colour[v], *sorted((colour[u], n, u == v) for u, n in around[v]))
                for v in self.vertices
            }
            rank = {view: k for k, view in enumerate(sorted(set(seen.values())))}
            colour = {v: rank[seen[v]] for v in self.vertices}
            if len(rank) == classes:  # the neighbours tell no more apart, so single one out
                sizes = Counter(colour.values())
                colour[min((c, v) for v, c in colour.items() if sizes[c] > 1)[1]] = -1
            classes = len(rank)
        ends = ((colour[u], colour[v]) for u, v in self.edges)
        return len(colour), tuple(sorted((min(pair), max(pair)) for pair in ends))

    def without(self, chosen: Sequence[Pair]) -> "_Minor":
        left = Counter(self.edges) - Counter(chosen)
        return _Minor(self.vertices, tuple(sorted(left.elements())))

    def contracted(self, chosen: Sequence[Pair], simplify: bool) -> "_Minor":
        """Each merged vertex keeps the earliest of its names."""
        kept = {v: v for v in self.vertices}
        for group in nx.connected_components(nx.from_edgelist(chosen)):
            kept |= dict.fromkeys(group, min(group))
        ends = ((kept[u], kept[v]) for u, v in self.without(chosen).edges)
        edges = [(min(pair), max(pair)) for pair in ends]
        vertices = tuple(sorted(set(kept.values())))
        return _Minor(vertices, tuple(sorted(set(edges) if simplify else edges)))


@dataclass
class _Node:
    minor: _Minor
    rule: str = ""
    known: Known | None = None
    chosen: Sequence[Pair] = ()
    branches: list[Branch] = field(default_factory=list)


def contraction_tree(
    graph: nx.Graph, rules: ContractionRules, order: Sequence[Hashable] | None
) -> tuple[ContractionStep, ...]:
    """Every graph of the tree, level by level. With an order, the earliest edge is split first."""
    labels = list(graph if order is None else order)
    place = {vertex: k for k, vertex in enumerate(labels)}
    edges = sorted((min(place[u], place[v]), max(place[u], place[v])) for u, v in graph.edges())
    root = _Node(_Minor(tuple(range(len(labels))), tuple(edges)))
    # Whoever asks about a cycle or a complete graph wants to see the rule at work on it.
    if (known := rules.known(root.minor.shape)) and (
        root.minor.shape.is_forest or known.value == 0
    ):
        root.rule, root.known = known.kind, known
    nodes, met = [root], dict[Any, int]()
    for node in nodes:  # which grows
        if node.rule:
            continue
        node.rule, node.chosen, children = _reduce(node.minor, rules, order is not None)
        for action, weight, minor in children:
            nodes.append(_recognised(minor, rules, len(nodes) + 1, met))
            node.branches.append(Branch(action, weight, len(nodes)))
        if len(nodes) > MAX_GRAPHS:
            raise TooLargeError(f"the tree has over {MAX_GRAPHS} graphs; try a smaller graph")

    @cache
    def value(number: int) -> Any:
        node = nodes[number - 1]
        if node.known:
            return node.known.value
        return sum([branch.weight * value(branch.number) for branch in node.branches])

    for number in range(len(nodes), 0, -1):  # from the leaves, so that the recursion stays shallow
        value(number)
    return tuple(
        ContractionStep(
            number,
            tuple(labels[v] for v in node.minor.vertices),
            tuple((labels[u], labels[v]) for u, v in node.minor.edges),
            node.rule,
            tuple((labels[u], labels[v]) for u, v in node.chosen),
            tuple(node.branches),
            node.known.formula if node.known else None,
            value(number),
        )
        for number, node in enumerate(nodes, 1)
    )


def _recognised(minor: _Minor, rules: ContractionRules, number: int, met: dict[Any, int]) -> _Node:
    """`met` holds the number of the first graph of each form, and is kept up to date."""
    if known := rules.known(minor.shape):
        return _Node(minor, known.kind, known)
    if (twin := met.setdefault(minor.renumbered(), number)) != number:
        return _Node(minor, "repeat", branches=[Branch("same as", rules.deleted**0, twin)])
    return _Node(minor)


def _reduce(
    minor: _Minor, rules: ContractionRules, in_order: bool
) -> tuple[str, Sequence[Pair], list[tuple[str, Any, _Minor]]]:
    """The first rule that applies, the edges it acts on, and the graphs that it leads to."""
    simplify, graph = rules.ignores_parallels, minor.simple
    if loops := minor.loops:
        return "loops", loops, [("delete", rules.loop ** len(loops), minor.without(loops))]
    if simplify and (copies := list((Counter(minor.edges) - Counter(set(minor.edges))).elements())):
        return "copies", copies, [("delete", rules.deleted**0, minor.without(copies))]
    if lone := list(nx.isolates(graph)):
        rest = _Minor(tuple(v for v in minor.vertices if v not in lone), minor.edges)
        return "lone vertices", (), [("remove", rules.lone_vertex ** len(lone), rest)]
    if bridges := minor.bridges:
        rest = minor.contracted(bridges, simplify)
        return "bridges", bridges, [("contract", rules.bridge ** len(bridges), rest)]

    def promise(edge: Pair) -> tuple[int, ...]:
        """A vertex with few neighbours soon hangs by a bridge, which ends the branching there."""
        fewer, more = sorted(len(graph[v]) for v in edge)
        return fewer, -graph.edges[edge]["weight"], -more

    edge = [minor.edges[0] if in_order else min(minor.edges, key=promise)]
    children = [
        ("delete", rules.deleted, minor.without(edge)),
        ("contract", rules.contracted, minor.contracted(edge, simplify)),
    ]
    return "split", edge, children
