"""Adjacency lists, one vertex a line: ``1: 4, 5, 6;``."""

import re
from collections.abc import Hashable, Iterator

import networkx as nx

from deltasum.files.graphs.builder import EdgeRecord, Reading, label, without_reverses
from deltasum.files.text.encodings import numbered_lines, quoted

ENTRY = re.compile(r"([^\s:,;]+)\s*:([^:]*)")


def parse_adjacency_list(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """An edge may be listed at either end or both. Without colons, a line's vertex comes first."""
    lines = list(numbered_lines(text.replace('"', "")))
    colons = any(":" in content for _, content in lines)
    if len(lines) > 1 and colons and ":" not in lines[0][1] and lines[0][1][0].isalpha():
        del lines[0]  # a title
    vertices: list[Hashable] = []
    edges: list[EdgeRecord] = []
    unfinished = False
    for line, content in lines:
        for entry in content.split(";") if content.count(":") > 1 else [content]:
            match = ENTRY.fullmatch(entry.strip())
            words = re.findall(r"[^\s,;:]+", entry.strip().removesuffix("."))
            if not words:
                continue
            if match or not colons:
                vertices.append(label(words.pop(0)))
            elif ":" in entry or not unfinished:
                raise reading.error(line, f"expected a list like '1: 4, 5;', not {quoted(entry)}")
            edges += [(vertices[-1], label(word), {}) for word in words]
        unfinished = content.endswith(",")
    if not vertices:
        raise reading.error(None, "there is no data in it")
    yield reading.graph(vertices, without_reverses(edges))
