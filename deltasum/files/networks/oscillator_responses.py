"""Locked states of driven oscillators: ``run,oscillator,drive,phase,frequency``."""

from collections.abc import Iterator, Sequence

import numpy as np

from deltasum.files.networks.neuron_tables import RUN, check_distinct, rows_of
from deltasum.files.spikes.spike_times import label_codes, label_texts
from deltasum.files.text.encodings import Source, quoted
from deltasum.files.text.tables import read_table
from graphs.runtime.errors import InputError
from numeric.oscillators.network import Responses

HEADER = ("run", "oscillator", "drive", "phase", "frequency")
_OSCILLATOR = ("oscillator", "node", "neuron", "unit")


def read_responses(source: Source) -> tuple[list[str], Responses]:
    """The oscillators' labels, and the runs with the least driven one first. Phases are in rad."""
    table = read_table(source, columns=HEADER)
    labels = [label_texts(table, table.require(*names)) for names in (RUN.names, _OSCILLATOR)]
    check_distinct(table, list(zip(*labels, strict=True)), "run and oscillator")
    (runs, rows), (names, columns) = map(label_codes, labels)
    if len(runs) < 2:
        raise InputError(f"{table.name}: it needs a reference run and at least one driven run")
    for run in np.flatnonzero(np.bincount(rows) < len(names))[:1]:
        lacking = names[np.setdiff1d(np.arange(len(names)), columns[rows == run])[0]]
        raise InputError(
            f"{table.name}: run {quoted(runs[run])} lacks oscillator {quoted(lacking)}"
        )
    values = np.empty((3, len(runs), len(names)))
    for part, spellings in zip(
        values, (["drive"], ["phase", "phase_rad"], ["frequency"]), strict=True
    ):
        part[rows, columns] = table.floats(table.require(*spellings))
    reference = int(np.abs(values[0]).max(axis=1).argmin())
    return names, Responses(*np.roll(values, -reference, axis=1))


def read_frequencies(source: Source, names: Sequence[str]) -> np.ndarray:
    """The natural frequencies, from ``oscillator,frequency``."""
    table = read_table(source, columns=HEADER)
    return np.array(table.floats(table.require("frequency")))[rows_of(table, _OSCILLATOR, names)]


def response_rows(responses: Responses, names: Sequence[str]) -> Iterator[tuple[object, ...]]:
    """The rows under `HEADER`."""
    frequencies = np.broadcast_to(responses.frequencies.T, responses.phases.T.shape).T
    for run, parts in enumerate(zip(responses.drives, responses.phases, frequencies, strict=True)):
        for row in zip(names, *(part.tolist() for part in parts), strict=True):
            yield run, *row
