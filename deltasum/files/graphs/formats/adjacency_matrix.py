"""Adjacency matrices, whole or as a triangle, with or without labels."""

from dataclasses import replace
from fractions import Fraction

import networkx as nx

from deltasum.files.graphs.builder import EdgeRecord, Reading, label
from deltasum.files.text.numbers import is_number, is_zero, parse_fraction
from deltasum.files.text.tables import Table
from graphs.runtime.limits import check_size

_TRUTH = {"true": "1", "false": "0", ".": "0"}  # R prints a sparse matrix's zeros as dots


def square_graph(table: Table, reading: Reading, weights: bool = False) -> nx.Graph:
    """The graph of a table that has to be a matrix. Whole numbers count edges, unless `weights`."""
    matrix = as_matrix(table)
    if matrix is None:
        widths = sorted({len(row) for row in table.rows})
        shape = f"{len(table.rows)} rows of {' or '.join(map(str, widths[:4]))} cells"
        advice = "for a list of edges pass --format edgelist, and for neighbours --format adjlist"
        if _binary(table.rows):
            advice = "for a matrix of incidences or of two sides, list its edges instead"
        elif len(table.rows) == len(widths) + 1 == 2:
            advice = "if each column is an edge, transpose it"
        cause = "are no adjacency matrix, which is square with the same labels on both sides"
        raise reading.error(None, f"{shape} {cause}; {advice}")
    if len(matrix.rows) > len(table.rows):
        reading.note("the triangle is read as one without its diagonal; else write all the matrix")
    return _matrix_graph(matrix, reading, weights)


def plain_matrix(table: Table, reading: Reading) -> bool:
    """Whether a table is a matrix rather than a list. Up to three columns, it could be either."""
    matrix = as_matrix(table)
    if not matrix or not all(is_number(cell) for row in matrix.rows for cell in row if cell):
        return False
    rows, size = matrix.rows, len(matrix.rows)
    no_loops = all(not rows[i][i] or is_zero(rows[i][i]) for i in range(size))
    symmetric = rows == [list(column) for column in zip(*rows, strict=True)]
    if len(table.rows) > size == max(map(len, table.rows)) and not (symmetric or no_loops):
        return False  # a list with a header, which happens to have as many edges as columns
    if size == 2 == len(table.rows[1]) < len(table.rows) and not (
        reading.pattern or (symmetric and no_loops)
    ):
        return False  # two edges under a header
    if size > 3 or _is_triangle(table.rows) or not all(map(is_number, matrix.header)):
        return size > 3 or bool(matrix.header) or _binary(rows)
    if size == 2 and no_loops and symmetric and not matrix.header:
        cause = "this may be two edges or a 2 x 2 matrix; pass --format edgelist or matrix"
        raise reading.error(None, cause)
    if (size == 3 and _binary(rows)) or (symmetric and (no_loops or (size == 3 and matrix.header))):
        return True
    if reading.pattern and size > 1:
        if symmetric and size == 3:
            return True
        cause = "this may be a list of edges or a matrix; pass --format edgelist or matrix"
        raise reading.error(None, cause)
    if (size == 3 or matrix.header) and (symmetric or no_loops):
        reading.note(f"it is read as {size} edges; for a matrix, pass --format matrix")
    return False


def stacked_matrices(table: Table) -> list[Table]:
    """Several square matrices of 0 and 1, one below the other; empty for any other table."""
    matrices: list[Table] = []
    start = 0
    while start < len(table.rows):
        stop = start + len(table.rows[start])
        rows, lines = table.rows[start:stop], table.lines[start:stop]
        apart = not start or lines[0] > table.lines[start - 1] + 1
        if not (apart and all(len(row) == len(rows) for row in rows) and _binary(rows)):
            return []
        matrices.append(replace(table, rows=rows, lines=lines))
        start = stop
    return matrices if len(matrices) > 1 and max(map(len, table.rows)) > 2 else []


def _binary(rows: list[list[str]]) -> bool:
    return all(not x or is_zero(x) or label(x) == 1 for row in rows for x in row)


def as_matrix(table: Table) -> Table | None:
    """The square block of cells, with any labels as its header; None if there is none."""
    rows, lines = table.rows, table.lines
    if len(rows) > 2 and rows[0] == [str(len(rows) - 1)] and len(rows[1]) != 2:
        rows, lines = rows[1:], lines[1:]  # the number of vertices
    if len(rows) > 2 and all(len(row) == 1 and len(row[0]) == len(rows) for row in rows):
        rows = [list(row[0]) for row in rows]  # 0110, with nothing between the digits
    if len(rows) > 1000 and len(rows) ** 2 > 100 * sum(map(len, rows)):
        return None  # far too few cells, and padding them would fill the memory
    names, rows = _without_labels([[_TRUTH.get(x.lower(), x) for x in row] for row in rows])
    lines = lines[len(lines) - len(rows) :]
    if _is_triangle(rows) and (table.delimiter == " " or any("0" in row for row in rows)):
        upper = len(rows[0]) > 1
        if not names and not all(is_zero(row[0 if upper else -1]) for row in rows):
            rows = (
                [*(["0", *x] for x in rows), ["0"]]
                if upper
                else [["0"], *([*x, "0"] for x in rows)]
            )
            lines = [*lines, lines[-1]] if upper else [lines[0], *lines]
        rows = [[""] * (len(rows) - len(row)) * upper + row for row in rows]
    elif table.delimiter == " " and len(set(map(len, rows))) > 1:
        return None  # between blanks, nothing shows which cells are missing
    size = len(names) or max(map(len, rows), default=0)
    if len(rows) != size or len(set(names)) < len(names) or not size or max(map(len, rows)) > size:
        return None
    rows = [row + [""] * (size - len(row)) for row in rows]
    return replace(table, header=names, rows=rows, lines=lines)


