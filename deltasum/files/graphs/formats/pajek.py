"""Pajek's .net and .paj files."""

import re
from collections.abc import Iterator

import networkx as nx

from deltasum.files.graphs.builder import Attributes, EdgeRecord, Reading, paired, position
from deltasum.files.text.dialects import Row
from deltasum.files.text.encodings import numbered_lines, quoted
from deltasum.files.text.numbers import exact_or_text, is_number
from graphs.runtime.limits import check_size

Section = tuple[int, list[str], list[Row]]

_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"|(\S+)')
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_NO_NETWORK = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def parse_pajek(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """Every network in the text. Vertices are called by their labels, if those all differ."""
    networks: list[list[Section]] = []
    rows: list[Row] = []
    skipping = False
    for line, content in numbered_lines(text, ("%", "#")):
        words = [bare or re.sub(r"\\([\"\\])", r"\1", x) for x, bare in _WORD.findall(content)]
        keyword = words[0].lower()
        if not keyword.startswith("*"):
            rows.append((line, words))
            continue
        rows = []
        if keyword in ("*network", *_NO_NETWORK):
            skipping = keyword != "*network"
        elif not skipping:
            if keyword == "*vertices":
                networks.append([])
            if networks:
                networks[-1].append((line, [keyword, *words[1:]], rows))
    if not networks:
        raise reading.error(None, "there is no '*Vertices N', as a Pajek network has")
    for sections in networks:
        yield _network(sections, reading)


def _network(sections: list[Section], reading: Reading) -> nx.Graph:
    line, words, rows = sections[0]
    size = reading.integer(line, "".join(words[1:2]))
    first_mode = reading.integer(line, words[2]) if len(words) > 2 else 0
    check_size(reading.name, size)
    if len(sections) == 1:
        reading.note("there is no *Edges or *Arcs section, so no edge; is it cut short?")

    def vertex(line: int, word: str) -> int:
        if not 1 <= (number := abs(reading.integer(line, word))) <= size:
            raise reading.error(line, f"the vertices are 1 to {size}, but here is {number}")
        return number

    vertices: dict[int, Attributes] = {number: {} for number in range(1, size + 1)}
    for line, words in rows:
        vertices[vertex(line, words[0])] = _vertex_attributes(words[1:])
    edges: list[EdgeRecord] = []
    arcs: list[EdgeRecord] = []
    for start, (keyword, *_), rows in sections[1:]:
        found = arcs if keyword.startswith("*arc") else edges
        if keyword == "*matrix":
            entries = _matrix(start, rows, size, first_mode, reading)
            once, disputed = paired(entries)
            loops = sum(u == v for u, v, _ in entries)
            symmetric = not disputed and 2 * len(once) == len(entries) + loops
            (edges if symmetric or first_mode else arcs).extend(once if symmetric else entries)
        elif keyword in ("*edgeslist", "*arcslist"):
            found += [(vertex(n, x[0]), vertex(n, end), {}) for n, x in rows for end in x[1:]]
        elif keyword in ("*edges", "*arcs"):
            for line, words in rows:
                if len(words) < 2 or words[0].endswith(":"):
                    raise reading.error(line, f"expected an edge, not {quoted(' '.join(words))}")
                weighted = len(words) > 2 and is_number(words[2])
                data = _pairs(["weight"] * weighted + words[2:])
                found.append((vertex(line, words[0]), vertex(line, words[1]), data))
        else:
            raise reading.error(start, f"the section {quoted(keyword)} is not read")
    return reading.labelled(reading.graph(vertices, edges, arcs), always=True)


def _vertex_attributes(words: list[str]) -> Attributes:
    """A label, up to three coordinates, a shape, and then pairs of a key and its value."""
    data: Attributes = {"label": words[0]} if words else {}
    rest = words[1:]
    count = next((k for k, word in enumerate(rest) if not is_number(word)), len(rest))
    data |= position(rest[:count])
    rest = rest[count:]
    if rest and (rest[0].lower() in _SHAPES or len(rest) % 2):
        data["shape"] = rest.pop(0)
    return _pairs(rest) | data


def _pairs(words: list[str]) -> Attributes:
    return dict(zip(words[::2], map(exact_or_text, words[1::2]), strict=False))


def _matrix(
    line: int, rows: list[Row], size: int, first_mode: int, reading: Reading
) -> list[EdgeRecord]:
    """In a two-mode network, the rows are the first vertices and the columns are the rest."""
    height, width = first_mode or size, size - first_mode
    cells = [reading.fraction(number, word) for number, words in rows for word in words]
    if len(cells) != height * width or width < 0:
        raise reading.error(line, f"{len(cells)} entries are no {height} x {width} matrix")
    return [
        (k // width + 1, k % width + 1 + first_mode, {"weight": value})
        for k, value in enumerate(cells)
        if value
    ]
