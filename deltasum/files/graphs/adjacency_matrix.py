"""Adjacency matrices, with or without labels."""

from dataclasses import replace

import networkx as nx

from deltasum.files.graphs.builder import Reading, label
from deltasum.files.text.numbers import is_number, parse_fraction
from deltasum.files.text.tables import Table
from graphs.runtime.limits import check_size


def square_graph(table: Table, reading: Reading) -> nx.Graph:
    """The graph of a table that has to be a matrix."""
    matrix = as_matrix(table)
    if matrix is None:
        widths = sorted({len(row) for row in table.rows})
        shape = f"{len(table.rows)} rows of {' or '.join(map(str, widths[:4]))} cells"
        raise reading.error(
            None,
            f"{shape} are no adjacency matrix, which is square with the same labels on both sides; "
            "for a list of edges pass --format edgelist",
        )
    return _matrix_graph(matrix, reading)


def as_matrix(table: Table) -> Table | None:
    """The square block of cells, with any labels as its header; None if there is none."""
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
        above = rows[0][1 - width :]
        fold = str if set(above) == set(labels) else str.casefold
        column = {fold(name): index for index, name in enumerate(above, 1)}
        if column.keys() == set(map(fold, labels)) and not is_number(corner):
            padded = [row + [""] * (width - len(row)) for row in rows[1:]]
            rows = [[row[column[fold(name)]] for name in labels] for row in padded]
            names, lines = labels, lines[1:]
    size = len(names) or width
    if len(rows) != size or len(set(names)) < len(names) or not size:
        return None
    rows = [row + [""] * (size - len(row)) for row in rows]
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
    whole = all(value > 0 and value.denominator == 1 for value in pairs.values())
    if reading.pattern or not whole:
        edges = [(names[i], names[j], {"weight": value}) for (i, j), value in pairs.items()]
        return reading.graph(names, edges)
    check_size(reading.name, len(names), int(sum(pairs.values())))
    if any(value > 1 for value in pairs.values()):
        reading.note("entries above 1 are read as parallel edges")
    return reading.graph(
        names, [(names[i], names[j], {}) for (i, j), n in pairs.items() for _ in range(int(n))]
    )
