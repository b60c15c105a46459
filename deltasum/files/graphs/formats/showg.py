"""What nauty's showg and listg print: each graph as neighbours, as edges (-e) or as a matrix."""

import re
from collections.abc import Iterator

import networkx as nx

from deltasum.files.graphs.builder import EdgeRecord, Reading
from deltasum.files.graphs.formats.adjacency_list import parse_adjacency_list
from deltasum.files.graphs.formats.tabular import parse_matrix
from graphs.runtime.limits import check_size

HEADING = r"(?m)^Graph [0-9]+, order ([0-9]{1,9})\.$"


def parse_showg(text: str, reading: Reading) -> Iterator[nx.Graph]:
    """A graph under each heading."""
    _, *parts = re.split(HEADING, text)
    if not parts:
        raise reading.error(None, "there is no heading such as 'Graph 1, order 5.'")
    for count, (order, body) in enumerate(zip(parts[::2], parts[1::2], strict=True), 1):
        check_size(reading.name, size := int(order))
        numbers = body.split()
        if numbers[:1] == [order] and re.match(r"\s*[0-9]+ [0-9]+\n", body):
            ends = [reading.integer(0, number) for number in numbers[2:]]
            edges: list[EdgeRecord] = [
                (u, v, {}) for u, v in zip(ends[::2], ends[1::2], strict=False)
            ]
            graph = reading.graph(range(size), edges)
            whole = len(ends) == 2 * reading.integer(0, numbers[1])
        else:
            graph = next((parse_adjacency_list if ":" in body else parse_matrix)(body, reading))
            whole = True
        if not whole or len(graph) != size:
            raise reading.error(
                None, f"graph {count} does not have the size that its heading gives"
            )
        yield graph
