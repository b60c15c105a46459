"""Reading graphs. The format is recognised from the content, with the file's name as a hint."""

import itertools
import re
from collections.abc import Iterator
from pathlib import PurePath

import networkx as nx

from deltasum.files.graphs import (
    adjacency_list,
    dot,
    epanet,
    matpower,
    nauty,
    numbered,
    structured,
    tabular,
)
from deltasum.files.graphs.builder import Reading
from deltasum.files.text.encodings import (
    MAX_TEXT_BYTES,
    Source,
    decode,
    numbered_lines,
    open_bytes,
    read_to_limit,
    source_name,
)
from graphs.runtime.errors import InputError

_PARSERS = {
    "edgelist": tabular.parse_edge_list,
    "csv": tabular.parse_any_table,
    "matrix": tabular.parse_matrix,
    "adjlist": adjacency_list.parse_adjacency_list,
    "dimacs": numbered.parse_dimacs,
    "pace": numbered.parse_dimacs,
    "mtx": numbered.parse_matrix_market,
    "graph6": nauty.parse_graph6,
    "sparse6": nauty.parse_graph6,
    "gml": structured.parse_gml,
    "graphml": structured.parse_graphml,
    "json": structured.parse_node_link,
    "dot": dot.parse_dot,
    "matpower": matpower.parse_matpower,
    "epanet": epanet.parse_epanet,
}
_SUFFIXES = {
    **{name: name for name in _PARSERS if name != "csv"},
    **{"col": "dimacs", "gr": "pace", "g6": "graph6", "s6": "sparse6", "gv": "dot"},
}
_SIGNATURES = (
    ("mtx", r"(?i)\A\s*%%MatrixMarket"),
    ("matpower", r"(?m)^[ \t]*(?:function\s+mpc\b|(?:\w+\.)?(?:baseMVA\s*=|bus\s*=\s*\[))"),
    ("epanet", r"(?im)^[ \t]*\[(?:title|junctions|reservoirs|tanks|pipes)\]"),
    ("graphml", r"\A\s*<[?!g]"),
    ("json", r'\A\s*\{\s*"'),
    ("gml", r"(?m)^[ \t]*graph\s*\["),
    ("dot", r'(?im)^[ \t]*(?:strict\s+)?(?:di)?graph\b\s*(?:\w+|"[^"]*")?\s*\{'),
    ("dimacs", r"(?im)^[ \t]*p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]+"),
)
_SNIFFED = 100_000  # characters


def read_graphs(
    source: Source, format: str | None = None, *, undirected: bool = False, pattern: bool = False
) -> Iterator[nx.Graph]:
    """The graphs in a file, or on standard input for ``-``; a graph6 stream one at a time.

    `format` overrides detection: edgelist, csv, matrix, adjlist, dimacs, pace, mtx, graph6,
    sparse6, gml, graphml, json or dot. A directed graph is an error unless `undirected`.
    With `pattern`, any square matrix is taken, and gives one edge for each entry that is not 0.
    """
    yield from GraphFile(source, format, undirected=undirected, pattern=pattern).graphs()


class GraphFile:
    """A source that is read just far enough to tell its format, since a pipe can be read once."""

    def __init__(
        self, source: Source, format: str | None, *, undirected: bool, pattern: bool = False
    ) -> None:
        self._reading = Reading(source_name(source), undirected or pattern, pattern)
        if format is not None:
            format = _SUFFIXES.get(format.lower(), format.lower())
            if format not in _PARSERS:
                raise InputError(f"unknown format {format!r}; choose from {', '.join(_PARSERS)}")
        self._text, self._format = "", format or ""
        self._lines = self._open(source)
        next(self._lines, None)

    def graph6_lines(self) -> Iterator[tuple[int, str]] | None:
        """The numbered lines of graph6 or sparse6, each checked; None for any other format."""
        if self._format not in ("graph6", "sparse6"):
            return None
        return nauty.checked_lines(self._lines, self._reading)

    def graphs(self) -> Iterator[nx.Graph]:
        """Each graph in turn."""
        if self._format in ("graph6", "sparse6"):
            return nauty.parse_lines(self._lines, self._reading)
        return _PARSERS[self._format](self._text, self._reading)

    def _open(self, source: Source) -> Iterator[tuple[int, str]]:
        """Pauses once the format is known, with a stream still open, and then gives its lines."""
        name = self._reading.name
        with open_bytes(source) as stream:
            first = stream.readline(MAX_TEXT_BYTES)
            opening = first.decode("latin-1").strip()
            nauty_allowed = self._format in ("", "graph6", "sparse6")
            if nauty_allowed and _opens_stream(opening, name, self._format):
                self._format = "graph6"
                yield 0, ""
                raw = itertools.chain([first], iter(lambda: stream.readline(MAX_TEXT_BYTES), b""))
                lines = enumerate((line.decode("latin-1").strip("\x1a \t\r\n") for line in raw), 1)
                yield from ((n, line) for n, line in lines if line and not line.startswith("#"))
                return
            self._text = decode(first + read_to_limit(stream), name)
        if not self._text.strip():
            raise self._reading.error(None, "it is empty")
        self._format = self._format or _detect(self._text, name)
        yield 0, ""
        yield from numbered_lines(self._text)


def read_graph(source: Source, format: str | None = None, *, undirected: bool = False) -> nx.Graph:
    """The only graph in a file; see `read_graphs`."""
    found = list(itertools.islice(read_graphs(source, format, undirected=undirected), 2))
    if len(found) != 1:
        count = "several graphs" if found else "no graph"
        raise InputError(f"{source_name(source)}: it holds {count}, and one is needed")
    return found[0]


def _suffix(name: str) -> str:
    return PurePath(name.lower().removesuffix(".gz")).suffix[1:]


def _opens_stream(line: str, name: str, format: str | None) -> bool:
    """A word may happen to be valid graph6, so a file's name must not say otherwise."""
    return nauty.is_graph6(line) and bool(format or _suffix(name) in ("", "g6", "s6", "txt"))


def _detect(text: str, name: str) -> str:
    head = text[:_SNIFFED]
    found = {kind: m.start() for kind, pattern in _SIGNATURES if (m := re.search(pattern, head))}
    if found:
        return min(found, key=found.__getitem__)
    lines = [line for _, line in itertools.islice(numbered_lines(head), 50)]
    if lines and all(nauty.is_graph6(line) or line.startswith(">>") for line in lines[:5]):
        return "graph6"
    listed = sum(bool(re.match(r"[^\s:,;]+\s*:(?:\s|$|;|[0-9]+\s*(?:[,;]|$))", x)) for x in lines)
    if 2 * listed > len(lines):
        return "adjlist"
    hinted = _SUFFIXES.get(_suffix(name), "csv")
    return "csv" if hinted == "pace" else hinted
