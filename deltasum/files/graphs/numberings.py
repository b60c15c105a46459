"""Numberings as tables with the columns ``position`` and ``vertex``, or as one vertex a line."""

import os
import re
from collections.abc import Hashable, Iterable

from deltasum.files.output import write_csv
from deltasum.files.text.encodings import Source, numbered_lines, quoted, read_text, source_name
from deltasum.files.text.numbers import parse_integer
from deltasum.files.text.tables import parse_table
from graphs.runtime.errors import InputError


def write_numbering(path: str | os.PathLike[str], names: Iterable[str]) -> None:
    """Write the vertices' names in order, with positions from 1."""
    write_csv(path, ["position", "vertex"], enumerate(names, 1))


def read_subsets(source: Source) -> list[tuple[int, ...]]:
    """The vertices of a numbering of G(n,K,b), each written as ``0 2 5`` or ``{0,2,5}``."""
    subsets = []
    for place, name in _names(source):
        try:
            subsets.append(tuple(map(parse_integer, re.findall(r"[^\s,;(){}\[\]]+", name))))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return subsets


def read_vertices(source: Source, vertices: Iterable[Hashable]) -> list[Hashable]:
    """The vertices of a numbering of a graph, each written as Python prints it."""
    known = {str(vertex): vertex for vertex in vertices}
    found = []
    for place, name in _names(source):
        # A name that looks like a spreadsheet formula was written behind an apostrophe.
        spellings = [
            x for x in (name, name.removeprefix("'"), name.removesuffix(".0")) if x in known
        ]
        if not spellings:
            raise InputError(f"{place}: {quoted(name)} is not a vertex of the graph")
        found.append(known[spellings[0]])
    return found


def _names(source: Source) -> list[tuple[str, str]]:
    """Each vertex's place in the file and its text, in the order of the numbering."""
    text, name = read_text(source), source_name(source)
    if not re.search(r"(?i)\b(?:vertex|position)\b", text[:2000]):
        return [(f"{name}, line {number}", line) for number, line in numbered_lines(text)]
    table = parse_table(text, name, columns=("position", "vertex"))
    names, column = table.texts(table.require("vertex")), table.find("position")
    positions = list(range(len(names))) if column is None else table.integers(column)
    order = sorted(range(len(names)), key=positions.__getitem__)
    for rank, row in enumerate(order):
        if positions[row] != positions[order[0]] + rank:
            raise InputError(f"{table.place(row, column)}: the positions must count up by 1")
    return [(table.place(row), names[row]) for row in order]
