"""A long table of one spike a row, read without a list of cells for every row.

Apart from their times, the rows of such a table repeat a few combinations of neuron, trial and
label. So it is held as a short table of those combinations, and two arrays.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import count, repeat

import numpy as np

from deltasum.files.spikes.time_units import TimeColumn, may_be_grouped, plain_times
from deltasum.files.text.tables import Table, column_key

_CHUNK = 2**20


@dataclass(frozen=True)
class Condensed:
    """Spike k is at `times[k]`, on line `lines[k]`, with the other cells of row `rows[k]`."""

    table: Table
    rows: np.ndarray
    times: np.ndarray
    lines: np.ndarray

    @classmethod
    def of(cls, column: TimeColumn, to: str) -> "Condensed":
        """From a table that has been split into cells in the usual way."""
        table = column.table
        return cls(table, np.arange(len(table.rows)), column.read(to), np.array(table.lines))


def condense(text: str, column: TimeColumn, known: Collection[str], to: str) -> Condensed | None:
    """All of `text`, whose top `column.table` is; None unless its rows are all plain and alike."""
    top = column.table
    body = text.split("\n", top.lines[0] - 1)[-1].rstrip("\n") + "\n"
    if not body.isascii() or any(sign in body for sign in "\"'#\0"):
        return None
    delimiter = None if top.delimiter == " " else top.delimiter
    width = len(body[: body.index("\n")].split(delimiter))
    if width < len(top.header):
        return None
    kept = [c for c in range(width) if c != column.index and not _is_unique(top, c, known)]
    first_rows: dict[object, int] = {}
    numbers, step, done = count(), width + 1, 0
    times, firsts, rows = [], [], []
    for chunk in _chunks(body):
        cells = chunk.replace("\n", f"{top.delimiter}\0{top.delimiter}").split(delimiter)
        size = chunk.count("\n")
        del cells[size * step :]
        words = cells[column.index :: step]
        if cells[width::step].count("\0") != size or may_be_grouped(words[:1000]) > _points(top):
            return None
        if (part := plain_times(words, column.unit, to)) is None:
            return None
        keys = zip(*(cells[c::step] for c in kept), strict=True) if kept else repeat((), size)
        first = np.fromiter(map(first_rows.setdefault, keys, numbers), np.intp, size)
        for row in np.flatnonzero(first == np.arange(done, done + size)).tolist():
            rows.append([cell.strip() for cell in cells[row * step : row * step + width]])
        times.append(part)
        firsts.append(first)
        done += size
    if any(any(cells[len(top.header) :]) for cells in rows):
        return None
    starts = np.fromiter(first_rows.values(), np.intp)
    rows = [cells[: len(top.header)] for cells in rows]
    table = replace(top, rows=rows, lines=(starts + top.lines[0]).tolist())
    lines = np.arange(done) + top.lines[0]
    return Condensed(
        table, starts.searchsorted(np.concatenate(firsts)), np.concatenate(times), lines
    )


def _points(top: Table) -> bool:
    """Whether 1.500 is surely one and a half: between commas, no cell has a decimal comma."""
    return top.delimiter == ","


def _is_unique(top: Table, column: int, known: Collection[str]) -> bool:
    """Whether it is a count of the rows, or a measurement such as the amplitude."""
    if column >= len(top.header) or column_key(top.header[column]) in known:
        return False
    cells = [row[column] for row in top.rows]
    values = plain_times(cells, "s", "s")
    if values is None or 2 * len(set(cells)) < len(cells):
        return False
    counts = column_key(top.header[column]) in ("", "index", "unnamed_0")
    return bool((values % 1).any()) or (counts and len(set(cells)) == len(cells))


def _chunks(body: str) -> Iterator[str]:
    start = 0
    while start < len(body):
        stop = body.find("\n", start + _CHUNK) + 1 or len(body)
        yield body[start:stop]
        start = stop
