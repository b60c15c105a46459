"""A multigraph up to twins: vertices that can be swapped without changing it."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class TwinClasses:
    """`links[a][b]` edges join each vertex of class a to each other vertex of class b."""

    sizes: tuple[int, ...]
    links: tuple[tuple[int, ...], ...]

    @classmethod
    def of(cls, vertices: Iterable[int], edges: Iterable[tuple[int, int]]) -> "TwinClasses":
        """The classes of a multigraph without loops."""
        around = {vertex: Counter[int]() for vertex in vertices}
        for u, v in edges:
            around[u][v] += 1
            around[v][u] += 1

        def twins(u: int, v: int) -> bool:
            return all(around[u][w] == around[v][w] for w in around if w != u and w != v)

        classes: list[list[int]] = []
        for vertex in around:
            home = next((members for members in classes if twins(vertex, members[0])), None)
            home.append(vertex) if home else classes.append([vertex])
        links = (tuple(around[a[0]][b[-1]] for b in classes) for a in classes)
        return cls(tuple(map(len, classes)), tuple(links))

    @property
    def subsets(self) -> int:
        """The number of vertex sets that differ by more than twins."""
        return math.prod(size + 1 for size in self.sizes)