def _is_triangle(rows: list[list[str]]) -> bool:
    widths, rising = list(map(len, rows)), list(range(1, len(rows) + 1))
    return len(rows) > 2 and rising in (widths, widths[::-1])


def _without_labels(rows: list[list[str]]) -> tuple[list[str], list[list[str]]]:
    """The labels above the columns, beside the rows or both, and the cells that remain."""
    if len(rows) < 2:
        return [], rows
    first, rest = rows[0], rows[1:]
    labels = [row[0] for row in rest]
    corner = first[0] if len(first) == len(rows) else ""
    if len(first) - len(rest) in (0, 1) and not is_number(corner):
        above = first[-len(rest) :]
        cornerless = len(first) == len(rest) and max(map(len, rest)) <= len(rest)
        for fold in (str, str.casefold, lambda name: name.removeprefix("X")):  # R's X1, X2, ...
            column = {fold(name): index for index, name in enumerate(above, 1)}
            if column.keys() == set(map(fold, labels)) and not cornerless:
                order = [column[fold(name)] for name in labels]
                if order == sorted(order):
                    return labels, [row[1:] for row in rest]
                padded = [row + [""] * (len(rows) - len(row)) for row in rest]
                return labels, [[row[k] for k in order] for row in padded]
        if not cornerless and (_counts(above) or _counts(labels)) and len(rest) > 3:
            return (above if _counts(labels) else labels), [row[1:] for row in rest]
    if len(first) == len(rest) == max(map(len, rest)):
        named = not any(map(is_number, first))
        if named or (_counts(first) and len(first) > 2) or len(first) > 4:
            return first, rest
    starts = [row[0] for row in rows]
    beside = len(rows) > 2 and max(map(len, rows)) == len(rows) + 1
    if beside and not any(map(is_number, starts)):
        return starts, [row[1:] for row in rows]
    return [], rows


def _counts(labels: list[str]) -> bool:
    """Whether labels only number the rows or columns, as pandas's 0, 1 and R's V1 or [1,] do."""
    bare = [name.strip("[,]").removeprefix("V") for name in labels]
    return any(bare == [str(k + start) for k in range(len(bare))] for start in (0, 1))


def _is_laplacian(entries: dict[tuple[int, int], Fraction]) -> bool:
    sums: dict[int, Fraction] = {}
    for (i, j), value in entries.items():
        if (value > 0) != (i == j):
            return False
        sums[i] = sums.get(i, 0) + value
    return bool(sums) and all(abs(x) <= entries.get((i, i), 0) / 10**6 for i, x in sums.items())


def _matrix_graph(matrix: Table, reading: Reading, weights: bool) -> nx.Graph:
    names = [label(name) for name in matrix.header] or list(range(len(matrix.rows)))
    entries = {
        (i, j): value
        for i, row in enumerate(matrix.rows)
        for j, cell in enumerate(row)
        if cell not in ("", "0")
        and (cell != "-" or i != j)
        and (value := matrix.cell(i, j, parse_fraction))
    }
    triangular = all(i <= j for i, j in entries) or all(i >= j for i, j in entries)
    for (i, j), value in entries.items():
        if not (triangular or reading.undirected) and entries.get((j, i)) != value:
            raise reading.error(
                matrix.lines[i],
                f"entry ({names[i]}, {names[j]}) differs from ({names[j]}, {names[i]}), so the "
                "matrix is directed; pass --undirected to ignore the directions, or "
                "--format edgelist if each row is an edge",
            )
    if not (weights or reading.pattern) and _is_laplacian(entries):
        cause = "its rows sum to 0, as a Laplacian's do; give the adjacency matrix"
        raise reading.error(None, f"{cause}, or pass --format weights for signed weights and loops")
    whole = all(value > 0 and value.denominator == 1 for value in entries.values())
    counting = whole and not (weights or reading.pattern)
    if not reading.pattern and any(i == j for i, j in entries):
        each = "that many loops, and not half as many" if counting else "loops"
        reading.note(f"entries on the diagonal are read as {each}")
    if counting:
        check_size(reading.name, len(names), int(sum(entries.values())) // 2)
        if any(value > 1 for value in entries.values()):
            reading.note(
                "entries above 1 are read as parallel edges; --format weights makes weights"
            )
    edges: list[EdgeRecord] = [
        (names[i], names[j], {} if counting else {"weight": value})
        for (i, j), value in entries.items()
        for _ in range(int(value) if counting else 1)
    ]
    return reading.graph(names, reading.without_reverses(edges))
