"""Where the electrodes of an array are: a table of x and y, or a probe file."""

from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import numpy as np

from deltasum.extras import import_extra
from deltasum.files.spikes.spike_times import label_texts
from deltasum.files.text.encodings import Source, open_bytes, quoted, source_name
from deltasum.files.text.tables import Table, read_table
from graphs.runtime.errors import InputError
from numeric.mea.geometry import checked_positions

_NAME_COLUMNS = ("electrode", "electrode_id", "label", "name", "channel", "channel_id")
_ENDINGS = ("", "_um", "_μm", "_in_um", "_position", "_pos")
_MICROMETRES = {"um": 1.0, "mm": 1e3, "m": 1e6}


@dataclass(frozen=True, eq=False)
class Layout:
    """Positions in µm, in the order of the channels. `names` is empty if the file has none."""

    source: str
    positions: np.ndarray
    names: list[str]

    def rows_of(self, labels: list[str]) -> list[int]:
        """The row of each label. Unnamed rows count from 0, or from 1 if a label demands it."""
        count = len(self.positions)
        first = int(str(count) in labels and "0" not in labels)
        names = self.names or [str(row + first) for row in range(count)]
        rows = {name: row for row, name in enumerate(names)}
        for label in labels:
            if label not in rows:
                hint = "" if self.names else "; name the rows in a column 'electrode'"
                raise InputError(f"{self.source}: no position for electrode {quoted(label)}{hint}")
        return [rows[label] for label in labels]


def read_layout(source: Source) -> Layout:
    """A table with columns x and y, a probeinterface ``.json`` file, or a ``.prb`` file."""
    name = source_name(source)
    is_probe = Path(name).suffix.lower() in (".json", ".prb")
    positions, names = (_probe(name), []) if is_probe else _table(source)
    try:
        return Layout(name, checked_positions(positions), names)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _table(source: Source) -> tuple[np.ndarray, list[str]]:
    axes = [[axis + ending for ending in _ENDINGS] for axis in "xy"]
    table = read_table(source, columns=[*axes[0], *axes[1]])
    if not table.rows:
        raise InputError(f"{table.name}: there are no positions in it")
    if not table.header and len(table.rows[0]) == 2:
        return np.column_stack([table.floats(0), table.floats(1)]), []
    positions = np.column_stack([_coordinates(table, names) for names in axes])
    order = _channel_order(table)
    column = table.find(*_NAME_COLUMNS)
    if column is None:
        return positions, []
    names = label_texts(table, column)
    rows: dict[str, int] = {}
    for row, name in enumerate(names):
        if rows.setdefault(name, row) != row:
            raise InputError(f"{table.place(row, column)}: {quoted(name)} is there twice")
    return positions[order], [names[row] for row in order]


def _coordinates(table: Table, names: list[str]) -> list[float]:
    column = table.find(*names)
    return table.floats(table.require(names[0]) if column is None else column)


def _channel_order(table: Table) -> list[int]:
    """The rows by a column of channel numbers, if it counts them all from 0 or from 1."""
    column, rows = table.find("channel", "channel_id"), list(range(len(table.rows)))
    if column is not None:
        found = {text: row for row, text in enumerate(label_texts(table, column))}
        for first in (0, 1):
            if all(str(row + first) in found for row in rows):
                return [found[str(row + first)] for row in rows]
    return rows


def _probe(path: str) -> np.ndarray:
    library = import_extra("probeinterface", "neuro")
    with open_bytes(path):
        is_prb = Path(path).suffix.lower() == ".prb"
    if is_prb and tuple(map(int, version("probeinterface").split(".")[:2])) < (0, 5):
        raise InputError(
            f"{path}: probeinterface before 0.5 may run a .prb file as code; upgrade it"
        )
    try:
        probes = (library.read_prb if is_prb else library.read_probeinterface)(path).probes
        positions = np.concatenate([p.contact_positions * _MICROMETRES[p.si_units] for p in probes])
        wiring = [probe.device_channel_indices for probe in probes]
        wired = all(part is not None for part in wiring)
        channels = np.concatenate(wiring) if wired else np.arange(len(positions))
    except Exception as error:  # the library has no error class of its own
        raise InputError(f"{path}: not a probe file ({type(error).__name__}: {error})") from error
    order = np.argsort(channels)[(channels < 0).sum() :]  # −1 marks a contact without a wire
    if not np.array_equal(channels[order], np.arange(len(order))):
        raise InputError(f"{path}: the contacts must be wired to channels 0, 1, 2, … with no gap")
    return positions[order]
