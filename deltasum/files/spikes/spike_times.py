"""Tables with one spike a row: a column of times, and columns that say whose spike it is."""

import gc
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from deltasum.files.spikes.time_units import (
    TimeColumn,
    agreed_unit,
    find_time_column,
    names_with_units,
)
from deltasum.files.text.encodings import Source, quoted
from deltasum.files.text.numbers import is_number, parse_integer
from deltasum.files.text.tables import Table, read_table
from graphs.runtime.errors import InputError

TIME_NAMES = ("spike_time", "spike_times", "spiketime", "time", "times", "timestamp", "t")
"""Names of the column of times, each of which may have a unit after it."""


@dataclass(frozen=True)
class Label:
    """A column of labels: its name, the other names it may have, and whether it must be there."""

    name: str
    also: tuple[str, ...] = ()
    required: bool = True

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, *self.also)

    def column(self, table: Table) -> int | None:
        """Where it is in a table."""
        return table.require(*self.names) if self.required else table.find(*self.names)


NEURON_NAMES = ("neuron_id", "unit", "unit_id", "cell", "cell_id", "cluster", "cluster_id")
"""Other names of a column called ``neuron``."""


@dataclass(frozen=True)
class SpikeTable:
    """Spikes in the order of the file. `labels` has an entry for each label column that was found.

    `times` are in the unit that was asked for; `unit` is the one that the file is written in.
    """

    times: NDArray[np.float64]
    labels: dict[str, list[str]]
    unit: str
    table: Table
    columns: dict[str, int]

    def place(self, row: int, label: str | None = None) -> str:
        """The start of a message about a spike, or about one of its labels."""
        return self.table.place(row, None if label is None else self.columns[label])

    def codes(self, label: str) -> tuple[list[str], NDArray[np.intp]]:
        """The distinct labels of a column in natural order, and each spike's index among them."""
        return label_codes(self.labels[label])


def read_spike_table(
    source: Source, *, labels: Sequence[Label] = (), unit: str | None = None, to: str = "s"
) -> SpikeTable:
    """Read one spike a row, with the times converted to the unit `to` (s, ms or us).

    The file's own unit comes from the name of its column (``time_ms``, ``Time (s)``) or from
    `unit`. Each time is rounded once, after the conversion. A header alone gives no spikes.
    """
    names = [*names_with_units(TIME_NAMES), *(name for label in labels for name in label.names)]
    with uncollected():
        return spikes_in(read_table(source, columns=names), labels=labels, unit=unit, to=to)


def spikes_in(
    table: Table, *, labels: Sequence[Label] = (), unit: str | None = None, to: str = "s"
) -> SpikeTable:
    """As `read_spike_table`, for a table that has been read."""
    found = {label.name: label.column(table) for label in labels}
    columns = {name: column for name, column in found.items() if column is not None}
    times = _time_column(table, unit)
    texts = {name: label_texts(table, column) for name, column in columns.items()}
    return SpikeTable(times.read(to), texts, times.unit, table, columns)


def label_texts(table: Table, column: int) -> list[str]:
    """A column of labels. If all are whole numbers, ``3.0`` is the label ``3``."""
    texts = table.texts(column)
    distinct = set(texts)
    if all(map(str.isdigit, distinct)) or not all(map(is_number, distinct)):
        return texts
    rows = {text: row for row, text in enumerate(texts)}
    try:
        whole = {text: str(table.cell(row, column, parse_integer)) for text, row in rows.items()}
    except InputError:
        return texts
    return [whole[text] for text in texts]


def label_codes(labels: Sequence[str]) -> tuple[list[str], NDArray[np.intp]]:
    """The distinct labels in natural order, and the index of each label among them.

    >>> label_codes(["A10", "A2", "A10"])
    (['A2', 'A10'], array([1, 0, 1]))
    """
    names = sorted(set(labels), key=natural_key)
    index = {name: code for code, name in enumerate(names)}
    return names, np.fromiter(map(index.__getitem__, labels), np.intp, len(labels))


def natural_key(label: str) -> tuple[float, list[tuple[int, str]], str]:
    """Sorts numbers by value, then other labels with their runs of digits by value."""
    value = float(label) if re.fullmatch(r"[+-]?[0-9]+(\.[0-9]+)?", label) else np.inf
    parts = re.split(r"([0-9]+)", label.casefold())
    digits = [part.lstrip("0") if index % 2 else part for index, part in enumerate(parts)]
    return value, [(len(part) * (index % 2), part) for index, part in enumerate(digits)], label


@contextmanager
def uncollected() -> Iterator[None]:
    """Pause the cycle collector, which would walk a large table again and again as it grows."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def _time_column(table: Table, unit: str | None) -> TimeColumn:
    if not table.header and len(table.rows[0]) == 1:
        return TimeColumn(table, 0, agreed_unit(table.name, None, unit))
    column = find_time_column(table, TIME_NAMES, unit)
    if column is None:
        found = ", ".join(map(quoted, table.header[:12])) or "no header row"
        raise InputError(f"{table.name}: no column time_s, time_ms or time; found {found}")
    return column
