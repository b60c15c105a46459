"""What the graph parsers share."""

import re
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import networkx as nx

from deltasum.files.text.numbers import exact_or_text, parse_integer
from graphs.runtime.errors import InputError
from graphs.runtime.limits import check_size

EdgeRecord = tuple[Hashable, Hashable, dict[str, Any]]

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_RESAVED_INTEGER = re.compile(r"[0-9]{1,15}\.0|[0-9](?:\.[0-9]{1,20})?[eE]\+(?:0?[0-9]|1[0-4])")


class ReadingNote(UserWarning):
    """A file was read in one of several possible ways; the message says which."""


@dataclass(frozen=True)
class Reading:
    """The file being read, and whether the user allows its directions to be ignored."""

    name: str
    undirected: bool = False
    pattern: bool = False
    """Whether all that matters of a matrix is where it is not zero."""

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

    def note(self, message: str) -> None:
        warnings.warn(f"{self.name}: {message}", ReadingNote, stacklevel=2)

    def integer(self, line: int, text: str) -> int:
        try:
            return parse_integer(text)
        except InputError as error:
            raise self.error(line, str(error)) from None

    def graph(
        self,
        vertices: Iterable[Hashable] | Mapping[Any, dict[str, Any]],
        edges: list[EdgeRecord],
        directed: bool = False,
        multigraph: bool = False,
    ) -> nx.Graph:
        """A Graph, or a MultiGraph if edges repeat. Directed edges u→v and v→u become one.

        `vertices` may map each vertex to its attributes.
        """
        check_size(self.name, 0, len(edges))
        if directed and not self.undirected:
            cause = "the graph is directed; pass --undirected to ignore the directions"
            raise self.error(None, cause)
        if directed:
            edges = without_reverses(edges)
        simple = not multigraph and len({frozenset(edge[:2]) for edge in edges}) == len(edges)
        graph = nx.Graph() if simple else nx.MultiGraph()
        graph.add_nodes_from(vertices.items() if isinstance(vertices, Mapping) else vertices)
        graph.add_edges_from(edges)
        check_size(self.name, len(graph))
        return graph

    def listed_once(self, edges: list[EdgeRecord], expected: bool = False) -> list[EdgeRecord]:
        """Half of the edges, if every one is listed in both directions."""
        counts = Counter((u, v) for u, v, _ in edges if u != v)
        if not counts or any(counts[v, u] != count for (u, v), count in counts.items()):
            return edges
        if not expected:
            self.note("every edge is listed in both directions, and is counted once")
        return without_reverses(edges)


def without_reverses(edges: list[EdgeRecord]) -> list[EdgeRecord]:
    """Drop each edge that mirrors an earlier one."""
    unmatched: Counter[tuple[Hashable, Hashable]] = Counter()
    kept = []
    for u, v, data in edges:
        if u != v and unmatched[v, u]:
            unmatched[v, u] -= 1
        else:
            unmatched[u, v] += 1
            kept.append((u, v, data))
    return kept


def label(text: str) -> Hashable:
    """A vertex's name: an integer if it is written as one, even as a spreadsheet's 3.0 or 3E+00."""
    if _INTEGER.fullmatch(text):
        return int(text)
    if _RESAVED_INTEGER.fullmatch(text) and float(text).is_integer():
        return int(float(text))
    return text


def exact_label(text: str) -> Hashable:
    """A vertex's name in a format that no spreadsheet rewrites, where 3.0 and 3 are two names."""
    return int(text) if _INTEGER.fullmatch(text) else text


def numeric_attributes(names: Iterable[str], cells: Iterable[str]) -> dict[str, Any]:
    """Those cells that hold numbers, exactly, under their columns' names."""
    values = zip(names, map(exact_or_text, cells), strict=False)
    return {name: value for name, value in values if not isinstance(value, str)}
