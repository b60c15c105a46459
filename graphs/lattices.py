"""Finite pieces of crystal lattices."""

import itertools
import math
import random
import warnings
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
    kind: str,
    shape: Sequence[int],
    *,
    periodic: Iterable[str] = (),
    next_nearest: bool = False,
    double_bonds: bool = False,
) -> nx.Graph:
    """A block of unit cells of a lattice.

    Along a periodic side of 2, two bonds join the same pair of sites. By default they are merged
    into one edge, with a warning. Results on the Ising and Potts models usually keep both.

    Args:
        kind: square, triangular, honeycomb, kagome, cubic, bcc, fcc or diamond.
        shape: The number of cells along each axis.
        periodic: The axes that wrap, such as ``"xy"``.
        next_nearest: Join next-nearest neighbours too.
        double_bonds: Keep every bond, even the loops along a periodic side of 1.

    Returns:
        A graph, or with `double_bonds` a multigraph. A vertex is its cell's coordinates, followed
        by the site's number where a cell has several.

    Raises:
        InputError: The kind, the shape or an axis is not valid.
        TooLargeError: There would be over 1,000,000 vertices or 5,000,000 edges.

    Example:
        >>> lattice("cubic", (4, 4, 4)).number_of_edges()
        144
        >>> lattice("square", (2, 3), periodic="xy", double_bonds=True).number_of_edges()
        12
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
    graph, count = nx.MultiGraph() if double_bonds else nx.Graph(), 0
    graph.add_nodes_from(vertex(p, site) for p in positions for site in range(len(cell.sites)))
    for position, (site, other_site, offset) in itertools.product(positions, bonds):
        other = [
            (x + step) % size if wrap else x + step
            for x, step, size, wrap in zip(position, offset, shape, wraps, strict=True)
        ]
        u, v = vertex(position, site), vertex(other, other_site)
        count += v in graph
        if v in graph and (u != v or double_bonds):
            graph.add_edge(u, v)
    if count > graph.number_of_edges():
        warnings.warn(
            "a periodic side of 2 has double bonds, and one of 1 has loops; these are dropped, but "
            "the Ising literature keeps them, as --double-bonds does for a finite lattice",
            stacklevel=2,
        )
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

    Args:
        a: The period of x.
        b: The period of y.
        layers: The number of values of t.

    Returns:
        A graph whose vertices are (t, x, y).

    Raises:
        InputError: A size is below 1.
        TooLargeError: There would be over 1,000,000 vertices.

    Example:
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
    """A copy of a graph with edges and vertices removed at random.

    Args:
        graph: Any networkx graph.
        bonds: The probability that an edge is removed.
        sites: The probability that a vertex is removed.
        seed: The same seed removes the same ones.

    Returns:
        The copy.

    Raises:
        InputError: A probability is not between 0 and 1.

    Example:
        >>> diluted(lattice("square", (3, 3)), bonds=1).number_of_edges()
        0
    """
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
