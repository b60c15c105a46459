"""Spikes, drives and parameters of a network of neurons, as tables with one record a row."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from deltasum.files.output import write_csv
from deltasum.files.spikes.spike_times import (
    NEURON_NAMES,
    Label,
    SpikeTable,
    label_texts,
    natural_key,
    read_spike_table,
)
from deltasum.files.text.encodings import Source, quoted
from deltasum.files.text.tables import Table, read_table
from graphs.runtime.errors import InputError
from numeric.arguments import check_memory
from numeric.lif.runs import Run

RUN = Label("run", ("run_id", "trial"), required=False)
NEURON = Label("neuron", NEURON_NAMES)
PARAMETERS = {
    "drive": ("drive", "drive_mv_ms", "drive_mv_per_ms"),
    "gamma": ("gamma", "gamma_per_ms", "gamma_1_ms"),
    "threshold": ("threshold", "threshold_mv"),
    "reset": ("reset", "reset_mv"),
    "refractory": ("refractory", "refractory_ms"),
}


@dataclass(frozen=True)
class LabelledRuns:
    """Runs for `numeric.lif.reconstruct`, with the labels that their numbers stand for."""

    runs: list[Run]
    neurons: list[str]
    run_names: list[str]


def read_runs(
    spikes: Source, drive: Source | float | None = None, *, unit: str | None = None
) -> LabelledRuns:
    """Read ``run,neuron,time_ms``, and the drives from ``run,neuron,drive`` or one number.

    Without a column ``run`` the spikes are of one run, and the drives hold for all runs. The
    neurons are those of both files in natural order, so one that never fires keeps its place.
    """
    table = read_spike_table(spikes, labels=[RUN, NEURON], unit=unit, to="ms")
    count, given = len(table.times), None
    if drive is not None and not isinstance(drive, int | float):
        given = _Drives(read_table(drive, columns=[*RUN.names, *NEURON.names, "drive"]))
    neurons = sorted({*table.labels["neuron"], *(given.neurons if given else ())}, key=natural_key)
    if not neurons:
        raise InputError(f"{table.table.name}: there are no spikes in it")
    senders = positions(table.labels["neuron"], neurons)
    names, runs = table.codes("run") if "run" in table.labels else ([], np.zeros(count, int))
    names = names or ["0"]
    order = np.lexsort((senders, table.times, runs))
    same = [np.diff(values[order]) == 0 for values in (senders, table.times, runs)]
    for row in order[1:][np.all(same, axis=0)][:1]:
        hint = "" if "run" in table.labels else "; is a column run missing?"
        raise InputError(f"{table.place(row)}: the same spike for the second time{hint}")
    drives: Sequence[object] = [drive] * len(names)
    if given:
        drives = list(given.for_spikes(table, names, neurons, runs, senders))
    parts = np.split(order, runs[order].searchsorted(np.arange(1, len(names))))
    found = [Run(table.times[p], senders[p], d) for p, d in zip(parts, drives, strict=True)]
    return LabelledRuns(found, neurons, names)


def positions(labels: Sequence[str], names: Sequence[str]) -> np.ndarray:
    """Where each label is among the names; −1 if it is not."""
    index = {name: k for k, name in enumerate(names)}
    return np.array([index.get(label, -1) for label in labels], int)


def check_distinct(table: Table, keys: Sequence[object], what: str) -> None:
    """Refuse a table in which two rows are about the same thing."""
    seen: dict[object, int] = {}
    for row, key in enumerate(keys):
        if seen.setdefault(key, row) != row:
            raise InputError(
                f"{table.place(row)}: the same {what} as in line {table.lines[seen[key]]}"
            )


def rows_of(table: Table, spellings: Sequence[str], names: Sequence[str]) -> np.ndarray:
    """The one row that each of the names has, in the column with one of these spellings."""
    labels = label_texts(table, table.require(*spellings))
    check_distinct(table, labels, spellings[0])
    rows = positions(names, labels)
    for missing in np.flatnonzero(rows < 0)[:1]:
        raise InputError(f"{table.name}: no row for {spellings[0]} {quoted(names[missing])}")
    return rows


class _Drives:
    def __init__(self, table: Table) -> None:
        self.name, column = table.name, RUN.column(table)
        self.neurons = label_texts(table, table.require(*NEURON.names))
        self.runs = None if column is None else label_texts(table, column)
        self.values = np.array(table.floats(table.require(*PARAMETERS["drive"])))
        keys = list(zip(self.runs or self.neurons, self.neurons, strict=True))
        check_distinct(table, keys, "run and neuron" if self.runs else "neuron")

    def for_spikes(
        self,
        spikes: SpikeTable,
        names: list[str],
        neurons: list[str],
        runs: np.ndarray,
        senders: np.ndarray,
    ) -> np.ndarray:
        """A row for each run that has spikes. Only a neuron that is silent may lack its drive."""
        check_memory(32.0 * len(names) * len(neurons), "the table of drives", "use fewer runs")
        drives, columns = (
            np.full((len(names), len(neurons)), np.nan),
            positions(self.neurons, neurons),
        )
        if self.runs and "run" in spikes.labels:
            rows = positions(self.runs, names)
            drives[rows[rows >= 0], columns[rows >= 0]] = self.values[rows >= 0]
        elif len(set(self.runs or ())) > 1:
            raise InputError(
                f"{spikes.table.name}: no column run, but {self.name} has several runs"
            )
        else:
            drives[:, columns] = self.values
        for row in np.flatnonzero(np.isnan(drives[runs, senders]))[:1]:
            run = f" in run {quoted(names[runs[row]])}" if "run" in spikes.labels else ""
            neuron = quoted(neurons[senders[row]])
            raise InputError(
                f"{spikes.place(row)}: {self.name} has no drive for neuron {neuron}{run}"
            )
        return drives


def read_parameters(source: Source, neurons: Sequence[str]) -> dict[str, np.ndarray]:
    """Those of the columns drive, gamma, threshold, reset and refractory that a table has."""
    table = read_table(source, columns=[*NEURON.names, *PARAMETERS])
    rows = rows_of(table, NEURON.names, neurons)
    columns = {name: table.find(*spellings) for name, spellings in PARAMETERS.items()}
    found = {n: np.array(table.floats(c))[rows] for n, c in columns.items() if c is not None}
    if not found:
        raise InputError(f"{table.name}: none of the columns {', '.join(PARAMETERS)}")
    return found


def write_spikes(path: str | os.PathLike[str], runs: Sequence[Run], neurons: Sequence[str]) -> None:
    """Write ``run,neuron,time_ms``, with all the digits."""
    rows = (
        (index, neurons[neuron], time)
        for index, run in enumerate(runs)
        for neuron, time in zip(run.neurons.tolist(), run.times_ms.tolist(), strict=True)
    )
    write_csv(path, ["run", "neuron", "time_ms"], rows)


def write_drives(path: str | os.PathLike[str], runs: Sequence[Run], neurons: Sequence[str]) -> None:
    """Write ``run,neuron,drive``."""
    rows = (
        (index, *pair)
        for index, run in enumerate(runs)
        for pair in zip(neurons, np.broadcast_to(run.drive, len(neurons)).tolist(), strict=True)
    )
    write_csv(path, ["run", "neuron", "drive"], rows)
