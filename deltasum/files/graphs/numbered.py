"""Formats with a header and numbered vertices: DIMACS, PACE and Matrix Market."""

from collections.abc import Iterator

import networkx as nx

from deltasum.files.graphs.builder import EdgeRecord, Reading, without_reverses
from deltasum.files.text.encodings import numbered_lines, quoted
from deltasum.files.text.numbers import parse_fraction
from graphs.runtime.errors import InputError
from graphs.runtime.limits import check_size


def parse_dimacs(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """``p edge N M`` and ``e u v``; in PACE's variant the edges have no prefix."""
    size, promised = None, 0
    edges: list[EdgeRecord] = []
    directed = False
    for line, content in numbered_lines(text, ("c", "C", "#", "%")):
        words = content.lower().split()
        if words[0] == "p":
            if size is not None or len(words) < 4:
                raise reading.error(line, "expected a single header such as 'p edge 10 15'")
            size, promised = (reading.integer(line, word) for word in words[2:4])
            check_size(reading.name, size, promised // 2)
        elif size is None:
            raise reading.error(line, "expected the header, such as 'p edge 10 15'")
        elif words[0] != "n":  # a vertex's weight
            directed |= words[0] == "a"
            ends = words[1:3] if words[0] in ("e", "a") else words
            if len(ends) != 2:
                raise reading.error(line, f"expected an edge, not {quoted(content)}")
            edges.append((*_ends(ends, size, line, reading), {}))
    if size is None or size < 0:
        raise reading.error(None, "there is no header such as 'p edge 10 15'")
    once = reading.listed_once(edges, expected=True)
    if promised not in (len(edges), len(once), 2 * len(once)):
        raise reading.error(None, f"the header promises {promised} edges, but {len(edges)} follow")
    yield reading.graph(range(1, size + 1), once, directed)


def parse_matrix_market(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """An edge for each non-zero entry; its value is the edge's ``weight``."""
    banner = text.lstrip().partition("\n")[0].lower().split()
    lines = list(numbered_lines(text, ("%",)))
    if len(banner) < 5 or banner[0] != "%%matrixmarket" or not lines:
        raise reading.error(1, "expected '%%MatrixMarket matrix coordinate pattern symmetric'")
    (line, header), *entries = lines
    sizes = [reading.integer(line, word) for word in header.split()]
    sparse, general = banner[2] == "coordinate", banner[4] == "general"
    if len(sizes) != 2 + sparse or sizes[0] != sizes[1] or min(sizes) < 0:
        raise reading.error(line, f"expected the size of a square matrix, not {quoted(header)}")
    size, skew = sizes[0], banner[4].startswith("skew")
    promised = sizes[2] if sparse else size * size if general else size * (size + 1 - 2 * skew) // 2
    check_size(reading.name, size, promised // 2)
    if len(entries) != promised:
        raise reading.error(line, f"{promised} entries are promised, but {len(entries)} follow")
    cells = (
        (i, j) for j in range(1, size + 1) for i in range(1 if general else j + skew, size + 1)
    )
    edges: list[EdgeRecord] = []
    for line, content in entries:
        words = content.split()
        if sparse and len(words) < 2:
            raise reading.error(line, f"expected a row and a column, not {quoted(content)}")
        u, v = _ends(words[:2], size, line, reading) if sparse else next(cells)
        try:
            values = [parse_fraction(word) for word in words[2 * sparse :]]
        except InputError as error:
            raise reading.error(line, str(error)) from None
        if not values or any(values):
            edges.append((u, v, {"weight": values[0]} if values else {}))
    mirrored = {(u, v) for u, v, _ in edges} == {(v, u) for u, v, _ in edges}
    yield reading.graph(range(1, size + 1), without_reverses(edges), general and not mirrored)


def _ends(words: list[str], size: int, line: int, reading: Reading) -> tuple[int, int]:
    u, v = (reading.integer(line, word) for word in words)
    if not (1 <= u <= size and 1 <= v <= size):
        raise reading.error(line, f"the vertices are 1 to {size}, but this edge joins {u} and {v}")
    return u, v
