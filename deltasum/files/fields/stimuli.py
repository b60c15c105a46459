"""Stimuli, couplings and other numbers that belong to neurons. Names, if any, decide the order."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from deltasum.files.fields.pictures import SIGNATURES, Picture, decode_picture
from deltasum.files.text.encodings import (
    Source,
    decode,
    open_bytes,
    quoted,
    read_text,
    read_to_limit,
    source_name,
)
from deltasum.files.text.matrices import Matrix, parse_matrix, read_matrix
from deltasum.files.text.numbers import is_number
from deltasum.files.text.tables import Table, parse_table
from graphs.runtime.errors import InputError

_OTHER_PICTURES = (".bmp", ".gif", ".heic", ".tif", ".tiff", ".webp")
_INDEX_NAMES = ("neuron", "index", "id", "cell", "unit")


def as_floats(matrix: Matrix) -> np.ndarray:
    """A matrix's entries as doubles."""
    try:
        return np.array(matrix.rows, float)
    except OverflowError:
        sizes = np.abs(np.array(matrix.rows, object))
        i, j = divmod(int(sizes.argmax()), sizes.shape[1])
        raise InputError(f"{matrix.place(i, j)}: the number is too large") from None


def read_stimulus(source: Source, column: str = "stimulus") -> Matrix | Picture:
    """A picture or numbers, whichever the file holds; see `read_values`."""
    name = source_name(source)
    with open_bytes(source) as stream:
        data = read_to_limit(stream)
    if data.startswith(SIGNATURES):
        return decode_picture(data, name)
    if name.lower().endswith((".png", ".jpg", ".jpeg", *_OTHER_PICTURES)):
        raise InputError(f"{name}: this is not in PNG or JPEG format; save the picture as either")
    return _parse_values(decode(data, name), name, column)


def read_values(source: Source, column: str) -> Matrix:
    """A row, column or grid of numbers. Of a table with a header, only `column`, if it is there.

    A column headed ``neuron`` holds the neurons' names, or their numbers, which decide the order.
    """
    return _parse_values(read_text(source), source_name(source), column)


def read_coupling(source: Source) -> Matrix:
    """A square matrix A ≥ 0 with zero diagonal. Labelled columns are put in the rows' order."""
    matrix = read_matrix(source, square=True)
    differ = set(matrix.row_labels) != set(matrix.column_labels)
    if differ and any(is_number(label) and not label.isdigit() for label in matrix.row_labels):
        raise InputError(f"{matrix.name}: the first number is missing, or labels do not match")
    matrix = in_order(matrix, matrix.row_labels)
    check_not_negative(matrix)
    for i, row in enumerate(matrix.rows):
        if row[i]:
            raise InputError(f"{matrix.place(i, i)}: must be 0, since no neuron inhibits itself")
    return matrix


def check_not_negative(matrix: Matrix) -> None:
    """Name the first negative entry."""
    for i, row in enumerate(matrix.rows):
        for j, value in enumerate(row):
            if value.numerator < 0:
                raise InputError(f"{matrix.place(i, j)}: must not be negative")


def neuron_names(matrix: Matrix) -> list[str]:
    """The labels along a square matrix, a column or a row; none if it has none."""
    height, width = matrix.shape
    if height == width:
        return matrix.row_labels or matrix.column_labels
    return matrix.row_labels if width == 1 else matrix.column_labels if height == 1 else []


def in_order(matrix: Matrix, names: Sequence[str]) -> Matrix:
    """Rows and columns that are labelled with these names, put in their order."""
    height, width = matrix.shape
    rows = _order(matrix.name, matrix.row_labels, names, height)
    columns = _order(matrix.name, matrix.column_labels, names, width)
    unmoved = rows == sorted(rows) and columns == sorted(columns)
    return matrix if unmoved else _selected(matrix, rows, columns)


def _parse_values(text: str, name: str, column: str) -> Matrix:
    table = parse_table(text, name, columns=[column, *_INDEX_NAMES], ragged=True, header=False)
    index, values = table.find(*_INDEX_NAMES), table.find(column)
    if values is None and index is not None and len(table.header) == 2:
        values = 1 - index
    numbered = all(row in ([str(k)], [str(k + 1)]) for k, row in enumerate(table.rows))
    if values is None and len(table.header) == 1 < len(table.rows) and numbered:
        raise InputError(f"{name}: it numbers the neurons, but has no column {quoted(column)}")
    if values is None or not table.rows or any(len(row) > len(table.header) for row in table.rows):
        return parse_matrix(text, name)
    if index is None and (len(table.header) > 1 or not is_number(table.rows[0][0])):
        return parse_matrix(text, name)  # the word was a label or a title
    rows = [[value] for value in table.fractions(values)]
    labels = [] if index is None else table.texts(index)
    if labels and labels[-1].casefold() in ("total", "sum", "mean", "average"):
        where = table.place(len(labels) - 1)
        raise InputError(f"{where}: {quoted(labels[-1])} is no neuron; delete or rename this row")
    matrix = Matrix(name, rows, labels, [], lambda i, j: table.place(i, values))
    if index is None or not all(map(is_number, labels)):
        return matrix
    return _selected(matrix, _by_number(table, index), [0])


def _by_number(table: Table, column: int) -> list[int]:
    numbers = table.integers(column)
    order = sorted(range(len(numbers)), key=numbers.__getitem__)
    for above, row in pairwise(order):
        if numbers[above] == numbers[row]:
            raise InputError(f"{table.place(row, column)}: neuron {numbers[row]} is listed twice")
    return order


def _order(file: str, labels: Sequence[str], names: Sequence[str], count: int) -> list[int]:
    """Labels that share nothing with the names, and numberings, are taken as they stand."""
    given, wanted = ([each.casefold() for each in texts] for texts in (labels, names))
    place = {label: k for k, label in enumerate(given)}
    if len(given) != len(wanted) or given == wanted or not place.keys() & wanted:
        return list(range(count))
    if len(place) == count and place.keys() == set(wanted):
        return [place[name] for name in wanted]
    if all(map(str.isdigit, given + wanted)):  # one counts from 0, and the other from 1
        return list(range(count))
    missing = [name for name in names if name.casefold() not in place]
    cause = f"no label is {quoted(missing[0])}" if missing else "a neuron's label is repeated"
    raise InputError(f"{file}: {cause}, so the neurons cannot be matched")


def _selected(matrix: Matrix, rows: list[int], columns: list[int]) -> Matrix:
    return Matrix(
        matrix.name,
        [[matrix.rows[i][j] for j in columns] for i in rows],
        [matrix.row_labels[i] for i in rows if matrix.row_labels],
        [matrix.column_labels[j] for j in columns if matrix.column_labels],
        lambda i, j: matrix.place(rows[i], columns[j]),
    )
