"""The symmetries of what is still to be summed, which let terms with equal values be merged.

A term's value depends only on the graph that remains. If an automorphism of that graph maps the
frontier onto itself, a term and its image have the same value. Missing an automorphism costs time,
but never makes a result wrong, so the search gives up where it is hard.
"""

from functools import lru_cache
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.jit import inlined
from graphs.runtime.standalone import standalone
from symbolic.engines.frontier.steps import SLOTS, Group
from symbolic.engines.network import Network

Indices = NDArray[np.int64]

_LARGEST_GROUP = 400
_REFINEMENTS = 6
_TRIES_PER_EDGE = 60


def symmetries(network: Network) -> list[Group]:
    """For each vertex, those of the frontier just before it is summed out."""
    arcs = [(u, edge.to, edge.factor) for u, edge in network.edges()]
    arcs = sorted(arcs + [(v, u, factor) for u, v, factor in arcs])
    tails, heads, factors = np.array(arcs, np.int64).T.copy()
    starts = np.searchsorted(tails, np.arange(len(network) + 1))
    terminal = np.isin(np.arange(len(network)), list(network.terminals)).astype(np.int64)
    found, frontier, groups = np.zeros((SLOTS**2, SLOTS), np.int64), set[int](), []
    for cut, edges in enumerate(network.later):
        count, members = 0, np.array(sorted(frontier), np.int64)
        if 1 < len(members) <= SLOTS:
            count = _generators(starts, heads, factors, terminal, cut, members, found)
        groups.append(_closure(tuple(map(tuple, found[:count, : len(members)].tolist()))))
        frontier = (frontier | {edge.to for edge in edges}) - {cut}
    return groups


@lru_cache(1024)
def _closure(generators: tuple[tuple[int, ...], ...]) -> Group:
    """The group of as many of the first generators as keep it small."""
    if not generators:
        return ()
    group, products = [tuple(range(len(generators[0])))], [itemgetter(*g) for g in generators]
    members = set(group)
    for element in group:
        fresh = {product(element) for product in products} - members
        members |= fresh
        group += fresh
        if len(group) > _LARGEST_GROUP:
            return _closure(generators[:-1])
    return tuple(sorted(group)[1:])


@standalone
def _generators(
    starts: Indices,
    heads: Indices,
    factors: Indices,
    terminal: Indices,
    cut: int,
    frontier: Indices,
    found: Indices,
) -> int:
    """Write permutations of the frontier's positions into `found`, and return their number.

    The arcs from v are those from `starts[v]` on. Vertices below `cut` are gone. For each vertex
    in a search order, from the last, we look for automorphisms that fix all the earlier ones and
    take it outside its known `orbit`. Together these generate the group.
    """
    size = len(terminal)
    colours, position = terminal.copy(), np.full(size, -1)
    for index, vertex in enumerate(frontier):
        colours[vertex], position[vertex] = colours[vertex] + 2, index
    colours = _refined(starts, heads, factors, colours, cut)
    alike = 0
    for vertex in frontier:
        for other in frontier:
            alike += colours[vertex] == colours[other]
    if alike == len(frontier):
        return 0

    order, anchor = _search_order(starts, heads, cut, frontier)
    deepest = 0
    for depth in range(len(order)):
        deepest = depth if position[order[depth]] >= 0 else deepest
    orbit, image, taken = np.arange(size), np.full(size, -1), np.zeros(size, np.int64)
    tried, count, patience = np.zeros(len(order) + 1, np.int64), 0, _TRIES_PER_EDGE * len(heads)
    for root in range(deepest, -1, -1):
        depth, fresh = root, True
        tried[root] = 0
        while depth >= root and patience > 0 and count < len(found):
            if fresh:
                image[:], taken[:], fresh = -1, 0, False
                for vertex in order[:root]:
                    image[vertex], taken[vertex] = vertex, 1
            if depth == len(order):
                for index in range(len(frontier)):
                    found[count, index] = position[image[frontier[index]]]
                _join_orbits(orbit, image, order[: deepest + 1])
                count, depth, fresh = count + 1, root, True
                continue
            vertex = order[depth]
            if image[vertex] >= 0:
                taken[image[vertex]], image[vertex] = 0, -1
            # An image lies next to the anchor's image; a vertex without an anchor is a frontier's.
            near = frontier
            if anchor[vertex] >= 0:
                near = heads[starts[image[anchor[vertex]]] : starts[image[anchor[vertex]] + 1]]
            if tried[depth] == len(near):
                depth -= 1
                continue
            other = near[tried[depth]]
            tried[depth] += 1
            if other < cut or taken[other] or colours[other] != colours[vertex]:
                continue
            if depth == root and orbit[other] == orbit[vertex]:
                continue
            patience -= starts[vertex + 1] - starts[vertex]
            same_kind = (position[other] < 0) == (position[vertex] < 0)
            same_kind &= terminal[other] == terminal[vertex]
            if same_kind and _keeps_edges(starts, heads, factors, image, vertex, other):
                image[vertex], taken[other] = other, 1
                depth += 1
                tried[depth] = 0
    return count


