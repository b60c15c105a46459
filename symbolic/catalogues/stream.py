"""Chromatic polynomials of a stream of graphs, a batch at a time."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias, TypeVar, Unpack

import networkx as nx
from flint import fmpz_poly

from graphs.adjacency import members, require_undirected
from graphs.runtime import start_up
from graphs.runtime.errors import InputError
from symbolic.catalogues.sizes import MAX_VERTICES
from symbolic.engines.resources import Options, Resources
from symbolic.polynomials.chromatic import chromatic_polynomial

Item = TypeVar("Item")
Snapshot: TypeAlias = list[int] | nx.Graph
"""Each vertex's neighbours as bits; the graph itself if it is large or has a loop."""

_BATCH, _GATHERING_SECONDS = 4096, 0.2
_PIPELINE_SECONDS, _COMPILING_SECONDS = 0.001, 2.0  # for one small graph; for the kernel


def chromatic_polynomials(
    graphs: Iterable[nx.Graph], /, **options: Unpack[Options]
) -> Iterator[fmpz_poly]:
    """The chromatic polynomial of each graph, in order, and much faster than one at a time.

    Graphs of up to 20 vertices skip the planner. At most 4,096 graphs are read ahead, so the
    stream may be endless.

    Args:
        graphs: Undirected networkx graphs, such as those of `deltasum.read_graphs`.
        **options: See `Options`. A checkpoint belongs to one graph, so none can be given.

    Returns:
        An iterator of the polynomials that `chromatic_polynomial` gives.

    Raises:
        InputError: If a graph is directed. The polynomials before it are given first.
        TooLargeError: If a graph is out of reach.

    Example:
        >>> [p(3) for p in chromatic_polynomials(map(nx.cycle_graph, range(3, 7)))]
        [6, 18, 30, 66]
    """
    resources = Resources.of(options)
    if isinstance(graphs, nx.Graph) or not isinstance(graphs, Iterable):
        raise InputError("expected several graphs; for a single one, use chromatic_polynomial")
    if options.get("checkpoint") is not None:
        raise InputError("a checkpoint belongs to one graph, so a stream cannot have one")

    def polynomials() -> Iterator[fmpz_poly]:
        for batch in batches(map(_snapshot, graphs), lambda graph: not isinstance(graph, list)):
            found: Sequence[fmpz_poly | None] = [None] * len(batch)
            if resources.engine == "auto" and worth_batching(len(batch)):
                found = _small(batch, resources.workers)
            for graph, polynomial in zip(batch, found, strict=True):
                if polynomial is None:
                    polynomial = chromatic_polynomial(_restored(graph), **options)
                yield polynomial

    return polynomials()


def batches(items: Iterable[Item], is_last: Callable[[Item], bool]) -> Iterator[list[Item]]:
    """Lists of the items. One ends early at `is_last`, or if the source is slow or fails."""
    batch: list[Item] = []
    due = time.monotonic() + _GATHERING_SECONDS
    try:
        for item in items:
            batch.append(item)
            if len(batch) == _BATCH or time.monotonic() > due or is_last(item):
                yield batch
                batch, due = [], time.monotonic() + _GATHERING_SECONDS
    except Exception:
        if batch:
            yield batch
        raise
    if batch:
        yield batch


def worth_batching(count: int) -> bool:
    """Whether so many graphs repay loading the kernel, or compiling it."""
    return count * _PIPELINE_SECONDS >= min(start_up.seconds_to_start(), _COMPILING_SECONDS)


def _snapshot(graph: nx.Graph) -> Snapshot:
    """What is needed of a graph, which its source may change before the batch is full."""
    require_undirected(graph)
    if len(graph) > MAX_VERTICES or nx.number_of_selfloops(graph):
        return graph
    bit = {vertex: 1 << index for index, vertex in enumerate(graph)}
    return [sum(map(bit.__getitem__, others)) for _, others in graph.adjacency()]


def _small(batch: list[Snapshot], workers: int) -> list[fmpz_poly | None]:
    import numpy as np

    from symbolic.catalogues.small import small_coefficients

    sizes, neighbours = np.full(len(batch), -1), np.zeros((len(batch), MAX_VERTICES), np.int64)
    for index, graph in enumerate(batch):
        if isinstance(graph, list):
            sizes[index], neighbours[index, : len(graph)] = len(graph), graph
    rows = small_coefficients(sizes, neighbours, workers)
    return [None if row is None else fmpz_poly(row) for row in rows]


def _restored(graph: Snapshot) -> nx.Graph:
    if isinstance(graph, list):
        return nx.from_dict_of_lists({v: list(members(mask)) for v, mask in enumerate(graph)})
    return graph
