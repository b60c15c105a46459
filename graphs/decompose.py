"""Ways in which a graph falls apart: simplicial vertices, blocks, clique separators, joins."""

from collections import Counter

from graphs.adjacency import Adjacency, mask_of, members, renumbered

MAX_SEPARATOR_SEARCH = 2000  # vertices; the search is quadratic


def peel_simplicial(adjacency: Adjacency) -> Counter[int]:
    """Remove, in place, vertices whose neighbours form a clique; count them by degree.

    A chordal graph is removed entirely.
    """
    degrees: Counter[int] = Counter()
    waiting = set(adjacency)
    while waiting:
        vertex = waiting.pop()
        around = adjacency[vertex]
        if not _is_clique(adjacency, around):
            continue
        # Neighbours that have no other neighbours are simplicial too, and need no second test.
        twins = [vertex, *(u for u in around if len(adjacency[u]) == len(around))]
        degrees.update(range(len(around), len(around) - len(twins), -1))
        rest = around.difference(twins)
        for twin in twins:
            del adjacency[twin]
        for other in rest:
            adjacency[other].difference_update(twins)
        waiting.difference_update(twins)
        waiting |= rest
    return degrees


def _is_clique(adjacency: Adjacency, vertices: set[int]) -> bool:
    size = len(vertices)
    return all(
        len(adjacency[v]) >= size and len(vertices & adjacency[v]) == size - 1 for v in vertices
    )


def blocks(adjacency: Adjacency) -> tuple[list[list[int]], int]:
    """The vertex sets of the 2-connected blocks and bridges, and the number of components."""
    depth: dict[int, int] = {}
    low: dict[int, int] = {}
    found, components = [], 0
    for root in adjacency:
        if root in depth:
            continue
        components += 1
        depth[root] = low[root] = 0
        path, pending = [(root, iter(adjacency[root]), 0)], [root]
        while path:
            vertex, others, start = path[-1]
            for other in others:
                if other not in depth:
                    depth[other] = low[other] = len(path)
                    path.append((other, iter(adjacency[other]), len(pending)))
                    pending.append(other)
                    break
                low[vertex] = min(low[vertex], depth[other])
            else:
                path.pop()
                if path:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[vertex])
                    if low[vertex] >= depth[parent]:
                        found.append([parent, *pending[start:]])
                        del pending[start:]
    return found, components


def join_parts(adjacency: Adjacency) -> list[set[int]]:
    """The components of the complement: every vertex of one is adjacent to all of the others."""
    unseen, parts = set(adjacency), []
    while unseen:
        part = [unseen.pop()]
        for vertex in part:
            part.extend(unseen - adjacency[vertex])
            unseen &= adjacency[vertex]
        parts.append(set(part))
    return parts


def clique_atoms(adjacency: Adjacency) -> tuple[list[list[int]], list[int]]:
    """Split a connected graph at all its clique separators: the pieces, and the cliques' sizes.

    Every minimal clique separator is a separator of any minimal triangulation (Tarjan 1985).
    """
    labels = list(adjacency)
    if len(labels) > MAX_SEPARATOR_SEARCH:
        return [labels], []
    around = [mask_of(others) for others in renumbered(adjacency, labels).values()]
    left = (1 << len(labels)) - 1
    atoms, sizes = [], []
    for vertex, separator in reversed(_minimal_separators(around)):
        if separator & ~left or not left >> vertex & 1:
            continue
        if any(separator & ~around[u] != 1 << u for u in members(separator)):
            continue
        side, _ = _spread(around, 1 << vertex, left & ~separator)
        if side | separator != left:
            atoms.append(side | separator)
            sizes.append(separator.bit_count())
            left &= ~side
    return [[labels[v] for v in members(atom)] for atom in (*atoms, left)], sizes


def _spread(around: list[int], start: int, allowed: int) -> tuple[int, int]:
    """The vertices reached from `start` through `allowed`, and all their neighbours."""
    reached, fresh, touched = start, start, 0
    while fresh:
        while fresh:
            lowest = fresh & -fresh
            touched |= around[lowest.bit_length() - 1]
            fresh ^= lowest
        fresh = touched & allowed & ~reached
        reached |= fresh
    return reached, touched


def _minimal_separators(around: list[int]) -> list[tuple[int, int]]:
    """Maximum cardinality search with fill: separators, each with a vertex that it cuts off."""
    by_weight = [(1 << len(around)) - 1] + [0] * len(around)
    visited_neighbours = [0] * len(around)
    separators, previous, top = [], -1, 0
    for _ in around:
        while not by_weight[top]:
            top -= 1
        vertex = next(members(by_weight[top]))
        by_weight[top] ^= 1 << vertex
        if top <= previous:
            separators.append((vertex, visited_neighbours[vertex]))
        previous = top
        # A vertex gains weight if a path of lighter ones leads to it.
        touched, lighter, promoted = around[vertex], 0, 0
        for weight in range(top + 1):
            level = by_weight[weight]
            gaining = touched & level
            by_weight[weight] = level & ~gaining | promoted
            promoted = gaining
            for other in members(gaining):
                visited_neighbours[other] |= 1 << vertex
            if weight < top:
                lighter |= level
                reached, further = _spread(around, gaining, lighter)
                touched |= further
                lighter &= ~reached
        top += 1
        by_weight[top] = promoted
    return separators
