"""Edge lists and adjacency matrices, in any dialect of table."""

import re
from collections.abc import Collection, Hashable, Iterator
from dataclasses import replace
from typing import Any

import networkx as nx

from deltasum.files.graphs.adjacency_matrix import as_matrix, square_graph
from deltasum.files.graphs.builder import EdgeRecord, Reading, label
from deltasum.files.text.encodings import quoted
from deltasum.files.text.numbers import is_number, parse_fraction
from deltasum.files.text.tables import Table, column_key, parse_table

_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("source", "destination"),
    ("tail", "head"),
    ("start", "end"),
    ("node1", "node2"),
    ("node_1", "node_2"),
    ("node_a", "node_b"),
    ("vertex1", "vertex2"),
    ("vertex_1", "vertex_2"),
    ("fromnodeid", "tonodeid"),
)
# These may as well be vertices, and are a header only if they never appear again.
_SHORT_END_NAMES = (("u", "v"), ("i", "j"), ("v1", "v2"))
_NO_VALUE = re.compile(r"nan|n/?a|null|none|-?inf(?:inity)?|-|\?|#.+", re.IGNORECASE)
_DICTIONARY = re.compile(r"\s+\{([^{}\n]*)\}[ \t]*$", re.MULTILINE)


def parse_any_table(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """A matrix if the table is square and numeric, and otherwise an edge list."""
    table = _cells(text, reading)
    width = max(map(len, table.rows), default=0)
    if not table.header and width >= 4 and abs(len(table.rows) - width) <= 1:
        yield square_graph(table, reading)  # more likely a damaged matrix than a list
        return
    matrix = None if table.header else as_matrix(table)
    if matrix and not all(is_number(cell) for row in matrix.rows for cell in row if cell):
        matrix = None
    if matrix and len(matrix.rows) <= 3:
        size = len(matrix.rows)
        no_loops = all(matrix.rows[i][i] in ("0", "0.0", "") for i in range(size))
        symmetric = matrix.rows == [list(column) for column in zip(*matrix.rows, strict=True)]
        if size == 2 and no_loops and symmetric and not matrix.header:
            cause = "this may be two edges or a 2 x 2 matrix; pass --format edgelist or matrix"
            raise reading.error(None, cause)
        binary = size == 3 and all(cell in ("0", "1") for row in matrix.rows for cell in row)
        plain = binary or (no_loops and symmetric) or (reading.pattern and symmetric and size == 3)
        if reading.pattern and not plain and size > 1:
            cause = "this may be a list of edges or a matrix; pass --format edgelist or matrix"
            raise reading.error(None, cause)
        matrix = matrix if plain else None
    yield (square_graph if matrix else _edge_graph)(table, reading)


def parse_edge_list(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """Two vertices a row, then attributes. A row with one vertex adds just that vertex."""
    yield _edge_graph(_cells(text, reading), reading)


def parse_matrix(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """Whole numbers count parallel edges; other entries are weights."""
    yield square_graph(_cells(text, reading), reading)


def _cells(text: str, reading: Reading) -> Table:
    text = re.sub(r"(?m)^\s*?%.*", lambda comment: "\n" * comment[0].count("\n"), text)
    text = re.sub(r"(?m)[ \t]#[ \t].*", "", text)
    # networkx writes an edge's attributes as a dictionary; their values become columns.
    text = _DICTIONARY.sub(lambda m: "".join(re.findall(r":( [^,]+)", m[1])), text)
    names = [name for pair in _END_NAMES for name in pair]
    table = parse_table(text, reading.name, columns=names, header=False, ragged=True)
    if table.header and _end_columns(table) is None:  # a vertex that is called "start", say
        return parse_table(text, reading.name, header=False, ragged=True)
    return table


def _end_columns(table: Table) -> tuple[int, int] | None:
    for names in _END_NAMES:
        first, second = map(table.find, names)
        if first is not None and second is not None:
            return first, second
    return None


def _without_heading(table: Table, reading: Reading) -> Table:
    """Take off a first row that names columns, or that counts the vertices and edges."""
    if table.header or len(table.rows) < 2:
        return table
    first, *rest = table.rows
    body = replace(table, rows=rest, lines=table.lines[1:])
    later = {cell for row in rest for cell in row[:2]}
    words_over_numbers = not any(map(is_number, first)) and all(map(is_number, later))
    named = tuple(map(column_key, first[:2])) in _SHORT_END_NAMES and later.isdisjoint(first[:2])
    over_values = len(first) > 2 < len(rest[0]) and is_number(rest[0][2]) > is_number(first[2])
    if words_over_numbers or named or (over_values and later.isdisjoint(first[:2])):
        return replace(_without_heading(body, reading), header=first) if len(rest) > 1 else body
    if first == [str(len(later)), str(len(rest))] and first[1] not in later:
        reading.note(f"line {table.lines[0]} is read as the numbers of vertices and edges")
        return body
    return table


def _edge_graph(table: Table, reading: Reading) -> nx.Graph:
    table = _without_heading(table, reading)
    ends = _end_columns(table) or (0, 1)
    widest = len(table.header) if len(table.header) > 1 else 4
    vertices: list[Hashable] = []
    edges: list[EdgeRecord] = []
    for index, row in enumerate(table.rows):
        if len(row) > widest:
            raise reading.error(
                table.lines[index],
                f"{len(row)} cells are too many for an edge; name the columns (source, target, "
                "...), or pass --format adjlist or matrix",
            )
        if len(row) == 3 and row[1] in ("--", "-"):
            row = [row[0], row[2].rstrip(";")]
        u, v = (row[column] if column < len(row) else "" for column in ends)
        if not u or (not v and len(row) > 1) or v == "->":
            raise reading.error(table.lines[index], f"{quoted(' '.join(row))} is not an edge")
        vertices += [label(end) for end in (u, v) if end]
        if v:
            columns = (column for column, cell in enumerate(row) if cell and column not in ends)
            edges.append((label(u), label(v), dict(_attribute(table, index, c) for c in columns)))
    if not edges:
        raise reading.error(None, "no edge was found; if this is no edge list, pass --format")
    if lone := len(table.rows) - len(edges):
        reading.note(f"{lone} of its rows name one vertex, and no edge")
    _review_names(dict.fromkeys(vertices), reading)
    return reading.graph(vertices, reading.listed_once(edges))


def _review_names(vertices: Collection[Hashable], reading: Reading) -> None:
    """Point out names that look like slips. They may be meant, so they are kept."""
    words = [vertex for vertex in vertices if isinstance(vertex, str)]
    if words and 2 * len(words) < len(vertices):
        if missing := [word for word in words if _NO_VALUE.fullmatch(word)]:
            raise reading.error(None, f"{quoted(missing[0])} stands where a vertex's number should")
        reading.note(f"most vertices are numbers, but one is called {quoted(words[0])}")
    spellings: dict[str, str] = {}
    for word in words:
        if (first := spellings.setdefault(word.casefold().rstrip("."), word)) != word:
            reading.note(f"{quoted(first)} and {quoted(word)} are read as two different vertices")
            return


def _attribute(table: Table, row: int, column: int) -> tuple[str, Any]:
    name = table.header[column] if column < len(table.header) else ""
    text = table.rows[row][column]
    value = table.cell(row, column, parse_fraction) if is_number(text) else text
    return name or ("weight" if column == 2 else f"column_{column + 1}"), value
