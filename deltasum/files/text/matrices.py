"""Matrices of exact numbers, with or without labels on their rows and columns."""

import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import TypeVar

from deltasum.files.text.encodings import Source, quoted, read_text, source_name
from deltasum.files.text.numbers import is_number, parse_fraction
from deltasum.files.text.tables import Table, parse_table
from graphs.runtime.errors import InputError, TooLargeError

Value = TypeVar("Value")

MAX_CELLS = 5_000_000
_NOT_LABELS = {"", "nan", "n/a", "inf", "-inf", "null", "none", "?", "-"}
_NOT_LABELS |= {"#n/a", "#div/0!", "#name?", "#null!", "#num!", "#ref!", "#value!"}


@dataclass(frozen=True)
class Cells:
    """The text of a matrix. Rows may be short; a list of labels is empty if there are none."""

    table: Table
    row_labels: list[str]
    column_labels: list[str]

    @property
    def rows(self) -> list[list[str]]:
        """The cells to the right of the labels."""
        return [row[bool(self.row_labels) :] for row in self.table.rows]

    def place(self, i: int, j: int) -> str:
        """The start of a message about an entry, counted from 0 without the labels."""
        return self.table.place(i, j + bool(self.row_labels))

    def parse(self, i: int, j: int, parser: Callable[[str, bool], Value]) -> Value:
        """One entry through a parser of `deltasum.files.text.numbers`."""
        return self.table.cell(i, j + bool(self.row_labels), parser)


@dataclass(frozen=True)
class Matrix:
    """A rectangular table of exact numbers. A list of labels is empty if there are none."""

    name: str
    rows: list[list[Fraction]]
    row_labels: list[str]
    column_labels: list[str]
    place: Callable[[int, int], str]
    """The start of a message about entry (i, j), counted from 0: file, line and column."""

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return len(self.rows), len(self.rows[0])


def read_matrix(source: Source, *, square: bool = False) -> Matrix:
    """Read a matrix from a file, or from standard input for ``-``; see `parse_matrix`."""
    return parse_matrix(read_text(source), source_name(source), square=square)


def parse_matrix(text: str, name: str, *, square: bool = False) -> Matrix:
    """A matrix in any dialect of table. Decimals and ratios are exact, and no cell may be empty.

    With `square`, any other shape is an error, and labels that are numbers can be told from data.

    >>> matrix = parse_matrix(",a,b\\nx,0.1,2\\ny,1/3,4\\n", "m.csv")
    >>> matrix.rows[1], matrix.row_labels, matrix.place(1, 0)
    ([Fraction(1, 3), Fraction(4, 1)], ['x', 'y'], "m.csv, line 3, column 'a'")
    """
    cells = split_labels(text, name, square=square)
    texts = cells.rows
    widths = Counter(map(len, texts))
    width = len(cells.column_labels) or max(widths, key=lambda w: (widths[w], w))
    for i, row in enumerate(texts):
        if len(row) > width:
            raise InputError(f"{cells.table.place(i)}: {len(row)} entries, not {width}")
    if not width:
        raise InputError(f"{name}: there are no numbers in it")
    parser = cache(parse_fraction)
    rows = [[cells.parse(i, j, parser) for j in range(width)] for i in range(len(texts))]
    if square and len(rows) != width:
        raise InputError(f"{name}: {len(rows)} rows and {width} columns; the matrix must be square")
    return Matrix(name, rows, cells.row_labels, cells.column_labels, cells.place)


def split_labels(text: str, name: str, *, square: bool = False) -> Cells:
    """Tell a matrix's labels from its entries, as spreadsheets, pandas and R write them."""
    table = _with_cornerless_header(parse_table(text, name, header=False, ragged=True), text)
    cell_count = len(table.rows) * max(map(len, table.rows))
    if cell_count > MAX_CELLS:
        raise TooLargeError(f"{name}: {cell_count:,} cells, and the limit is {MAX_CELLS:,}")
    if not table.header and _opens_with_header(table.rows, square):
        table = replace(table, header=table.rows[0], rows=table.rows[1:], lines=table.lines[1:])
    if not table.rows:
        raise InputError(f"{name}: there are labels in it, but no numbers")
    if not _has_row_labels(table, square):
        return Cells(table, [], table.header)
    if table.header and table.header[0] and len(table.header) == _widest(table.rows) - 1:
        table = replace(table, header=["", *table.header])
    labels = table.texts(0)
    odd = not all(map(str.isdigit, labels)) or len(set(labels)) < len(labels)
    if square and table.header[1:] == labels and all(map(is_number, labels)) and odd:
        warnings.warn(
            f"{name}: the first row and column are read as labels; "
            "if they are entries, put a number in the corner",
            stacklevel=2,
        )
    return Cells(table, labels, table.header[1:])


def row_above(table: Table, text: str) -> list[str]:
    """The cells of the last line that was passed over as a title, if there was one."""
    above = [line for line in text.split("\n", table.lines[0])[: table.lines[0] - 1] if line]
    try:
        line = f"sep={table.delimiter}\n{above[-1] if above else ''}"
        return parse_table(line, table.name, header=False, ragged=True).rows[0]
    except InputError:  # a comment, or nothing
        return []


def _with_cornerless_header(table: Table, text: str) -> Table:
    """R writes no corner above its row numbers, so its header looks like a title."""
    numbered = [row[0] for row in table.rows] == [str(i + 1) for i in range(len(table.rows))]
    above = row_above(table, text) if numbered else []
    if len(above) == _widest(table.rows) - 1 and above[:1] in (["V1"], ["X1"], ["x"]):
        return replace(table, header=["", *above])
    return table


def _widest(rows: list[list[str]]) -> int:
    return max(map(len, rows), default=0)


def _is_word(cell: str) -> bool:
    return cell.lower() not in _NOT_LABELS and not is_number(cell)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))


def _opens_with_header(rows: list[list[str]], square: bool) -> bool:
    first, rest = rows[0], rows[1:]
    labels = [row[0] for row in rest]
    if all(map(_is_word, first if first[0] else first[1:])):
        return len(first) > 1 or _widest(rest) <= 1
    if not rest or not all(labels) or not all(first[1:]):
        return False
    if not first[0]:  # the empty corner above the row labels
        return len(first) > 1
    if _is_word(first[0]):
        numbered = _counts_up(first[1:]) and not any(map(_is_word, labels))
        return len(first) > 2 and (first[1:] == labels or numbered)
    return square and len(first) == len(rest) and _counts_up(first)


def _has_row_labels(table: Table, square: bool) -> bool:
    header, labels = table.header, [row[0] for row in table.rows]
    width = _widest(table.rows)
    if width > 1 and all(map(_is_word, labels)):
        return True
    if not header:
        return False
    if not header[0] or header[1:] == labels or (square and width == len(labels) + 1):
        return True
    if len(header) == width - 1 and all(len(row) == width for row in table.rows):
        return True
    if width > 1 and _is_word(labels[0]) and 2 * sum(map(_is_word, labels)) > len(labels):
        return True  # mostly words, as in A, B, 3
    if header[1:] and _is_word(header[0]) and _counts_up(header[1:]):
        return True
    if len(header) > width == 1 and _is_word(labels[0]):
        raise InputError(f"{table.place(0)}: {quoted(labels[0])} has no numbers beside it")
    return False
