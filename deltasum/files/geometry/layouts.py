"""Where a file keeps each distance: in a whole matrix or a triangle, with labels or without."""

import operator
import warnings
from dataclasses import replace

from deltasum.files.geometry.phylip import phylip_cells
from deltasum.files.text.matrices import Cells, row_above, split_labels
from deltasum.files.text.numbers import is_number, is_zero
from graphs.runtime.errors import InputError
from symbolic.cayley_menger.distances import check_point_count

Position = tuple[int, int]

_FILLERS = ("NA", "NaN", "nan")


def distance_cells(text: str, name: str) -> Cells:
    """The cells, with those of an upper triangle moved to their columns."""
    return phylip_cells(text, name) or _aligned(_without_filler(_without_count(text, name)))


def _without_filler(cells: Cells) -> Cells:
    """R and pandas fill the triangle that was left out with NA or NaN."""
    rows, skip = cells.rows, bool(cells.row_labels)
    for side in (operator.lt, operator.gt):
        half = (x for i, row in enumerate(rows) for j, x in enumerate(row) if side(i, j))
        if all(len(row) == len(rows) > 2 for row in rows) and all(x in _FILLERS for x in half):
            emptied = [
                row[:skip]
                + [x * (x not in _FILLERS or side(j, i)) for j, x in enumerate(row[skip:])]
                for i, row in enumerate(cells.table.rows)
            ]
            return replace(cells, table=replace(cells.table, rows=emptied))
    return cells


def _aligned(cells: Cells) -> Cells:
    """An upper triangle may start each row at the margin, or have no column for its first point."""
    rows = [row for row in cells.rows if row]
    size = len(rows)
    bare = [row[i:] if len(row) == size and not any(row[:i]) else row for i, row in enumerate(rows)]
    if size < 2 or any(len(row) != size - i or not all(row) for i, row in enumerate(bare)):
        return cells
    shift = not all(is_zero(row[0]) or row[0] == "-" for row in bare)
    labels, above = cells.row_labels[:], cells.column_labels
    if shift and len(above) == size:
        above = [labels[0] if labels else "1", *above]
    starts = [[name] for name in labels] or [[]] * size
    moved = [
        start + [""] * (i + shift) + row
        for i, (start, row) in enumerate(zip(starts, bare, strict=False))
    ]
    header = [*cells.table.header[: bool(labels)], *above] if above else []
    return Cells(replace(cells.table, header=header, rows=moved + starts[size:]), labels, above)


def _without_count(text: str, name: str) -> Cells:
    cells = split_labels(text, name, square=True)
    first, *rest = cells.table.rows
    counted = first == [str(len(rest))] and len(rest) > 1
    if counted and (not is_number(rest[0][0]) or len(rest[0]) > 2 or len(rest[-1]) == len(rest[0])):
        lines = text.split("\n")
        lines[cells.table.lines[0] - 1] = ""
        return split_labels("\n".join(lines), name, square=True)
    if len(first) == 1 and first[0].isdigit() and rest and not is_number(rest[0][0]):
        named = sum(not is_number(row[0]) for row in rest)
        raise InputError(
            f"{name}: the first line promises {first[0]} points, and the {named} rows that follow "
            "are no square or triangle of that size"
        )
    return cells


def entry_positions(cells: Cells, text: str) -> tuple[list[list[Position]], list[str]]:
    """Where in the file each entry stands, and the labels of the points."""
    rows, name = cells.rows, cells.table.name
    width = max(len(cells.column_labels), *map(len, rows))
    below = any(any(row[:i]) for i, row in enumerate(rows))
    above = any(any(row[i + 1 :]) for i, row in enumerate(rows))
    if below and above and all(len(row) == len(rows) > 2 for row in rows):
        below, above = _unpadded(rows, name)
    diagonal = [row[i] for i, row in enumerate(rows) if i < len(row) and row[i] not in ("", "-")]
    numeric = cells.column_labels and all(map(is_number, cells.column_labels))
    repeated = len(set(cells.row_labels)) < len(cells.row_labels)
    if numeric and (not diagonal or repeated):
        raise InputError(
            f"{name}: the first row may be labels or distances; write 0 on the diagonal"
        )
    if below and not above and 0 < len(diagonal) < len(rows):
        short = next((i for i, row in enumerate(rows) if len(row) <= i), None)
        if short is not None:
            count = len(rows[short])
            raise InputError(f"{cells.table.place(short)}: {count} entries, not {short + 1}")
    # A lower triangle without its diagonal has no row for the first point.
    lowered = below and not above and len(diagonal) == len(rows) and not is_zero(diagonal[0])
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


def _unpadded(rows: list[list[str]], name: str) -> tuple[bool, bool]:
    """Whether the lower and the upper triangle hold distances, and not just zeros as padding."""
    below = not all(is_zero(cell) for i, row in enumerate(rows) for cell in row[:i])
    above = not all(is_zero(cell) for i, row in enumerate(rows) for cell in row[i + 1 :])
    if below == above or not is_zero(rows[0][0]):
        return True, True
    side = "above" if below else "below"
    warnings.warn(f"{name}: the zeros {side} the diagonal are read as padding", stacklevel=2)
    return below, above


def _refuse_shape(cells: Cells, width: int) -> None:
    rows = cells.rows
    long = [i for i, row in enumerate(rows) if len(row) > len(rows)]
    if 0 < 2 * len(long) < len(rows):
        where = cells.table.place(long[0])
        raise InputError(f"{where}: {len(rows[long[0]])} entries, but there are {len(rows)} rows")
    shape = f"{len(rows)} rows and {width} columns"
    hint = " (scipy's squareform makes one from a list of distances)" * (len(rows) == 1)
    raise InputError(f"{cells.table.name}: {shape}; a distance matrix is square{hint}")


def _labels(cells: Cells, count: int, lowered_text: str | None) -> list[str]:
    labels = cells.row_labels
    if labels and lowered_text is not None:
        first = cells.column_labels or row_above(cells.table, lowered_text)
        labels = [first[0] if first else "1", *labels]
    for found in (labels, cells.column_labels):
        if len(found) == count:
            return found
    return [str(number) for number in range(1, count + 1)]
