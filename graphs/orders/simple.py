"""Orders that take about as long to find as the graph takes to read."""

import itertools
from collections.abc import Iterator

from graphs.adjacency import Adjacency

_LANDMARKS = 4


def greedy_order(adjacency: Adjacency) -> list[int]:
    """Always take the frontier vertex that adds the fewest others; the oldest among equals."""
    unseen = {vertex: len(others) for vertex, others in adjacency.items()}
    seen: set[int] = set()
    order = []
    frontier: list[int] = []

    def meet(vertex: int) -> None:
        seen.add(vertex)
        frontier.append(vertex)
        for other in adjacency[vertex]:
            unseen[other] -= 1

    for start in sorted(adjacency, key=unseen.__getitem__):
        if start not in seen:
            meet(start)
        while frontier:
            vertex = min(frontier[:100], key=unseen.__getitem__)
            frontier.remove(vertex)
            order.append(vertex)
            for other in sorted(adjacency[vertex] - seen):
                meet(other)
    return order


def sweep_orders(adjacency: Adjacency) -> Iterator[list[int]]:
    """Sweeps across a connected graph, in coordinates made from distances to far-apart vertices.

    On a lattice the landmarks are corners. The distances to two of them add up to a row's or a
    layer's number, however the vertices are labelled.
    """
    distances = [_distances(adjacency, min(adjacency, key=lambda v: len(adjacency[v])))]
    nearest = distances[0]
    for _ in range(_LANDMARKS - 1):
        corner = max(adjacency, key=lambda v: (nearest[v], -len(adjacency[v])))
        distances.append(_distances(adjacency, corner))
        nearest = {v: min(nearest[v], distances[-1][v]) for v in adjacency}
    for a, b in itertools.combinations(distances, 2):
        c, d = (other for other in distances if other is not a and other is not b)
        for level in ({v: a[v] + b[v] for v in a}, {v: a[v] - b[v] for v in a}):
            yield sorted(adjacency, key=lambda v: (level[v], a[v], c[v], d[v]))


def _distances(adjacency: Adjacency, source: int) -> dict[int, int]:
    distance, queue = {source: 0}, [source]
    for vertex in queue:
        for other in adjacency[vertex]:
            if other not in distance:
                distance[other] = distance[vertex] + 1
                queue.append(other)
    return distance
