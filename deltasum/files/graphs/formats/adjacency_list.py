"""Adjacency lists: ``1: 4, 5, 6;`` or ``1 4 5 6``, networkx's form on several lines, and LGL."""

import itertools
import re
from collections.abc import Hashable, Iterator

import networkx as nx

from deltasum.files.graphs.builder import EdgeRecord, Reading, exact_label, label
from deltasum.files.graphs.formats.literals import edge_attributes
from deltasum.files.graphs.formats.metis import one_sided
from deltasum.files.text.encodings import numbered_lines, quoted
from deltasum.files.text.numbers import is_number
from deltasum.files.text.pasted import Snippet

_ENTRY = re.compile(r"([^\s:,;]+)\s*:([^:]*)")
_OPENS_ENTRY = re.compile(r"[^\s:,;]+\s*:(?:\s|$|;|\[|[0-9]+\s*(?:[,;]|$))")
_NAME = r"\([^()]*\)|[^\s,;:]+"
_NETWORKX_HEADER = re.compile(r"#.*\n# GMT ")


def dialect(text: str) -> str:
    """The format of a text that plainly is an adjacency list; else empty."""
    lines = [line for _, line in numbered_lines(text)]
    counted = lines and re.fullmatch(rf"(?:{_NAME}) [0-9]+", lines[0])
    if counted and any(re.fullmatch(rf"(?:{_NAME}) \{{.*\}}", line) for line in lines[:50]):
        return "multiline-adjlist"
    if _NETWORKX_HEADER.match(text):
        return "adjlist"
    if 2 * sum(bool(_OPENS_ENTRY.match(line)) for line in lines[:50]) > len(lines[:50]):
        return "adjlist"
    heads = re.findall(r"(?m)^#(.*)", text)
    if text.startswith("# ") and lines and all(re.fullmatch(r" \S+ *", head) for head in heads):
        firsts = {line.split()[0] for line in lines}
        alone = not any(re.search(r"[\s,;]", line) for line in lines)
        if alone or (len(heads) > 1 and firsts & {head.strip() for head in heads}):
            return "lgl"
    return ""


def are_neighbours(rows: list[list[str]]) -> bool:
    """Whether each row is a new vertex and its neighbours, and could hardly be one edge."""
    starts = {row[0] for row in rows}
    widths = set(map(len, rows))
    if len(starts) < max(len(rows), 2) or max(widths) < 3:
        return False
    if not all(cell in starts for row in rows for cell in row):
        return False
    return len(widths) > 1 or not one_sided([(row[0], v, {}) for row in rows for v in row[1:]])


def may_be_neighbours(rows: list[list[str]]) -> bool:
    """Whether rows differ in length, and what follows a row's first two names looks like them."""
    cells = {cell for row in rows for cell in row} if len(set(map(len, rows)) - {1}) > 1 else set()
    return bool(cells) and (
        all(map(str.isdigit, cells)) or (all(cells) and not any(map(is_number, cells)))
    )


def are_gephis_neighbours(rows: list[list[str]]) -> bool:
    """As `are_neighbours` for Gephi's CSV, in which a vertex may have several rows or none."""
    if not may_be_neighbours(rows) or any(len(set(row)) < len(row) for row in rows):
        return False
    ends, later = {x for row in rows for x in row[:2]}, {x for row in rows for x in row[2:]}
    if rows[0][0].isdigit():  # a third number may well be a weight
        return len({row[0] for row in rows}) == len(rows) and max(map(len, rows)) > 3
    return bool(ends & later) or len(set(map(len, rows)) - {1}) > 2


