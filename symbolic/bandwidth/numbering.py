"""Numberings of G(n,K,b) that treat each class of twins as a whole."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from graphs.runtime.errors import TooLargeError
from symbolic.bandwidth.family import Vertex, WindowGraph

MAX_CLASSES = 3_000_000


@dataclass(frozen=True, eq=False)
class ClassNumbering:
    """A numbering in runs of vertices that have the same least and greatest member.

    Iterating gives the vertices in order, those with the same ends lexicographically.

    Attributes:
        graph: G(n,K,b).
        lo: For each run, the least member of its vertices.
        hi: For each run, their greatest member.
        counts: For each run, the number of its vertices.
    """

    graph: WindowGraph
    lo: np.ndarray = field(repr=False)
    hi: np.ndarray = field(repr=False)
    counts: np.ndarray = field(repr=False)

    def __iter__(self) -> Iterator[Vertex]:
        self.graph.check_listable()
        sizes = [self.graph.class_size(span) for span in range(self.graph.b + 1)]
        unfinished: dict[tuple[int, int], Iterator[Vertex]] = {}
        for lo, hi, count in zip(
            *(a.tolist() for a in (self.lo, self.hi, self.counts)), strict=True
        ):
            members = self.graph.members(lo, hi)
            if count < sizes[hi - lo]:
                members = unfinished.setdefault((lo, hi), members)
            yield from itertools.islice(members, count)


def count_type(graph: WindowGraph) -> type[Any]:
    """The type of arrays that count vertices: Python's own integers once 64 bits are too few."""
    return np.int64 if graph.vertex_count < 2**61 else object


def classes_fit(graph: WindowGraph) -> bool:
    """Whether a table with a cell for each class is small enough to make."""
    weight = 1 if count_type(graph) is np.int64 else 8 + graph.vertex_count.bit_length() // 200
    return weight * (graph.n + 1) * (graph.b + 1) <= MAX_CLASSES


def require_classes_fit(graph: WindowGraph) -> None:
    """Raise unless `classes_fit`."""
    if not classes_fit(graph):
        raise TooLargeError(
            f"{graph} is too large to number: n·b is limited to {MAX_CLASSES:,}, "
            "and to less if there are over 2^61 vertices"
        )


def all_classes(graph: WindowGraph) -> ClassNumbering:
    """Each class once, ordered by its ends."""
    require_classes_fit(graph)
    sizes = np.array([graph.class_size(span) for span in range(graph.b + 1)], count_type(graph))
    lo, span = np.divmod(np.arange((graph.n + 1) * (graph.b + 1)), graph.b + 1)
    present = (lo + span <= graph.n) & (sizes > 0)[span]
    lo, span = lo[present], span[present]
    return ClassNumbering(graph, lo, lo + span, sizes[span])
