"""Quick bounds on the chromatic number: cliques from below, and a colouring from above."""

import heapq
import itertools

from graphs.adjacency import Adjacency

Colouring = dict[int, int]
"""The colour of each vertex, from 0."""

_CLIQUE_STARTS = 200
_CLIQUE_EDGES = 20_000  # from which to grow a clique, in all


def greedy_cliques(adjacency: Adjacency) -> list[tuple[int, ...]]:
    """Maximal cliques, largest first, grown from the edges at the vertices of highest degree."""
    degree = {vertex: len(others) for vertex, others in adjacency.items()}
    starts = heapq.nlargest(_CLIQUE_STARTS, adjacency, key=degree.__getitem__)
    found = set()
    for start in starts:
        left = set(adjacency[start])
        for _ in range(_CLIQUE_EDGES // len(starts)):
            clique, common = [start], adjacency[start]
            while common:
                clique.append(max(common & left or common, key=degree.__getitem__))
                common = common & adjacency[clique[-1]]
            found.add(tuple(sorted(clique)))
            if not (left := left.difference(clique)):
                break
    return sorted(found, key=lambda clique: (-len(clique), -sum(map(degree.__getitem__, clique))))


def greedy_colouring(adjacency: Adjacency, begun: Colouring) -> Colouring:
    """Complete a colouring by Brélaz's rule: next comes the vertex that sees the most colours.

    This wastes no colour on a bipartite graph, nor on what `peel_simplicial` has removed.
    """
    colouring = dict(begun)
    seen = {
        vertex: {begun[other] for other in others if other in begun}
        for vertex, others in adjacency.items()
        if vertex not in begun
    }
    waiting = [(-len(seen[v]), -len(adjacency[v]), v) for v in seen]
    heapq.heapify(waiting)
    while seen:
        vertex = heapq.heappop(waiting)[2]
        if (taken := seen.pop(vertex, None)) is None:
            continue
        colouring[vertex] = colour = next(c for c in itertools.count() if c not in taken)
        for other in adjacency[vertex]:
            if other in seen and colour not in seen[other]:
                seen[other].add(colour)
                heapq.heappush(waiting, (-len(seen[other]), -len(adjacency[other]), other))
    return colouring


def colour_count(colouring: Colouring) -> int:
    """One more than the highest colour."""
    return max(colouring.values(), default=-1) + 1


def glue(colouring: Colouring, part: Colouring) -> None:
    """Add a part that shares a clique with what is coloured, renaming its colours to agree."""
    names = {colour: colouring[vertex] for vertex, colour in part.items() if vertex in colouring}
    taken = set(names.values())
    free = (colour for colour in itertools.count() if colour not in taken)
    names |= zip(sorted(set(part.values()) - names.keys()), free, strict=False)
    colouring |= {vertex: names[colour] for vertex, colour in part.items()}
