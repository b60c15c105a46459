"""GML, GraphML and node-link JSON, which networkx parses."""

import json
import re
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx

from deltasum.files.graphs.builder import Reading


def parse_gml(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """Vertices are known by id, since labels repeat in real files, as do undeclared edges."""
    text = re.sub(r"\bmultigraph\s+[01]\b", "", text)
    text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    yield _plain(lambda: nx.parse_gml(text, label=None), "GML", reading)


def parse_graphml(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """The first graph of the document."""
    if "<!ENTITY" in text:
        raise reading.error(None, "XML entity declarations are not read")
    # The text is decoded already, so the encoding that it declares no longer holds.
    text = re.sub(r"^\s*<\?xml[^>]*\?>", lambda found: "\n" * found[0].count("\n"), text)
    yield _plain(lambda: nx.parse_graphml(text, force_multigraph=True), "GraphML", reading)


def parse_node_link(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """What ``networkx.node_link_data`` and d3 write."""

    def parse() -> nx.Graph:
        data = json.loads(text)
        return nx.node_link_graph(data, edges="links" if "links" in data else "edges")

    yield _plain(parse, "node-link JSON", reading)


def _plain(parse: Callable[[], nx.Graph], kind: str, reading: Reading) -> nx.Graph:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            graph = parse()
    except RecursionError:
        raise reading.error(None, f"the {kind} is nested too deeply") from None
    except MemoryError:
        raise
    except Exception as error:  # these parsers raise whatever a damaged file trips over
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:200]
        raise reading.error(None, f"not valid {kind}: {cause}") from error
    default: dict[str, Any] = graph.graph.get("edge_default", {})
    default = default if isinstance(default, dict) else {}
    edges = [(u, v, default | data) for u, v, data in graph.edges(data=True)]
    plain = reading.graph(graph, edges, graph.is_directed())
    nx.set_node_attributes(plain, dict(graph.nodes(data=True)))
    return plain
