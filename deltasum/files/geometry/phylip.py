"""PHYLIP's distance matrices: the number of points, then a name and its distances for each."""

import itertools
import re
from collections.abc import Callable

from deltasum.files.text.dialects import Row
from deltasum.files.text.encodings import numbered_lines
from deltasum.files.text.matrices import Cells
from deltasum.files.text.numbers import is_number, is_zero
from deltasum.files.text.tables import Table
from symbolic.cayley_menger.distances import check_point_count

_NAME_WIDTH = 10

Naming = Callable[[str, int], tuple[str, list[str]]]
"""From a row's first line and its number of entries, to its name and the entries on that line."""


def _no_name(line: str, _: int) -> tuple[str, list[str]]:
    return "", line.split()


def _first_word(line: str, _: int) -> tuple[str, list[str]]:
    name, *entries = line.split()
    return name, entries


def _fixed_width(line: str, _: int) -> tuple[str, list[str]]:
    return line[:_NAME_WIDTH].strip(), line[_NAME_WIDTH:].split()


def _all_but_the_entries(line: str, count: int) -> tuple[str, list[str]]:
    words = line.split()
    cut = max(len(words) - count, 1)
    named = not any(map(is_number, words[:1])) and not any(
        "." in word for word in words[1:cut] if is_number(word)
    )
    return " ".join(words[:cut]) * named, words[cut:]


def phylip_cells(text: str, name: str) -> Cells | None:
    """The whole matrix, if the text is in one of PHYLIP's layouts, whose rows may be wrapped."""
    raw = text.split("\n")
    lines = [(number, raw[number - 1]) for number, _ in numbered_lines(text)]
    if not lines or not re.fullmatch(r"\s*[0-9]{1,7}\s*", lines[0][1]):
        return None
    size = int(lines[0][1])
    if not 1 < size < len(lines):
        return None
    check_point_count(size)
    layouts = (
        [range(size)] * size,
        [range(i + 1) for i in range(size)],
        [range(i, size) for i in range(size)],
        [range(i) for i in range(size)],
        [range(i + 1, size) for i in range(size)],
    )
    # Without names, only the zeros of the diagonal tell the count from a first distance.
    unnamed = itertools.product([_no_name], layouts[:3])
    named = itertools.product([_first_word, _fixed_width, _all_but_the_entries], layouts)
    for naming, layout in itertools.chain(unnamed, named):
        if rows := _rows(lines[1:], naming, layout):
            table = Table(name, [], [row for _, row in rows], [line for line, _ in rows], " ")
            return Cells(table, [] if naming is _no_name else table.texts(0), [])
    return None


def _rows(lines: list[tuple[int, str]], naming: Naming, layout: list[range]) -> list[Row] | None:
    """Each row with its entries in their columns, if the lines hold just what `layout` says."""
    rows, remaining = [], iter(lines)
    for i, columns in enumerate(layout):
        number, line = next(remaining, (0, ""))
        name, entries = naming(line, len(columns)) if line else ("", [])
        while len(entries) < len(columns) and (more := next(remaining, None)):
            entries += more[1].split()
        if not (name or naming is _no_name) or len(entries) != len(columns):
            return None
        if not all(is_number(entry) or entry == "?" for entry in entries):
            return None
        cells = [""] * columns.start + entries
        if i in columns and len(layout[0]) != len(layout[-1]) and not is_zero(cells[i]):
            return None
        cells += [""] * (i + 1 - len(cells))
        cells[i] = cells[i] or "0"
        rows.append((number, [name, *cells] if name else cells))
    return None if next(remaining, None) else rows
