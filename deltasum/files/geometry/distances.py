"""Distance matrices: whole or as a triangle, with labels or without."""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from deltasum.files.text.encodings import Source, read_text, source_name
from deltasum.files.text.matrices import Cells, row_above, split_labels
from deltasum.files.text.numbers import is_number, parse_fraction
from graphs.runtime.errors import InputError
from symbolic.algebra.scalars import Scalar
from symbolic.cayley_menger.distances import Rows, check_point_count, checked_distances

Position = tuple[int, int]


@dataclass(frozen=True)
class DistanceFile:
    """A checked matrix. Points without labels are called 1, 2, ..."""

    rows: Rows
    labels: list[str]
    unknown: Position | None = None
    """The pair whose distance is written as ``?``; `rows` has 0 there."""


def read_distances(source: Source, *, symbols: bool = False) -> DistanceFile:
    """Read exact distances from a file, or from standard input for ``-``.

    One triangle is enough, with or without the diagonal, and a first line may count the points
    as in PHYLIP. With `symbols`, entries may be formulas.
    """
    text, name = read_text(source), source_name(source)
    cells = _split(text, name)
    grid, labels = _layout(cells, text)
    texts = cells.rows
    parser: Callable[[str, bool], Scalar] = _number
    if symbols:
        from deltasum.files.text.formulas import parse_formula

        parser = parse_formula
    parser = cache(parser)
    rows: Rows = [[Fraction(0)] * len(grid) for _ in grid]
    unknown = set()
    for i, j in itertools.product(range(len(grid)), repeat=2):
        row, column = grid[i][j]
        written = texts[row][column] if row >= 0 and 0 <= column < len(texts[row]) else ""
        if written == "?" and i != j:
            unknown.add((min(i, j), max(i, j)))
        elif i != j or written not in ("", "-"):
            rows[i][j] = cells.parse(row, column, parser)
    if len(unknown) > 1:
        raise InputError(f"{name}: {len(unknown)} distances are '?', and one can be solved for")
    rows = checked_distances(rows, lambda i, j: cells.place(*grid[i][j]))
    return DistanceFile(rows, labels, min(unknown, default=None))


def _number(text: str, decimal_comma: bool) -> Fraction:
    try:
        return parse_fraction(text, decimal_comma)
    except InputError as error:
        if re.fullmatch(r"[a-z]|.*(?:sqrt|[*^]).*|[0-9]+[a-z]", text):
            raise InputError(f"{error}; for formulas, pass --symbols") from None
        raise


def _split(text: str, name: str) -> Cells:
    cells = split_labels(text, name, square=True)
    first, *rest = cells.table.rows
    counted = first == [str(len(rest))] and len(rest) > 1
    if counted and (not is_number(rest[0][0]) or len(rest[0]) > 2 or len(rest[-1]) == len(rest[0])):
        lines = text.split("\n")
        lines[cells.table.lines[0] - 1] = ""
        return split_labels("\n".join(lines), name, square=True)
    if first == [str(len(rest) + 1)] and rest and not is_number(rest[0][0]):
        raise InputError(f"{name}: the first line promises {first[0]} rows; {len(rest)} follow")
    return cells


def _layout(cells: Cells, text: str) -> tuple[list[list[Position]], list[str]]:
    """Where in the file each entry stands, and the labels of the points."""
    rows, name = cells.rows, cells.table.name
    width = max(len(cells.column_labels), *map(len, rows))
    below = any(any(row[:i]) for i, row in enumerate(rows))
    above = any(any(row[i + 1 :]) for i, row in enumerate(rows))
    diagonal = [row[i] for i, row in enumerate(rows) if i < len(row) and row[i] not in ("", "-")]
    if not diagonal and cells.column_labels and all(map(is_number, cells.column_labels)):
        raise InputError(
            f"{name}: the first row may be labels or distances; write 0 on the diagonal"
        )
    # A lower triangle without its diagonal has no row for the first point.
    lowered = below and not above and len(diagonal) == len(rows) and not _is_zero(diagonal[0])
    count = len(rows) + (lowered or (above and not below and not diagonal and width > len(rows)))
    check_point_count(count)
    if width > count or (below and above and width < count):
        _refuse_shape(cells, width)
    labels = _labels(cells, count, text if lowered else None)
    shuffled = sorted(cells.column_labels) == sorted(labels) and len(set(labels)) == count
    columns = [cells.column_labels.index(x) for x in labels] if shuffled else list(range(count))

    def position(i: int, j: int) -> Position:
        if i == j and (lowered or i >= len(rows)):
            return -1, -1
        if not (below and above) and (i < j) == below:
            i, j = j, i
        return i - lowered, columns[j]

    return [[position(i, j) for j in range(count)] for i in range(count)], labels


def _is_zero(cell: str) -> bool:
    return is_number(cell) and not any(
        digit in cell.lower().partition("e")[0] for digit in "123456789"
    )


def _refuse_shape(cells: Cells, width: int) -> None:
    rows = cells.rows
    long = [i for i, row in enumerate(rows) if len(row) > len(rows)]
    if 0 < 2 * len(long) < len(rows):
        where = cells.table.place(long[0])
        raise InputError(f"{where}: {len(rows[long[0]])} entries, but there are {len(rows)} rows")
    shape = f"{len(rows)} rows and {width} columns"
    raise InputError(f"{cells.table.name}: {shape}; a distance matrix is square")


def _labels(cells: Cells, count: int, lowered_text: str | None) -> list[str]:
    labels = cells.row_labels
    if labels and lowered_text is not None:
        first = cells.column_labels or row_above(cells.table, lowered_text)
        labels = [first[0] if first else "1", *labels]
    for found in (labels, cells.column_labels):
        if len(found) == count:
            return found
    return [str(number) for number in range(1, count + 1)]
