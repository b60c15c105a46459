"""Stimuli, couplings and other numbers that belong to neurons. Names, if any, decide the order."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from deltasum.files.matrices import Matrix, parse_matrix, read_matrix
from deltasum.files.pictures import SIGNATURES, Picture, decode_picture
from deltasum.files.table import column_key
from deltasum.files.text import (
    MAX_TEXT_BYTES,
    Source,
    decode,
    open_bytes,
    quoted,
    source_name,
)
from graphs.errors import InputError

_OTHER_PICTURES = (".bmp", ".gif", ".heic", ".tif", ".tiff", ".webp")
_INDEX_NAMES = frozenset(("neuron", "index", "id", "i", "n", "cell", "unit"))


def as_floats(matrix: Matrix) -> np.ndarray:
    """A matrix's entries as doubles."""
    try:
        return np.array(matrix.rows, float)
    except OverflowError:
        sizes = np.abs(np.array(matrix.rows, object))
        i, j = divmod(int(sizes.argmax()), sizes.shape[1])
        raise InputError(f"{matrix.place(i, j)}: the number is too large") from None


def read_stimulus(source: Source) -> Matrix | Picture:
    """A picture or a table of numbers, whichever the file holds."""
    name = source_name(source)
    with open_bytes(source) as stream:
        data = stream.read(MAX_TEXT_BYTES + 1)
    if data.startswith(SIGNATURES):
        return decode_picture(data, name)
    if name.lower().endswith((".png", ".jpg", ".jpeg", *_OTHER_PICTURES)):
        raise InputError(f"{name}: this is not in PNG or JPEG format; save the picture as either")
    return without_index(parse_matrix(decode(data, name), name))


def read_coupling(source: Source) -> Matrix:
    """A square matrix A ≥ 0 with zero diagonal. Labelled columns are put in the rows' order."""
    matrix = read_matrix(source, square=True)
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


def without_index(matrix: Matrix) -> Matrix:
    """The second of two columns, if the first is headed as the neurons' numbers."""
    headed = len(matrix.column_labels) == 2 and column_key(matrix.column_labels[0]) in _INDEX_NAMES
    if not headed or matrix.row_labels:
        return matrix
    order = sorted(range(len(matrix.rows)), key=lambda i: matrix.rows[i][0])
    first = matrix.rows[order[0]][0]
    for rank, i in enumerate(order):
        if matrix.rows[i][0] != first + rank:
            raise InputError(f"{matrix.place(i, 0)}: neurons are numbered once each, without gaps")
    labels = [str(row[0]) for row in matrix.rows]
    return _selected(replace(matrix, row_labels=labels), order, [1])


def in_order(matrix: Matrix, names: Sequence[str]) -> Matrix:
    """Rows and columns that are labelled with these names, put in their order."""
    height, width = matrix.shape
    rows = _order(matrix.name, matrix.row_labels, names, height)
    columns = _order(matrix.name, matrix.column_labels, names, width)
    unmoved = rows == sorted(rows) and columns == sorted(columns)
    return matrix if unmoved else _selected(matrix, rows, columns)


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
