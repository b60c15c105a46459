"""Proved lower bounds on treewidth, in a few passes over the graph.

One bound is a bramble, which suits lattices. The other is a dense minor, which suits graphs with a
small diameter. The searches are greedy, but whatever they find is a proof.
"""

import heapq
from collections import Counter
from collections.abc import Iterator

from graphs.adjacency import Adjacency

Depths = dict[int, int]

_THICKNESSES = (2, 4, 8)  # layers in a band: two connect on a square lattice, more on sparser ones
_SEEDS = 32


def treewidth_at_least(adjacency: Adjacency, wanted: int | None = None) -> int:
    """A number that the treewidth is certainly not below.

    With `wanted`, the search ends once the bound reaches that, or is seen to be unable to.

    >>> treewidth_at_least({v: set(range(5)) - {v} for v in range(5)})
    4
    """
    best, unseen = 0, set(adjacency)
    for start in adjacency:
        if start not in unseen:
            continue
        component = _depths(adjacency, start)
        unseen.difference_update(component)
        # The pairs of successive layers are the bags of a path decomposition.
        ceiling = 2 * max(Counter(component.values()).values()) - 1
        if ceiling < (wanted or best + 1):
            continue
        for bound in _bounds(adjacency, component):
            best = max(best, bound)
            if wanted is not None and best >= wanted:
                return best
    return best


def _bounds(adjacency: Adjacency, component: Depths) -> Iterator[int]:
    first = _depths(adjacency, next(reversed(component)))
    # Layers around one end of the middle layer run across the first ones.
    half = max(first.values()) // 2
    middle = [vertex for vertex, depth in first.items() if depth == half]
    second = _depths(adjacency, max(middle, key=_depths(adjacency, middle[0]).__getitem__))
    for thickness in _THICKNESSES:
        rows, columns = (_bands(adjacency, depths, thickness) for depths in (first, second))
        yield _crossing(rows, columns) - 1
    yield _densest_minor({vertex: set(adjacency[vertex]) for vertex in component})


def _depths(adjacency: Adjacency, start: int) -> Depths:
    """The distance of each vertex that can be reached, nearest first."""
    depths, queue = {start: 0}, [start]
    for vertex in queue:
        depth = depths[vertex] + 1
        for other in adjacency[vertex]:
            if other not in depths:
                depths[other] = depth
                queue.append(other)
    return depths


def _bands(adjacency: Adjacency, depths: Depths, thickness: int) -> list[list[int]]:
    """Disjoint connected sets: the components of each `thickness` successive layers."""
    waiting = {vertex: depth // thickness for vertex, depth in depths.items()}
    bands = []
    while waiting:
        start, level = waiting.popitem()
        bands.append(band := [start])
        for vertex in band:
            for other in adjacency[vertex]:
                if waiting.get(other) == level:
                    del waiting[other]
                    band.append(other)
    return bands


def _crossing(rows: list[list[int]], columns: list[list[int]]) -> int:
    """A number k such that each of some k rows meets each of some k columns.

    The unions of such a row and such a column are connected and meet each other, so they form a
    bramble. Fewer than k vertices miss a row and a column, and so their union. The bramble's order
    is therefore at least k, and the treewidth at least k − 1 (Seymour and Thomas).
    """
    column_of = {vertex: number for number, column in enumerate(columns) for vertex in column}
    met = sorted(({column_of[vertex] for vertex in row} for row in rows), key=len, reverse=True)
    best = 1
    for seed in met[: 8 * _SEEDS : 8]:
        common = seed
        likest = sorted((seed & row for row in met if len(row) > best), key=len, reverse=True)
        for count, row in enumerate(likest, 1):
            common = common & row
            best = max(best, min(count, len(common)))
    return best


def _densest_minor(graph: Adjacency) -> int:
    """The largest minimum degree seen while edges are contracted. This uses up `graph`.

    Contraction never raises the treewidth, and the treewidth is at least the minimum degree.
    """
    best, queue = 0, [(len(others), vertex) for vertex, others in graph.items()]
    heapq.heapify(queue)
    while len(graph) > best + 1:
        degree, vertex = heapq.heappop(queue)
        if vertex not in graph or len(graph[vertex]) != degree:
            continue
        best, others = max(best, degree), graph.pop(vertex)
        kept = min(others, key=lambda other: len(graph[other]))
        for other in others:
            graph[other].discard(vertex)
            if other != kept:
                graph[other].add(kept)
                graph[kept].add(other)
        for other in others:
            heapq.heappush(queue, (len(graph[other]), other))
    return best


def degeneracy(adjacency: Adjacency) -> int:
    """The largest minimum degree of a subgraph. No clique has more vertices than this plus one."""
    left, level = {vertex: len(others) for vertex, others in adjacency.items()}, 0
    while left:
        level = min(left.values())
        peeled = [vertex for vertex, degree in left.items() if degree == level]
        for vertex in peeled:
            del left[vertex]
            for other in adjacency[vertex]:
                if other in left:
                    left[other] -= 1
                    if left[other] == level:
                        peeled.append(other)
    return level
