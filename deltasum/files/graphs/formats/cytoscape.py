"""Cytoscape's edge table, which has no columns for the ends: each edge is called ``A (pp) B``."""

from dataclasses import replace

from deltasum.files.graphs.builder import Reading
from deltasum.files.text.encodings import quoted
from deltasum.files.text.tables import Table

_COLUMNS = (("shared name", "shared interaction"), ("name", "interaction"))


def name_columns(header: list[str]) -> tuple[int, int] | None:
    """Where Cytoscape's header has each edge's name and kind; None for any other header."""
    header = [name.casefold() for name in header]
    found = ((header.index(a), header.index(b)) for a, b in _COLUMNS if a in header and b in header)
    return next(found, None) if "shared name" in header or "suid" in header else None


def with_ends(table: Table, reading: Reading) -> Table:
    """Cytoscape's table with the columns source and target added; any other as it is."""
    if not (columns := name_columns(table.header)):
        return table
    rows = []
    for line, row in zip(table.lines, table.rows, strict=True):
        name, kind = (row[column] if column < len(row) else "" for column in columns)
        ends = name.split(f" ({kind}) ")
        if len(ends) != 2:
            cause = f"expected an edge called like 'A ({kind}) B', not {quoted(name)}"
            raise reading.error(line, f"{cause}; export the network as SIF or GraphML instead")
        rows.append(ends + row)
    return replace(table, header=["source", "target", *table.header], rows=rows)
