"""Where a graph's vertices go, and how its edges find their way between them."""

import cmath
import itertools
import math
import numbers
import statistics
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence

import networkx as nx
import numpy as np

from symbolic.classroom.drawing import RADIUS, Curve, Label, half_width
from symbolic.classroom.step import Ends

_EDGE, _BEND, _LONGEST_NAME = 52, 14, 24
_MOST_RETRIED = 24  # vertices


def vertex_labels(graph: nx.Graph, names: Mapping[Hashable, str]) -> dict[Hashable, Label]:
    """At the ``pos`` attributes, on the lattice that names the vertices, or else by springs."""
    texts = {v: _shortened(names[v]) for v in graph}
    simple = nx.Graph(graph)
    simple.remove_edges_from(list(nx.selfloop_edges(simple)))
    given = _points(dict(graph.nodes(data="pos"))) or _points({v: v for v in graph})
    places = given or _by_springs(simple)
    lengths = [abs(places[u] - places[v]) for u, v in simple.edges]
    scale = _EDGE / statistics.median(lengths or [1])
    needed = [scale]
    for u, v in itertools.combinations(graph, 2):
        gap, room = places[u] - places[v], half_width(texts[u]) + half_width(texts[v]) + 24
        needed.append(1 / max(abs(gap.real) / room, abs(gap.imag) / (2 * RADIUS + 20), 1e-99))
    scale = min(max(needed), 6 * scale)
    return {v: Label(scale * places[v], texts[v], "plain") for v in graph}


def edge_curves(labels: Mapping[Hashable, Label], edges: Sequence[Ends]) -> list[Curve]:
    """A curve for each edge. Parallel edges fan out, and an edge bends round other vertices."""
    routes = {}
    for ends, count in Counter(map(frozenset, edges)).items():
        here = [label for v, label in labels.items() if v in ends]
        others = [label for v, label in labels.items() if v not in ends]
        if len(here) == 1:
            near = [
                labels[v].centre for edge in edges if ends < set(edge) for v in set(edge) - ends
            ]
            routes[ends] = _loops(here[0], near)
        else:
            routes[ends] = _arcs(here[0].centre, here[1].centre, count, others)
    return [next(routes[frozenset(edge)]) for edge in edges]


def _shortened(name: str) -> str:
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}...{name[2 - half :]}"


def _points(pairs: Mapping[Hashable, object]) -> dict[Hashable, complex]:
    """Nothing, unless all are different pairs of numbers."""
    places = {}
    for vertex, pair in pairs.items():
        if not isinstance(pair, tuple | list | np.ndarray) or np.shape(np.array(pair, object)) != (
            2,
        ):
            return {}
        if not all(isinstance(x, numbers.Real) and abs(float(x)) < 1e12 for x in pair):
            return {}
        places[vertex] = complex(pair[0], -float(pair[1]))
    return places if len(set(places.values())) == len(places) else {}


def _by_springs(graph: nx.Graph) -> dict[Hashable, complex]:
    """The components stand side by side, with edges of length about 1."""
    places: dict[Hashable, complex] = {}
    left = 0.0
    for members in nx.connected_components(graph):
        vertices = [v for v in graph if v in members]
        part = nx.empty_graph(len(vertices))
        part.add_edges_from(
            (vertices.index(u), vertices.index(v)) for u, v in graph.edges(vertices)
        )
        points = _component(part)
        points += left - points.real.min() - 1j * points.imag.mean()
        places |= zip(vertices, map(complex, points), strict=True)
        left = points.real.max() + 1
    return places


