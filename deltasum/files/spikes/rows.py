"""Tables with one spike a row, or with one trial a row."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from deltasum.files.spikes.recording import Recording, grouped
from deltasum.files.spikes.spike_times import NEURON_NAMES, TIME_NAMES, label_codes, label_texts
from deltasum.files.spikes.time_lists import parse_time_lists
from deltasum.files.spikes.time_units import TimeColumn, find_time_column, names_with_units
from deltasum.files.spikes.trial_table import LABEL_NAMES, TRIAL_NAMES, TrialTable
from deltasum.files.text.encodings import quoted
from deltasum.files.text.tables import Table, column_key, parse_table
from graphs.runtime.errors import InputError
from numeric.arguments import check_memory

NEURON = ("neuron", *NEURON_NAMES)
_LIST = re.compile(r"[\[({]|[0-9.][ ;]|,.*,|\..*,|, ")


def header_names(labels: Sequence[str]) -> list[str]:
    """The names by which a header is known."""
    return [*names_with_units(TIME_NAMES), *TRIAL_NAMES, *NEURON, *LABEL_NAMES, *labels]


def read_rows(text: str, name: str, labels: Sequence[str], unit: str | None) -> Recording:
    """A row is a trial if its cell holds a list, or if the column's name says "times"."""
    table = parse_table(text, name, columns=header_names(labels), header=True, ragged=True)
    for cells in table.rows:
        cells += [""] * (len(table.header) - len(cells))
    times = find_time_column(table, TIME_NAMES, unit)
    if times is None:
        found = ", ".join(map(quoted, table.header[:12]))
        raise InputError(
            f"{name}: no column time_s, time_ms or spike_times_s; found {found} (a raster needs "
            "--bin, and a title above one train a line needs a # before it)"
        )
    by_trial = _holds_trials(times, labels)
    # A list in the last column may spill into the cells after it.
    spills = by_trial and times.index == len(table.header) - 1
    for row, cells in enumerate(table.rows):
        if len(cells) > len(table.header) and not spills:
            expected = f"where {len(table.header)} are expected"
            raise InputError(f"{table.place(row)}: {len(cells)} cells, {expected}")
    if not by_trial:
        return _spike_rows(times, unit)
    stop = None if spills else times.index + 1
    trains = parse_time_lists(
        [" ".join(cells[times.index : stop]) for cells in table.rows],
        times.unit,
        lambda row: table.place(row, times.index),
        comma_is_free=table.delimiter == ";",
    )
    return trial_rows(table, trains, unit)


def trial_rows(table: Table, trains: Sequence[np.ndarray], unit: str | None) -> Recording:
    """From a train for each row. Without a column of trials, each neuron's rows are counted."""
    neurons, owners = _column(table, NEURON) or ["1"] * len(trains), _column(table, TRIAL_NAMES)
    named = owners is not None
    if owners is None:
        seen, owners = Counter[str](), []
        for neuron in neurons:
            seen[neuron] += 1
            owners.append(str(seen[neuron]))
    found: dict[tuple[str, str], np.ndarray] = {}
    for row, key in enumerate(zip(neurons, owners, strict=True)):
        if key in found:
            raise InputError(f"{table.place(row)}: trial {key[1]} of neuron {key[0]} comes twice")
        found[key] = trains[row]
    names, ids = label_codes(neurons)[0], list(dict.fromkeys(owners))
    if absent := len(names) * len(ids) - len(found):
        if not named:
            raise InputError(f"{table.name}: the neurons have unequal rows; add a column trial")
        _check_size(table, len(names) * len(ids))
        warnings.warn(
            f"{table.name}: {absent} pair(s) of a trial and a neuron have no row, and count as "
            "trains without spikes",
            stacklevel=2,
        )
    by_neuron = {name: [found.get((name, trial), np.empty(0)) for trial in ids] for name in names}
    recording = Recording(table.name, by_neuron, table=TrialTable(table, owners, unit))
    return replace(recording, ids=ids) if named else recording


def _holds_trials(times: TimeColumn, labels: Sequence[str]) -> bool:
    table = times.table
    name = column_key(table.header[times.index])
    if "times" not in name.replace("timestamp", ""):
        return any(_LIST.search(cells[times.index]) for cells in table.rows[:1000])
    if any(_LIST.search(cells[times.index]) for cells in table.rows):
        return True
    if (trials := _column(table, TRIAL_NAMES)) is not None:
        keys = zip(trials, _column(table, NEURON) or trials, strict=True)
        return len(set(keys)) == len(trials)
    return table.find(*labels, *LABEL_NAMES) is not None


def _spike_rows(column: TimeColumn, unit: str | None) -> Recording:
    table, times = column.table, column.read()
    names, neurons = label_codes(_column(table, NEURON) or ["1"] * len(times))
    owners = _column(table, TRIAL_NAMES)
    if owners is None:
        groups = grouped(times, neurons, len(names))
        trains = {name: [train] for name, train in zip(names, groups, strict=True)}
        return Recording(table.name, trains, continuous=True)
    ids, trials = label_codes(owners)
    _check_size(table, len(names) * len(ids))
    groups = grouped(times, neurons * len(ids) + trials, len(names) * len(ids))
    trains = {name: groups[n * len(ids) : (n + 1) * len(ids)] for n, name in enumerate(names)}
    own = TrialTable(table, owners, unit)
    return Recording(table.name, trains, ids=ids, table=own, omits_empty=True)


def _column(table: Table, names: Sequence[str]) -> list[str] | None:
    column = table.find(*names)
    return None if column is None else label_texts(table, column)


def _check_size(table: Table, trains: int) -> None:
    check_memory(600.0 * trains, f"{table.name}: {trains:,} trains", "check its trials and neurons")