def parse_adjacency_list(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """An edge may be listed at either end or both. Without colons, a line's vertex comes first."""
    lines = list(numbered_lines(re.sub(r"[\"\[\]{}]|(?<=[\[ ])'|'(?=[],])", "", text)))
    lines = lines[bool(reading.header) :]
    colons = any(_OPENS_ENTRY.match(content) for _, content in lines)
    if len(lines) > 1 and colons and ":" not in lines[0][1] and lines[0][1][0].isalpha():
        del lines[0]  # a title
    rows: list[list[str]] = []
    unfinished = False
    for line, content in lines:
        if not colons:
            rows += filter(None, [re.findall(r"\([^()]*\)|[^\s,;]+", content)])
            continue
        for entry in content.split(";") if content.count(":") > 1 else [content]:
            words = re.findall(_NAME, entry.strip().removesuffix("."))
            if words and _ENTRY.fullmatch(entry.strip()):
                rows.append(words)
            elif words and (":" in entry or not unfinished or not rows):
                raise reading.error(line, f"expected a list like '1: 4, 5;', not {quoted(entry)}")
            elif words:
                rows[-1] += words
        # nauty's showg wraps a long list, and ends every list with a semicolon.
        unfinished = content[-1] == "," or (content[-1] != ";" and lines[-1][1][-1] == ";")
    for part in _separate_graphs(rows) if colons else [rows]:
        yield neighbours_graph(part, reading)


def _separate_graphs(rows: list[list[str]]) -> list[list[list[str]]]:
    """The House of Graphs writes many graphs to a file, and numbers each one's vertices anew."""
    starts = [k for k, row in enumerate(rows) if row[0] == rows[0][0]]
    parts = [rows[a:b] for a, b in itertools.pairwise([*starts, len(rows)])]
    whole = all({x for row in part for x in row} == {row[0] for row in part} for part in parts)
    return parts if parts and whole else [rows]


def neighbours_graph(rows: list[list[str]], reading: Reading) -> nx.Graph:
    """The graph of rows that each hold a vertex and its neighbours."""
    if not rows:
        raise reading.error(None, "there is no data in it")
    heads = {row[0] for row in rows}
    listed = [cell for row in rows for cell in row[1:]]
    if not any("(" in head for head in heads) and (odd := [x for x in listed if "(" in x]):
        cause = f"{quoted(odd[0])} seems to hold a weight"
        raise reading.error(None, f"{cause}; write a table with the columns source, target, weight")
    if not any(map(is_number, heads)) and any(map(is_number, listed)) and heads & set(listed):
        reading.note("the numbers are read as vertices; for weights, write a list of edges")
    edges: list[EdgeRecord] = [(label(row[0]), label(v), {}) for row in rows for v in row[1:]]
    return reading.graph([label(row[0]) for row in rows], reading.without_reverses(edges))


def parse_multiline(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """A vertex and its number of neighbours, and then a line for each of them."""
    vertices: list[Hashable] = []
    edges: list[EdgeRecord] = []
    left = 0
    for line, content in numbered_lines(text):
        parts = Snippet(content, line).split(r"\s+")
        if len(parts) != 2 or (left > 0) != parts[1].text.startswith("{"):
            expected = "a neighbour and {...}" if left else "a vertex and its number of neighbours"
            raise reading.error(line, f"expected {expected}, not {quoted(content)}")
        if left:
            edges.append((vertices[-1], label(parts[0].text), edge_attributes(parts[1], reading)))
            left -= 1
        else:
            vertices.append(label(parts[0].text))
            left = abs(reading.integer(line, parts[1].text))
    if left:
        raise reading.error(None, f"{left} neighbours of {vertices[-1]} are missing")
    yield reading.graph(vertices, reading.without_reverses(edges))


def parse_lgl(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """``# vertex``, and then a neighbour on each line, with the edge's weight if it has one."""
    vertices: list[Hashable] = []
    edges: list[EdgeRecord] = []
    for line, content in numbered_lines(text, ()):
        words = content.removeprefix("#").split()
        if content[0] == "#" and len(words) == 1:
            vertices.append(exact_label(words[0]))
        elif content[0] != "#" and vertices and len(words) <= 2:
            data = {"weight": reading.fraction(line, words[1])} if words[1:] else {}
            edges.append((vertices[-1], exact_label(words[0]), data))
        else:
            raise reading.error(line, f"expected '# vertex' or a neighbour, not {quoted(content)}")
    yield reading.graph(vertices, edges)
