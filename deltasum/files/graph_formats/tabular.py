"""Edge lists and adjacency matrices, in any dialect of table."""

import itertools
import re
from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

import networkx as nx

from deltasum.files.graph_formats.builder import EdgeRecord, Reading, label
from deltasum.files.numbers import is_number, parse_fraction
from deltasum.files.table import Table, column_key, parse_table
from deltasum.files.text import quoted
from graphs.limits import check_size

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
_DICTIONARY = re.compile(r"\s+\{([^{}\n]*)\}[ \t]*$", re.MULTILINE)


def parse_any_table(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """A matrix if the table is square and numeric, and otherwise an edge list."""
    table = _cells(text, reading)
    matrix = None if table.header else _as_matrix(table)
    if matrix and len(matrix.rows) <= 3:
        size = len(matrix.rows)
        no_loops = all(matrix.rows[i][i] in ("0", "0.0", "") for i in range(size))
        symmetric = matrix.rows == [list(column) for column in zip(*matrix.rows, strict=True)]
        if size == 2 and no_loops and symmetric and not matrix.header:
            cause = "this may be two edges or a 2 x 2 matrix; pass --format edgelist or matrix"
            raise reading.error(None, cause)
        binary = size == 3 and all(cell in ("0", "1") for row in matrix.rows for cell in row)
        matrix = matrix if binary or (no_loops and symmetric) else None
    yield _matrix_graph(matrix, reading) if matrix else _edge_graph(table, reading)


def parse_edge_list(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """Two vertices a row, then attributes. A row with one vertex adds just that vertex."""
    yield _edge_graph(_cells(text, reading), reading)


def parse_matrix(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """Whole numbers count parallel edges; other entries are weights."""
    table = _cells(text, reading)
    matrix = _as_matrix(table)
    if matrix is None:
        widths = sorted({len(row) for row in table.rows})
        shape = f"{len(table.rows)} rows of {' or '.join(map(str, widths[:4]))} cells"
        raise reading.error(None, f"an adjacency matrix is square and numeric; this has {shape}")
    yield _matrix_graph(matrix, reading)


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
    return reading.graph(vertices, reading.listed_once(edges))


def _attribute(table: Table, row: int, column: int) -> tuple[str, Any]:
    name = table.header[column] if column < len(table.header) else ""
    text = table.rows[row][column]
    value = table.cell(row, column, parse_fraction) if is_number(text) else text
    return name or ("weight" if column == 2 else f"column_{column + 1}"), value


def _as_matrix(table: Table) -> Table | None:
    """The square block of numbers, with any labels as its header; None if there is none."""
    rows, lines, names = table.rows, table.lines, []
    if len(rows) > 3 and all(len(row) == 1 and len(row[0]) == len(rows) for row in rows):
        rows = [list(row[0]) for row in rows]  # 0110, with nothing between the digits
    width = max(map(len, rows), default=0)
    if len(rows) == width + 1 == len(rows[0]) + 1:
        names, rows, lines = rows[0], rows[1:], lines[1:]
        if width <= 4 and all(map(is_number, names)) and names != [*map(str, range(width))]:
            return None
    elif len(rows) == width > 1:
        labels = [row[0] for row in rows[1:]]
        corner = rows[0][0] if len(rows[0]) == width else ""
        if rows[0][1 - width :] == labels and not is_number(corner):
            names, rows, lines = labels, [row[1:] for row in rows[1:]], lines[1:]
    size = len(names) or width
    if len(rows) != size or len(set(names)) < len(names) or not size:
        return None
    rows = [row + [""] * (size - len(row)) for row in rows]
    if not all(is_number(cell) for cell in set(itertools.chain(*rows)) if cell):
        return None
    return replace(table, header=names, rows=rows, lines=lines)


def _matrix_graph(matrix: Table, reading: Reading) -> nx.Graph:
    names = [label(name) for name in matrix.header] or list(range(len(matrix.rows)))
    entries = {
        (i, j): value
        for i, row in enumerate(matrix.rows)
        for j, cell in enumerate(row)
        if cell not in ("", "0") and (value := matrix.cell(i, j, parse_fraction))
    }
    triangular = all(i <= j for i, j in entries) or all(i >= j for i, j in entries)
    for (i, j), value in entries.items():
        if not (triangular or reading.undirected) and entries.get((j, i)) != value:
            raise reading.error(
                matrix.lines[i],
                f"entry ({names[i]}, {names[j]}) differs from ({names[j]}, {names[i]}), so the "
                "graph is directed; pass --undirected to ignore the directions",
            )
    pairs = {(min(pair), max(pair)): value for pair, value in entries.items()}
    if not all(value > 0 and value.denominator == 1 for value in pairs.values()):
        edges = [(names[i], names[j], {"weight": value}) for (i, j), value in pairs.items()]
        return reading.graph(names, edges)
    check_size(reading.name, len(names), int(sum(pairs.values())))
    if any(value > 1 for value in pairs.values()):
        reading.note("entries above 1 are read as parallel edges")
    return reading.graph(
        names, [(names[i], names[j], {}) for (i, j), n in pairs.items() for _ in range(int(n))]
    )
