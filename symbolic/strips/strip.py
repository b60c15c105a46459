"""A layer, and the links that join each copy of it to the next."""

import numbers
from collections.abc import Hashable, Iterable

import networkx as nx

from graphs.adjacency import require_undirected
from graphs.runtime.errors import InputError, TooLargeError
from graphs.runtime.limits import check_size

Link = tuple[Hashable, Hashable]

MAX_LAYER = 64


class Strip:
    """Copies of one layer in a row. Parallel edges and links count once.

    Args:
        layer: An undirected networkx graph.
        links: Pairs (u, v), each of which joins u in every copy to v in the next. By default each
            vertex is linked to its own copy.

    Raises:
        InputError: The layer is empty, is directed or has a loop, or a link ends outside it.
        TooLargeError: The layer has over 64 vertices.

    Example:
        >>> Strip(nx.path_graph(3)).graph(5).number_of_edges()
        22
    """

    def __init__(self, layer: nx.Graph, links: Iterable[Link] | None = None) -> None:
        require_undirected(layer)
        if not len(layer):
            raise InputError("a layer needs at least one vertex")
        check_layer_size(len(layer))
        for vertex in nx.nodes_with_selfloops(layer):
            raise InputError(f"the layer has a loop at {vertex!r:.40}, so it has no colouring")
        self.layer: nx.Graph = nx.freeze(nx.Graph(layer))
        pairs = ((vertex, vertex) for vertex in layer) if links is None else links
        self.links: tuple[Link, ...] = tuple(dict.fromkeys(map(self._checked, pairs)))

    def _checked(self, link: Link) -> Link:
        try:
            start, end = link
        except (TypeError, ValueError):
            raise InputError(f"a link is a pair of vertices, not {link!r:.40}") from None
        for vertex in (start, end):
            if vertex not in self.layer:
                raise InputError(f"a link ends at {vertex!r:.40}, which is not in the layer")
        return start, end

    def graph(self, length: int) -> nx.Graph:
        """The strip of this many layers. A vertex is (its layer's number from 0, its name)."""
        length = checked_length(length)
        check_size("the strip", length * len(self.layer), length * edges_per_layer(self))
        graph = nx.empty_graph((t, vertex) for t in range(length) for vertex in self.layer)
        for t in range(length):
            graph.add_edges_from(((t, u), (t, v)) for u, v in self.layer.edges)
            graph.add_edges_from(((t - 1, u), (t, v)) for u, v in self.links if t)
        return graph

    def __repr__(self) -> str:
        edges = self.layer.number_of_edges()
        return f"<Strip: {len(self.layer)} vertices, {edges} edges, {len(self.links)} links>"


def edges_per_layer(strip: Strip) -> int:
    """Edges and links."""
    return strip.layer.number_of_edges() + len(strip.links)


def mean_zero(strip: Strip) -> float:
    """The mean of a long strip's chromatic zeros, which add up to the number of edges."""
    return edges_per_layer(strip) / len(strip.layer)


def check_layer_size(vertices: int) -> None:
    """Refuse a layer before anything is built from it."""
    if vertices > MAX_LAYER:
        raise TooLargeError(f"a layer of {vertices:,} vertices, and the limit is {MAX_LAYER}")


def checked_length(length: int) -> int:
    """A number of layers."""
    if not isinstance(length, numbers.Integral) or length < 1:
        raise InputError(f"a length is a whole number of layers from 1 on, not {length!r:.40}")
    return int(length)