def _candidates(graph: nx.Graph) -> Iterator[np.ndarray]:
    """Layouts of a connected graph on 0, 1, …, the most welcome first."""
    size = len(graph)
    circle = np.exp(2j * np.pi * np.arange(size) / size)
    half = size // 2
    wheel = [(k, other) for k in range(half) for other in ((k + 1) % half, k + half)]
    cubic = all(degree == 3 for _, degree in graph.degree)
    if size >= 6 and cubic and all(graph.has_edge(*edge) for edge in wheel):
        # The Petersen graph and its like are known by an outer ring with spokes to an inner one.
        yield np.concatenate([circle[::2], circle[::2] / 2])
        return
    # Springs can stay caught in a circle's symmetry, or with a needless crossing.
    shakes = (0.05, 2, 3, 5) if size <= _MOST_RETRIED else (0.05,)
    for shake in shakes:
        start = circle + shake * np.exp(1j * shake * (20 * np.arange(size)) ** 2)
        found = nx.kamada_kawai_layout(
            graph, pos={v: (z.real, z.imag) for v, z in enumerate(start)}
        )
        sprung = np.array([complex(*found[v]) for v in graph])
        if min(abs(a - b) for a, b in itertools.combinations(sprung, 2)) > 0.25 / size:
            yield sprung
    yield circle


def _component(graph: nx.Graph) -> np.ndarray:
    if len(graph) == 1:
        return np.zeros(1, complex)
    first, second = np.array(graph.edges).T
    tried = []
    for points in _candidates(graph):
        tried.append((_crossings(points, first, second), points))
        if not tried[-1][0]:
            break
    points = min(tried, key=lambda each: each[0])[1]
    edges = points[second] - points[first]

    def slant(turn: complex) -> float:
        """Level and upright edges look tidy, and a wide picture suits a page."""
        tidy = np.sum(abs(np.sin(2 * np.angle(edges * turn))) < 0.1)
        return round(
            float(np.ptp((points * turn).imag) / np.ptp(abs(points[:, None] - points)) - tidy), 2
        )

    return points * min(abs(edges) / edges, key=slant) / np.median(abs(edges))


def _crossings(points: np.ndarray, first: np.ndarray, second: np.ndarray) -> int:
    """Pairs of straight edges that meet, though they share no vertex."""
    start, end = points[first], points[second]
    sides = [((z[:, None] - start) / (end - start)).imag for z in (start, end)]
    straddles = sides[0] * sides[1] < 1e-9
    apart = np.all([a[:, None] != b for a in (first, second) for b in (first, second)], axis=0)
    return int((straddles & straddles.T & apart).sum()) // 2


def _loops(vertex: Label, neighbours: Sequence[complex]) -> Iterator[Curve]:
    """Nested loops, on the side that is furthest from the vertex's other edges."""
    centre = vertex.centre

    def room(way: complex) -> float:
        return min((abs(cmath.phase((z - centre) / way)) for z in neighbours), default=0)

    way = max((-1j * cmath.exp(1j * math.pi * k / 4) for k in range(8)), key=room)
    for k in itertools.count():
        reach = way * (44 + 12 * k + 1.4 * abs(way.real) * (vertex.half_width - RADIUS))
        yield Curve((centre, centre + reach * (1 + 0.7j), centre + reach * (1 - 0.7j), centre))


def _arcs(start: complex, end: complex, count: int, others: Sequence[Label]) -> Iterator[Curve]:
    """The straightest arcs that touch no other vertex, as far as there are such."""
    step, across = (end - start) / 3, 1j * (end - start) / abs(end - start)
    sizes = np.arange(count + 4) + (count + 1) % 2 / 2
    bends = sorted({sign * size * _BEND for size in sizes for sign in (1, -1)}, key=abs)
    t = np.linspace(0, 1, 40)[:, None]
    centres = np.array([label.centre for label in others], complex)
    widths = np.array([label.half_width for label in others])

    def touched(bend: float) -> int:
        gap = start + 3 * step * t + 4 * t * (1 - t) * bend * across - centres
        sideways = np.maximum(abs(gap.real) - widths + RADIUS, 0)
        return int((np.hypot(sideways, gap.imag) < RADIUS + 3).any(axis=0).sum())

    for bend in sorted(bends, key=touched):
        pull = across * float(bend) * 4 / 3
        yield Curve((start, start + step + pull, end - step + pull, end))
