"""Graphviz's DOT language. networkx's readers need Graphviz, or lose the edges of subgraphs."""

import itertools
import re
from collections.abc import Hashable, Iterator

import networkx as nx

from deltasum.files.graphs.builder import EdgeRecord, Reading, label
from deltasum.files.text.encodings import quoted
from graphs.runtime.errors import InputError
from graphs.runtime.limits import check_size

MAX_NESTING = 100

_TOKEN = re.compile(
    r"""(?P<blank>\s+|//[^\n]*|\#[^\n]*|/\*.*?\*/)
    |(?P<sign>--|->|[{}\[\];,=:])
    |"(?P<string>(?:[^"\\]|\\.)*+)"
    |(?P<html><(?:[^<>]|<[^<>]*+>)*+>)
    |(?P<word>-?[\w.]+)""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_NAME, _END = "a name", "the end of the file"


def parse_dot(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """Every graph in the text."""
    parser = _Parser(text, reading)
    yield parser.graph()
    while not parser.accept(_END):
        yield parser.graph()


def _tokens(text: str, reading: Reading) -> Iterator[tuple[str, str, int]]:
    """The kind, text and line of each token."""
    position, line = 0, 1
    while position < len(text):
        match = _TOKEN.match(text, position)
        if not match:
            raise reading.error(line, f"not valid DOT at {quoted(text[position : position + 20])}")
        value = match[match.lastgroup or 0]
        if match["sign"] or (match["word"] and value.lower() in _KEYWORDS):
            yield value.lower(), value, line
        elif not match["blank"]:
            yield _NAME, value.replace('\\"', '"'), line
        position, line = match.end(), line + match[0].count("\n")
    yield from itertools.repeat((_END, "", line))


class _Parser:
    def __init__(self, text: str, reading: Reading) -> None:
        self._reading, self._tokens = reading, _tokens(text, reading)
        self._kind, self._text, self._line = next(self._tokens)
        self._edges: list[EdgeRecord] = []
        self._directed = False

    def accept(self, *kinds: str) -> bool:
        if self._kind not in kinds:
            return False
        self._kind, self._text, self._line = next(self._tokens)
        return True

    def _expect(self, kind: str) -> str:
        text = self._text
        if not self.accept(kind):
            raise self._error(f"expected {kind}, but found {quoted(text) if text else _END}")
        return text

    def _error(self, cause: str) -> InputError:
        return self._reading.error(self._line, cause)

    def graph(self) -> nx.Graph:
        strict = self.accept("strict")
        self._edges, self._directed = [], self.accept("digraph")
        if not self._directed:
            self._expect("graph")
        self.accept(_NAME)
        vertices, edges = self._body({}, 0), self._edges
        self.accept(";")
        if strict:
            edges = list({frozenset(edge[:2]): edge for edge in edges}.values())
        return self._reading.graph(vertices, edges, self._directed)

    def _body(self, defaults: dict[str, str], depth: int) -> list[Hashable]:
        if depth > MAX_NESTING:
            raise self._error(f"subgraphs are nested more than {MAX_NESTING} deep")
        self._expect("{")
        vertices: list[Hashable] = []
        while not self.accept("}"):
            if self.accept("edge"):
                defaults = defaults | self._attributes()
            elif self.accept("graph", "node"):
                self._attributes()
            elif not self.accept(";", ","):
                vertices += self._statement(defaults, depth)
        return list(dict.fromkeys(vertices))

    def _statement(self, defaults: dict[str, str], depth: int) -> list[Hashable]:
        chain = [self._endpoint(defaults, depth)]
        if self.accept("="):
            self._expect(_NAME)
            return []
        while self._kind in ("--", "->"):
            self._directed |= self._kind == "->"
            self.accept(self._kind)
            chain.append(self._endpoint(defaults, depth))
        data = defaults | self._attributes()
        for tails, heads in itertools.pairwise(chain):
            check_size(self._reading.name, 0, len(self._edges) + len(tails) * len(heads))
            self._edges += [(u, v, data) for u in tails for v in heads]
        return [vertex for group in chain for vertex in group]

    def _endpoint(self, defaults: dict[str, str], depth: int) -> list[Hashable]:
        if self.accept("subgraph"):
            self.accept(_NAME)
        if self._kind == "{":
            return self._body(defaults, depth + 1)
        vertices = [label(self._expect(_NAME))]
        while self._kind in (":", ","):
            if self.accept(":"):
                self._expect(_NAME)  # a port
            elif self.accept(",") and self._kind == _NAME:
                vertices.append(label(self._expect(_NAME)))
        return vertices

    def _attributes(self) -> dict[str, str]:
        data = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self._expect(_NAME)
                data[key] = self._expect(_NAME) if self.accept("=") else "true"
                self.accept(",", ";")
        return data
