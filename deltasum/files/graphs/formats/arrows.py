"""Edges written with a sign between their ends: ``0--1,1--2``, ``a - b`` or ``a -> b``."""

import itertools
import re
from collections.abc import Hashable, Iterable, Iterator

import networkx as nx

from deltasum.files.graphs.builder import EdgeRecord, Reading, label
from deltasum.files.text.encodings import numbered_lines, quoted
from deltasum.files.text.numbers import is_number

_SIGN = re.compile(r"(?<![ \t])[ \t]*+(<-+>|-+>|<-+|--+|[↔→←—–]|(?<=\s)-(?=\s))[ \t]*")
_HYPHEN = re.compile(r"(?<=\w)(-)(?=\w)")


def are_arrows(lines: list[str]) -> bool:
    """Whether most lines have such signs. Two names with hyphens on a line are rather an edge."""
    signed = sum(all(map(_SIGN.search, _items(line, _SIGN)[:2])) for line in lines)
    if 2 * signed > len(lines):
        return True
    items = [_items(line, _HYPHEN) for line in lines]
    paired = len(lines) > 1 and all(len(row) == 2 for row in items)
    hyphenated = all(re.fullmatch(r"\w+(?:-\w+)+", item) for row in items for item in row)
    return bool(lines) and hyphenated and not paired


def parse_arrows(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """One graph from all the lines."""
    lines = list(numbered_lines(text))
    sign = _SIGN if _SIGN.search(text) else _HYPHEN
    if len(lines) > 1 and not sign.search(lines[0][1]) and " " in lines[0][1]:
        del lines[0]  # a title
    if len(lines) > 1 and all("," in content and content[-1] != "," for _, content in lines):
        reading.note("all lines are read as one graph; --format tuttepoly reads one from each")
    yield _graph(lines, sign, reading)


def parse_graph_per_line(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """A graph from each line, as the program tuttepoly takes them."""
    for line in numbered_lines(text):
        yield _graph([line], _SIGN if _SIGN.search(line[1]) else _HYPHEN, reading)


def _items(line: str, sign: re.Pattern[str]) -> list[str]:
    """The chains on a line. Blanks part them too, unless they are inside names."""
    items = []
    for part in filter(None, map(str.strip, re.split("[,;]", line.replace('"', "")))):
        words = sign.sub(
            lambda found: "--" if found[0] != "-" == found[1] else found[1], part
        ).split()
        items += words if all(map(sign.search, words)) else [part]
    return items


def _graph(lines: Iterable[tuple[int, str]], sign: re.Pattern[str], reading: Reading) -> nx.Graph:
    vertices: list[Hashable] = []
    edges: list[EdgeRecord] = []
    arcs: list[EdgeRecord] = []
    for line, content in lines:
        for item in _items(re.sub(r"\s#\s.*", "", content), sign):
            parts = sign.split(item)
            names = parts[::2]
            if not all(map(_is_name, names)) or (len(names) == 1 and sign.search(content)):
                raise reading.error(
                    line,
                    f"expected edges like 'a -- b', not {quoted(item)}; "
                    "for weights, write a table with the columns source, target and weight",
                )
            vertices += map(label, names)
            for (u, v), mark in zip(
                itertools.pairwise(map(label, names)), parts[1::2], strict=True
            ):
                forwards, backwards = mark[-1] in ">→", mark[0] in "<←"
                (arcs if forwards != backwards else edges).append(
                    (v, u, {}) if backwards else (u, v, {})
                )
    if not edges and not arcs:
        raise reading.error(None, "there is no edge like 'a -- b' in it")
    return reading.graph(vertices, reading.listed_once(edges), arcs)


def _is_name(text: str) -> bool:
    words = text.split()
    trailing_number = len(words) > 1 and is_number(words[-1])
    return bool(words) and not trailing_number and not re.search(r"[\[\]{}()=:<>]", text)
