"""GML. networkx's parser reads igraph's ``1e-05`` as 1, and rounds every real to a double."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from html.entities import name2codepoint
from typing import Any

import networkx as nx

from deltasum.files.graphs.builder import Attributes, EdgeRecord, Reading, exact_label
from deltasum.files.text.encodings import quoted
from deltasum.files.text.numbers import exact_or_text

MAX_NESTING = 100

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"#]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(?:#([0-9]{1,6})|#x([0-9a-fA-F]{1,5})|(\w+));")


@dataclass
class _List:
    line: int
    pairs: list[tuple[str, Any]] = field(default_factory=list)

    def lists(self, key: str) -> list["_List"]:
        return [value for k, value in self.pairs if k == key and isinstance(value, _List)]

    def attributes(self) -> Attributes:
        """A key that repeats has a list of values, as in networkx."""
        values: dict[str, list[Any]] = {}
        for key, value in self.pairs:
            plain = value.attributes() if isinstance(value, _List) else value
            values.setdefault(key, []).append(plain)
        return {key: found[0] if len(found) == 1 else found for key, found in values.items()}


def parse_gml(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """Every graph in the text. Vertices are known by id, since labels repeat in real files."""
    graphs = _document(text, reading).lists("graph")
    if not graphs:
        raise reading.error(None, "there is no 'graph [ ... ]', as GML has")
    for graph in graphs:
        vertices: dict[Hashable, Attributes] = {}
        for node in graph.lists("node"):
            data = node.attributes()
            vertex = _identifier(data, "id", node.line, reading)
            if vertices.setdefault(vertex, data) is not data:
                raise reading.error(node.line, f"two nodes have the id {vertex}")
        edges: list[EdgeRecord] = []
        for edge in graph.lists("edge"):
            data = edge.attributes()
            u, v = (_identifier(data, end, edge.line, reading) for end in ("source", "target"))
            if u not in vertices or v not in vertices:
                raise reading.error(edge.line, f"no node has the id {v if u in vertices else u}")
            edges.append((u, v, data))
        directed = any(key == "directed" and value for key, value in graph.pairs)
        built = reading.graph(vertices, arcs=edges) if directed else reading.graph(vertices, edges)
        yield reading.labelled(built)


def _identifier(data: Attributes, key: str, line: int, reading: Reading) -> Hashable:
    value = data.pop(key, None)
    if value is None or isinstance(value, list | dict):
        raise reading.error(line, f"expected one {key}")
    return exact_label(str(value))


def _document(text: str, reading: Reading) -> _List:
    stack, key, line, counted = [_List(1)], "", 1, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        if token[0] == "#":
            continue
        if not key and token == "]" and len(stack) > 1:
            stack.pop()
        elif not key and _KEY.fullmatch(token):
            key = token
        elif not key or token == "]":
            expected = f"a value for {quoted(key)}" if key else "a key"
            raise reading.error(line, f"not valid GML: expected {expected}, not {quoted(token)}")
        else:
            value = _List(line) if token == "[" else _value(token)
            stack[-1].pairs.append((key, value))
            key = ""
            if isinstance(value, _List):
                stack.append(value)
            if len(stack) > MAX_NESTING:
                raise reading.error(line, f"lists are nested more than {MAX_NESTING} deep")
    if key or len(stack) > 1:
        raise reading.error(line, "the GML ends before its last ']'; is it cut short?")
    return stack[0]


def _value(token: str) -> Any:
    return _ENTITY.sub(_character, token[1:-1]) if token[0] == '"' else exact_or_text(token)


def _character(entity: re.Match[str]) -> str:
    if entity[3]:
        return chr(name2codepoint[entity[3]]) if entity[3] in name2codepoint else entity[0]
    return chr(int(entity[1]) if entity[1] else int(entity[2], 16))
