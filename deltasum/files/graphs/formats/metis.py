"""METIS: the numbers of vertices and edges, and then the neighbours of 1, 2, ..., a line each."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator

import networkx as nx

from deltasum.files.graphs.builder import Attributes, EdgeRecord, Reading, paired
from deltasum.files.text.encodings import quoted
from deltasum.files.text.numbers import exact_or_text
from graphs.runtime.errors import InputError
from graphs.runtime.limits import check_size

_HEADER = re.compile(
    r"(?:\s*+[%#].*\n)*+\s*+[0-9]{1,7}[ \t]+[0-9]+(?:[ \t]+[01]{1,3}\b.*)?[ \t]*\n"
)


def is_metis(text: str, reading: Reading, hinted: bool) -> bool:
    """Whether all of the text fits, which no other format does by chance, or its name says so."""
    header = _HEADER.match(text)
    if not header:
        return False
    if hinted and re.fullmatch(r"(?:\s*+(?:[%#].*|[1-9][0-9]*+))*+\s*", text[header.end() :]):
        return True
    try:
        edges = _content(text, reading)[1]
    except InputError:
        return False
    if edges and {len(line.split()) for line in text[header.end() :].splitlines()} <= {0, 2}:
        reading.note("it is read as METIS; for a list of edges, pass --format edgelist")
    return bool(edges) or hinted


def parse_metis(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """Vertices may have a ``size`` and weights, and edges a ``weight``."""
    try:
        vertices, edges = _content(text, reading)
    except InputError as error:
        raise InputError(f"{error}; if this is not METIS, pass --format edgelist") from None
    yield reading.graph(vertices, edges)


def _content(text: str, reading: Reading) -> tuple[dict[int, Attributes], list[EdgeRecord]]:
    lines = [x for x in enumerate(text.split("\n"), 1) if not x[1].lstrip().startswith(("%", "#"))]
    start = next((k for k, (_, content) in enumerate(lines) if content.strip()), None)
    if start is None:
        raise reading.error(None, "there is no data in it")
    (line, header), rows = lines[start], lines[start + 1 :]
    words = header.split()
    if not 2 <= len(words) <= 4 or not re.fullmatch("[01]{0,3}", "".join(words[2:3])):
        raise reading.error(line, f"expected a header such as '10 15', not {quoted(header)}")
    size, promised = (reading.integer(line, word) for word in words[:2])
    sized, weighted, edge_weights = (flag == "1" for flag in "".join(words[2:3]).zfill(3))
    weights = reading.integer(line, words[3]) if len(words) > 3 else 1
    filled = max((k for k, (_, content) in enumerate(rows, 1) if content.strip()), default=0)
    if not 0 <= weights <= 1000 or filled > size or size > len(rows) + 1000:
        raise reading.error(line, f"the header promises {size} vertices, but {filled} lines follow")
    own = ["size"] * sized + ["weight", *(f"weight_{k + 1}" for k in range(1, weights))] * weighted
    vertices: dict[int, Attributes] = {u: {} for u in range(1, size + 1)}
    arcs: list[EdgeRecord] = []
    for u, (line, content) in enumerate(rows[:filled], 1):
        words = content.split()
        vertices[u] = dict(zip(own, map(exact_or_text, words), strict=False))
        words = words[len(own) :]
        if edge_weights and len(words) % 2:
            raise reading.error(line, "a neighbour lacks its edge's weight")
        for k in range(0, len(words), 1 + edge_weights):
            v = reading.integer(line, words[k])
            if not 1 <= v <= size or v == u:
                raise reading.error(line, f"vertex {u} of {size} cannot have the neighbour {v}")
            arcs.append(
                (u, v, {"weight": reading.fraction(line, words[k + 1])} if edge_weights else {})
            )
    if lonely := one_sided(arcs):
        raise reading.error(None, "vertex {0} lists {1}, but {1} does not list {0}".format(*lonely))
    edges, disputed = paired(arcs)
    if disputed:
        raise reading.error(None, "the edge ({}, {}) has two weights".format(*disputed[0]))
    if len(edges) != promised:
        raise reading.error(None, f"the header promises {promised} edges, but {len(edges)} follow")
    check_size(reading.name, size)
    return vertices, edges


def one_sided(arcs: list[EdgeRecord]) -> tuple[Hashable, Hashable] | None:
    """A vertex and a neighbour that lists it less often, if there is such a pair."""
    counts = Counter((u, v) for u, v, _ in arcs)
    return next(((u, v) for (u, v), count in counts.items() if counts[v, u] < count), None)
