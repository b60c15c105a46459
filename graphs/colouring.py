"""Searching for one colouring."""

import heapq

from graphs.adjacency import Adjacency
from graphs.runtime.progress import Progress, silent

_CLIQUE_STARTS = 50


def greedy_clique(adjacency: Adjacency) -> list[int]:
    """A large clique, grown from each of the vertices of highest degree."""
    best: list[int] = []
    for start in heapq.nlargest(_CLIQUE_STARTS, adjacency, key=lambda v: len(adjacency[v])):
        clique, common = [start], set(adjacency[start])
        while common:
            clique.append(max(common, key=lambda v: len(adjacency[v])))
            common &= adjacency[clique[-1]]
        best = max(best, clique, key=len)
    return best


def colourable(
    adjacency: Adjacency, colours: int, steps: float, progress: Progress = silent
) -> bool | None:
    """Whether so many colours suffice, by Brélaz's backtracking; None if `steps` run out."""
    seen = {vertex: [0] * colours for vertex in adjacency}  # neighbours of each colour
    scale = len(adjacency)
    urgency = {vertex: len(others) for vertex, others in adjacency.items()}
    uncoloured, touched = set(adjacency), set[int]()

    def paint(vertex: int, colour: int, change: int) -> None:
        for other in adjacency[vertex]:
            counts = seen[other]
            counts[colour] += change
            if counts[colour] == (change > 0):
                urgency[other] += change * scale
                if other in uncoloured:
                    touched.add(other)

    path: list[tuple[int, int, int]] = []  # vertex, its colour, colours in use before it
    used = taken = 0
    while uncoloured:
        vertex, start = max(touched or uncoloured, key=urgency.__getitem__), 0
        while True:
            taken += 1
            if taken > steps:
                return None
            if taken % 4096 == 0:
                progress(f"trying {colours} colours", len(path) / scale)
            # Unused colours are interchangeable, so only the first of them is tried.
            free = (c for c in range(start, min(used + 1, colours)) if not seen[vertex][c])
            if (colour := next(free, None)) is not None:
                break
            if not path:
                return False
            vertex, colour, used = path.pop()
            uncoloured.add(vertex)
            touched.add(vertex)
            paint(vertex, colour, -1)
            start = colour + 1
        path.append((vertex, colour, used))
        uncoloured.remove(vertex)
        touched.discard(vertex)
        paint(vertex, colour, 1)
        used = max(used, colour + 1)
    return True
