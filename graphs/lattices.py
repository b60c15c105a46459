"""Finite pieces of crystal lattices."""

import itertools
import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import networkx as nx

from graphs.runtime.errors import InputError
from graphs.runtime.limits import check_size

Point = tuple[float, ...]
Bond = tuple[int, int, tuple[int, ...]]
"""From a site of one cell to a site of the cell at an offset."""

AXES = "xyz"


@dataclass(frozen=True)
class _Cell:
    vectors: tuple[Point, ...]
    sites: tuple[Point, ...]  # in units of the vectors


_RHOMBUS = ((1, 0), (-0.5, math.sqrt(0.75)))
_CUBE = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
_FACES = ((0, 0, 0), (0, 0.5, 0.5), (0.5, 0, 0.5), (0.5, 0.5, 0))
CELLS = {
    "square": _Cell(((1, 0), (0, 1)), ((0, 0),)),
    "triangular": _Cell(_RHOMBUS, ((0, 0),)),
    "honeycomb": _Cell(_RHOMBUS, ((0, 0), (2 / 3, 1 / 3))),
    "kagome": _Cell(_RHOMBUS, ((0, 0), (0.5, 0), (0.5, 0.5))),
    "cubic": _Cell(_CUBE, ((0, 0, 0),)),
    "bcc": _Cell(_CUBE, ((0, 0, 0), (0.5, 0.5, 0.5))),
    "fcc": _Cell(_CUBE, _FACES),
    "diamond": _Cell(_CUBE, _FACES + tuple(tuple(x + 0.25 for x in site) for site in _FACES)),
}


def lattice(
    kind: str, shape: Sequence[int], *, periodic: Iterable[str] = (), next_nearest: bool = False
) -> nx.Graph:
    """A block of `shape` unit cells of a lattice.

    `kind` is square, triangular, honeycomb, kagome, cubic, bcc, fcc or diamond. A vertex is its
    cell's coordinates, followed by the site's number where a cell has several. `periodic` names
    the axes that wrap (``"xy"``). The graph is simple: wrapping a very short axis adds no loop
    and no second edge.

    >>> lattice("cubic", (4, 4, 4)).number_of_edges()
    144
    """
    if kind not in CELLS:
        raise InputError(f"unknown lattice {kind!r}; choose from {', '.join(CELLS)}")
    cell = CELLS[kind]
    _check_shape(kind, shape, len(cell.vectors))
    wraps = _wrapped_axes(periodic, len(shape))
    bonds = unit_bonds(kind, next_nearest)
    cells = math.prod(shape)
    check_size(kind, cells * len(cell.sites), cells * len(bonds))

    def vertex(position: Sequence[int], site: int) -> tuple[int, ...]:
        return (*position, site) if len(cell.sites) > 1 else tuple(position)

    positions = list(itertools.product(*map(range, shape)))
    graph = nx.Graph()
    graph.add_nodes_from(vertex(p, site) for p in positions for site in range(len(cell.sites)))
    for position, (site, other_site, offset) in itertools.product(positions, bonds):
        other = [
            (x + step) % size if wrap else x + step
            for x, step, size, wrap in zip(position, offset, shape, wraps, strict=True)
        ]
        u, v = vertex(position, site), vertex(other, other_site)
        if v in graph and u != v:
            graph.add_edge(u, v)
    return graph


@cache
def unit_bonds(kind: str, next_nearest: bool = False) -> tuple[Bond, ...]:
    """Each bond of one cell once, found from the distances between sites."""
    cell = CELLS[kind]
    axes = range(len(cell.vectors))
    lengths: dict[Bond, float] = {}
    for offset in itertools.product(range(-2, 3), repeat=len(axes)):
        for (i, start), (j, end) in itertools.product(enumerate(cell.sites), repeat=2):
            if (offset, j) > ((0,) * len(axes), i):
                steps = [offset[a] + end[a] - start[a] for a in axes]
                arrow = [sum(steps[a] * cell.vectors[a][b] for a in axes) for b in axes]
                lengths[i, j, offset] = round(math.hypot(*arrow), 6)
    longest = sorted(set(lengths.values()))[int(next_nearest)]
    return tuple(bond for bond, length in lengths.items() if length <= longest)


def diagonal_slice(a: int, b: int, layers: int) -> nx.Graph:
    """Layers of a·b vertices across the (111) direction of the cubic lattice.

    (t, x, y) is joined to (t+1, x, y), (t+1, x+1, y) and (t+1, x, y+1), with x mod a, y mod b.

    >>> diagonal_slice(2, 4, 48).number_of_edges()
    1128
    """
    _check_shape("slice", (a, b, layers), 3)
    check_size("slice", a * b * layers, 3 * a * b * layers)
    graph = nx.Graph()
    graph.add_nodes_from(itertools.product(range(layers), range(a), range(b)))
    graph.add_edges_from(
        ((t, x, y), (t + 1, (x + dx) % a, (y + dy) % b))
        for t, x, y in itertools.product(range(layers - 1), range(a), range(b))
        for dx, dy in ((0, 0), (1, 0), (0, 1))
    )
    return graph


def diluted(graph: nx.Graph, *, bonds: float = 0, sites: float = 0, seed: int = 0) -> nx.Graph:
    """A copy that loses each edge with probability `bonds`, and each vertex with `sites`."""
    if not (0 <= bonds <= 1 and 0 <= sites <= 1):
        raise InputError("a dilution is a probability, from 0 to 1")
    generator = random.Random(seed)
    copy = graph.copy()
    copy.remove_edges_from([edge for edge in graph.edges if generator.random() < bonds])
    copy.remove_nodes_from([vertex for vertex in graph if generator.random() < sites])
    return copy


def _check_shape(kind: str, shape: Sequence[int], dimension: int) -> None:
    if len(shape) != dimension or min(shape) < 1:
        example = "x".join("4" * dimension)
        raise InputError(f"{kind} takes {dimension} positive sizes, such as {example}")


def _wrapped_axes(periodic: Iterable[str], dimension: int) -> list[bool]:
    named, known = set(periodic), list(AXES[:dimension])
    if unknown := named - set(known):
        raise InputError(f"no axis {min(unknown)!r} to make periodic; there are {', '.join(known)}")
    return [axis in named for axis in known]
