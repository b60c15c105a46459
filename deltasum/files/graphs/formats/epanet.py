"""EPANET networks: junctions, reservoirs and tanks, joined by pipes, pumps and valves."""

import re
from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx

from deltasum.files.graphs.builder import (
    EdgeRecord,
    Reading,
    exact_label,
    numeric_attributes,
    position,
)
from deltasum.files.text.dialects import Row
from deltasum.files.text.encodings import quoted

# By the first four letters of each section: what a row is, and its columns after the names.
_NODES = {
    "JUNC": ("junction", ("elevation", "demand")),
    "RESE": ("reservoir", ("head",)),
    "TANK": ("tank", ("elevation", "level", "min_level", "max_level", "diameter", "min_volume")),
}
_LINKS = {
    "PIPE": ("pipe", ("length", "diameter", "roughness", "minor_loss")),
    "PUMP": ("pump", ()),
    "VALV": ("valve", ("diameter", "type", "setting", "minor_loss")),
}
_WORD = re.compile(r'"([^"]*)"|(\S+)')


def parse_epanet(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """Every link is an edge, even one that starts closed, since controls may open it."""
    sections = _sections(text, reading)
    nodes: dict[Hashable, dict[str, Any]] = {}
    for section, (kind, columns) in _NODES.items():
        for line, (name, *cells) in sections[section]:
            if exact_label(name) in nodes:
                raise reading.error(line, f"two nodes are called {quoted(name)}")
            nodes[exact_label(name)] = {"kind": kind} | numeric_attributes(columns, cells)
    if not nodes:
        raise reading.error(None, "there are no [JUNCTIONS], as an EPANET network has")
    links: dict[str, EdgeRecord] = {}
    for section, (kind, columns) in _LINKS.items():
        for line, (name, *cells) in sections[section]:
            if len(cells) < 2 or name in links:
                cause = "is listed twice" if name in links else "needs two nodes"
                raise reading.error(line, f"{kind} {quoted(name)} {cause}")
            for end in cells[:2]:
                if exact_label(end) not in nodes:
                    cause = f"ends at {quoted(end)}, which is no junction, reservoir or tank"
                    raise reading.error(line, f"{kind} {quoted(name)} {cause}")
            data = {"name": name, "kind": kind} | numeric_attributes(columns, cells[2:])
            links[name] = exact_label(cells[0]), exact_label(cells[1]), data
    if not links:
        raise reading.error(None, "there are no [PIPES], [PUMPS] or [VALVES]; is it cut short?")
    for _, (name, *cells) in sections["COOR"]:
        if exact_label(name) in nodes:
            nodes[exact_label(name)] |= position(cells)
    yield reading.graph(nodes, list(links.values()), multigraph=True)


def _sections(text: str, reading: Reading) -> dict[str, list[Row]]:
    sections: dict[str, list[Row]] = {name: [] for name in (*_NODES, *_LINKS, "COOR")}
    rows = None
    for line, content in enumerate(text.split("\n"), 1):
        content = content.partition(";")[0].strip()
        if content.startswith("["):
            name = content[1:].lstrip().upper()
            if name.startswith("END]"):
                break
            if name.startswith(("CONDUITS", "OUTFALLS", "SUBCATCHMENTS")):
                raise reading.error(line, f"{quoted(content)} belongs to SWMM, and not to EPANET")
            rows = sections.get(name[:4])
        elif content and rows is not None:
            quotes = '"' in content
            words = [a or b for a, b in _WORD.findall(content)] if quotes else content.split()
            rows.append((line, words))
    return sections
