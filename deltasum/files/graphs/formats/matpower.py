"""MATPOWER cases: buses are vertices, and branches are edges. The MATLAB code is never run."""

import re
from collections.abc import Iterator
from typing import Any

import networkx as nx

from deltasum.files.graphs.builder import EdgeRecord, Reading, numeric_attributes
from deltasum.files.text.dialects import Row
from deltasum.files.text.encodings import quoted

# The columns of MATPOWER's CASEFORMAT, as the headings in its own cases spell them.
_BUS = ("bus_i", "type", "Pd", "Qd", "Gs", "Bs", "area", "Vm", "Va", "baseKV", "zone")
_BUS_COLUMNS = (*_BUS, "Vmax", "Vmin")
_BRANCH = ("fbus", "tbus", "r", "x", "b", "rateA", "rateB", "rateC", "ratio", "angle", "status")
_BRANCH_COLUMNS = (*_BRANCH, "angmin", "angmax")
_ISOLATED, _STATUS = 4, _BRANCH.index("status")
_WIRING = {
    "bus": {"1", "2", "BUS_I", "BUS_TYPE"},
    "branch": {"1", "2", "11", "F_BUS", "T_BUS", "BR_STATUS"},
}
_START = r"(?m)(?:^|[;,])[ \t]*(?:\w+\.)?"  # version 1 has plain variables, and no struct


def parse_matpower(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """The buses and branches in service. A branch is named by its row, as ``branch 7``."""
    code = _without_comments(text)
    buses: dict[int, dict[str, Any]] = {}
    for line, cells in _matrix(code, "bus", 2, reading):
        bus = reading.integer(line, cells[0])
        if bus in buses:
            raise reading.error(line, f"bus {bus} is listed twice")
        buses[bus] = _attributes(_BUS_COLUMNS, cells, 1) | {"type": reading.integer(line, cells[1])}
    isolated = {bus for bus, data in buses.items() if data["type"] == _ISOLATED}
    edges: list[EdgeRecord] = []
    switched_off, stranded = [], []
    for row, (line, cells) in enumerate(_matrix(code, "branch", _STATUS + 1, reading), 1):
        u, v = (reading.integer(line, cell) for cell in cells[:2])
        if u not in buses or v not in buses:
            unknown = v if u in buses else u
            raise reading.error(line, f"branch {row} ends at bus {unknown}, which is not listed")
        if not reading.integer(line, cells[_STATUS]):
            switched_off.append(row)
        elif u in isolated or v in isolated:
            stranded.append(row)
        else:
            edges.append((u, v, {"name": f"branch {row}"} | _attributes(_BRANCH_COLUMNS, cells, 2)))
    for what, left_out in (
        ("isolated buses (type 4)", sorted(isolated)),
        ("branches out of service (status 0)", switched_off),
        ("branches to isolated buses", stranded),
    ):
        if left_out:
            shown = ", ".join(map(str, left_out[:5])) + ", ..." * (len(left_out) > 5)
            reading.note(f"{what} are left out, {len(left_out)} in all: {shown}")
    if re.search(r"\.dcline\s*=\s*\[\s*[0-9]", code):
        reading.note("DC lines (mpc.dcline) are not counted as edges")
    kept = {bus: data for bus, data in buses.items() if bus not in isolated}
    yield reading.graph(kept, edges, multigraph=True)


def _without_comments(text: str) -> str:
    text = re.sub(
        r"(?ms)^[ \t]*[%#]\{[ \t]*$.*?(?:^[ \t]*[%#]\}[ \t]*$|\Z)",
        lambda block: "\n" * block[0].count("\n"),
        text,
    )
    return re.sub(r"[%#].*", "", text)


def _matrix(code: str, field: str, least: int, reading: Reading) -> list[Row]:
    """The rows of the matrix that is written out for `field`."""
    found = re.search(rf"{_START}{field}\s*=\s*(?:\.\.\.\s*)?\[([^\[\]]*)(\]?)[ \t]*(.?)", code)
    if not found:
        raise reading.error(None, f"there is no 'mpc.{field} = [ ... ];', as a MATPOWER case has")
    first = code.count("\n", 0, found.start(1)) + 1
    if not found[2] or found[3] not in ";,":
        raise reading.error(first, f"mpc.{field} is not a plain matrix that ends with '];'")
    _review_statements(code, found.end(2), field, reading)
    rows: list[Row] = []
    carried = ""
    for line, content in enumerate(found[1].split("\n"), first):
        content, continued, _ = content.partition("...")
        carried += " " + content
        if not continued:
            parts = (part.replace(",", " ").split() for part in carried.split(";"))
            rows += [(line, cells) for cells in parts if cells]
            carried = ""
    for line, cells in rows:
        if len(cells) != len(rows[0][1]) or len(cells) < least:
            expected = len(rows[0][1]) if len(rows[0][1]) >= least else f"at least {least}"
            raise reading.error(line, f"{len(cells)} columns in mpc.{field}, not {expected}")
    return rows


def _review_statements(code: str, start: int, field: str, reading: Reading) -> None:
    """Later code may convert units, which leaves the graph as it is, or it may rewire it."""
    assignment = re.compile(rf"{_START}({field}\s*(?:\(([^=\n]*)\))?\s*=(?!=)\s*(\[\s*\])?.*)")
    for found in assignment.finditer(code, start):
        line = code.count("\n", 0, found.start(1)) + 1
        index = re.fullmatch(r".*?,\s*(\[[\w\s,]+\]|\w+)\s*", found[2] or "")
        columns = set(re.findall(r"\w+", index[1])) if index else set()
        known = all(name.isupper() or name.isdigit() for name in columns)
        if found[3] or not columns or not known or columns & _WIRING[field]:
            raise reading.error(
                line,
                f"{quoted(found[1])} may change the network, and MATLAB code is never run; "
                "load the case in MATPOWER, and write it out again with savecase",
            )
        reading.note(f"the code that rescales mpc.{field} is not run; it changes no connection")


def _attributes(names: tuple[str, ...], cells: list[str], start: int) -> dict[str, Any]:
    extra = (f"column_{k + 1}" for k in range(len(names), len(cells)))
    return numeric_attributes((*names[start:], *extra), cells[start:])
