"""GraphML. networkx's parser drops nested graphs and some defaults, and rounds every real."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring

import networkx as nx

from deltasum.files.graphs.builder import Attributes, EdgeRecord, Reading
from deltasum.files.text.encodings import quoted
from deltasum.files.text.numbers import exact_or_text

_TRUE = ("true", "1")


def parse_graphml(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """Every graph of the document. A graph inside a node is part of the graph around it."""
    if "<!ENTITY" in text:
        raise reading.error(None, "XML entity declarations are not read")
    # The text is decoded already, so the encoding that it declares no longer holds.
    text = re.sub(r"^\s*<\?xml[^>]*\?>", lambda found: "\n" * found[0].count("\n"), text)
    try:
        root = fromstring(text)
    except (ParseError, ValueError, LookupError) as error:
        raise reading.error(None, f"not valid GraphML: {error}") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "graphml" or root.find("graph") is None:
        raise reading.error(None, "this is XML, but it has no <graphml> with a <graph> in it")
    for tag in ("hyperedge", "locator"):
        if root.find(f".//{tag}") is not None:
            raise reading.error(None, f"GraphML's <{tag}> is not read")
    keys = _Keys(root, reading)
    for graph in root.findall("graph"):
        yield _graph(graph, keys, reading)


class _Keys:
    """The declared attributes, with their types and defaults."""

    def __init__(self, root: Element, reading: Reading) -> None:
        self._reading = reading
        self._keys: dict[tuple[str, str | None], Element] = {}
        self._defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        for key in root.findall("key"):
            for tag, defaults in self._defaults.items():
                own = key.get("for", "all") in (tag, "all")
                if own or (tag, key.get("id")) not in self._keys:
                    self._keys[tag, key.get("id")] = key
                if own:
                    defaults |= _attribute(key, key.find("default"))

    def attributes(self, element: Element) -> Attributes:
        found = dict(self._defaults[element.tag])
        for data in element.findall("data"):
            key = self._keys.get((element.tag, data.get("key")))
            if key is None:
                raise self._reading.error(
                    None, f"no <key> has the id {quoted(data.get('key', ''))}"
                )
            found |= _attribute(key, data)
        return found


def _attribute(key: Element, data: Element | None) -> Attributes:
    if data is not None and len(data):  # yEd's drawing, of which only the label is of use
        text = data.findtext(".//NodeLabel") or data.findtext(".//EdgeLabel") or ""
        return {"label": text.strip()} if text.strip() else {}
    if data is None or not data.text:
        return {}
    kind = key.get("attr.type", "string")
    value: Any = data.text
    if kind == "boolean":
        value = value.strip().lower() in _TRUE
    elif kind != "string":
        value = exact_or_text(value.strip())
    return {key.get("attr.name") or key.get("id", ""): value}


def _graph(top: Element, keys: _Keys, reading: Reading) -> nx.Graph:
    vertices: dict[str, Attributes] = {}
    for node in top.iter("node"):
        name = node.get("id")
        if name is None or name in vertices:
            raise reading.error(
                None, f"two nodes have the id {name}" if name else "a node has no id"
            )
        vertices[name] = keys.attributes(node)
    edges: list[EdgeRecord] = []
    arcs: list[EdgeRecord] = []
    joined = set()
    for graph in top.iter("graph"):
        default = str(graph.get("edgedefault", top.get("edgedefault")) == "directed")
        for edge in graph.findall("edge"):
            u, v = edge.get("source", ""), edge.get("target", "")
            if u not in vertices or v not in vertices:
                unknown = quoted(v if u in vertices else u)
                raise reading.error(None, f"an edge ends at {unknown}, which is no node's id")
            data = ({"id": edge.get("id")} if "id" in edge.attrib else {}) | keys.attributes(edge)
            (arcs if edge.get("directed", default).lower() in _TRUE else edges).append((u, v, data))
            joined |= {u, v}
    groups = [node.attrib["id"] for node in top.iter("node") if node.find("graph/node") is not None]
    if frames := [name for name in groups if name not in joined]:
        reading.note(f"nodes such as {quoted(frames[0])} only group others, and are left out")
        for name in frames:
            del vertices[name]
    return reading.graph(vertices, edges, arcs)