@inlined
def _refined(
    starts: Indices, heads: Indices, factors: Indices, colours: Indices, cut: int
) -> Indices:
    """Hashes of each vertex's surroundings. They only prune: a collision does no harm."""
    for _ in range(_REFINEMENTS):
        before = colours.copy()
        for vertex in range(cut, len(colours)):
            for arc in range(starts[vertex], starts[vertex + 1]):
                if heads[arc] >= cut:
                    mixed = (before[heads[arc]] + 4 * factors[arc] + 4) * 0x5851F42D4C957F2D
                    colours[vertex] += (mixed ^ mixed >> 29) * 0x2545F4914F6CDD1D
    return colours


@inlined
def _search_order(
    starts: Indices, heads: Indices, cut: int, frontier: Indices
) -> tuple[Indices, Indices]:
    """The remaining vertices, and for each an earlier neighbour or −1.

    Each waits from when it is first reached, and moves up with every neighbour that is placed. So
    a wrong choice soon meets a cycle that exposes it, and the search cannot run far ahead.
    """
    size, head_start = len(starts) - 1, len(frontier)
    order, anchor, turn = (
        np.zeros(size - cut, np.int64),
        np.full(size, -1),
        np.zeros(size, np.int64),
    )
    waiting, state = np.zeros(size, np.int64), np.zeros(size, np.int64)  # 1: waiting, 2: placed
    count = waiting_count = 0
    for vertex in frontier:
        waiting[waiting_count], state[vertex] = vertex, 1
        waiting_count += 1
    while waiting_count:
        best = 0
        for index in range(waiting_count):
            best = index if turn[waiting[index]] < turn[waiting[best]] else best
        vertex, waiting_count = waiting[best], waiting_count - 1
        order[count], state[vertex], waiting[best] = vertex, 2, waiting[waiting_count]
        count += 1
        for other in heads[starts[vertex] : starts[vertex + 1]]:
            if other >= cut and state[other] == 0:
                waiting[waiting_count], state[other], turn[other] = other, 1, count
                waiting_count += 1
            if state[other] == 1:
                anchor[other], turn[other] = vertex, turn[other] - head_start
    return order[:count], anchor


@inlined
def _keeps_edges(
    starts: Indices, heads: Indices, factors: Indices, image: Indices, vertex: int, other: int
) -> bool:
    """Whether `other` has the edges that `vertex` has to the vertices mapped so far."""
    missing = 0
    for arc in range(starts[vertex], starts[vertex + 1]):
        if image[heads[arc]] >= 0:
            missing += 1
            for twin in range(starts[other], starts[other + 1]):
                missing -= heads[twin] == image[heads[arc]] and factors[twin] == factors[arc]
    return missing == 0


@inlined
def _join_orbits(orbit: Indices, image: Indices, vertices: Indices) -> None:
    for vertex in vertices:
        old, new = orbit[image[vertex]], orbit[vertex]
        if old != new:
            for other in range(len(orbit)):
                orbit[other] = new if orbit[other] == old else orbit[other]
