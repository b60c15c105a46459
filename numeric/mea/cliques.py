"""Cliques of the delay graph: one greedy clique for a peak, or all of those that recur."""

from collections.abc import Iterator

import numpy as np

from graphs.runtime.errors import TooLargeError
from numeric.mea.delay_graphs import ROUNDING, DelayGraph
from numeric.mea.pairs import runs

MAX_CLIQUES = 10_000_000


def greedy_clique(neighbours: list[set[int]], vertex: int) -> list[int]:
    """Algorithm 5: keep adding the best connected of the common neighbours; sorted."""
    clique, rest = [vertex], neighbours[vertex]
    while rest:
        degrees = {other: len(neighbours[other] & rest) for other in sorted(rest)}
        # Those joined to all the others would be taken next, one by one.
        chosen = [other for other, degree in degrees.items() if degree == len(rest) - 1]
        if chosen:
            rest = rest.difference(chosen)
        else:
            chosen = [max(degrees, key=degrees.__getitem__)]
            rest = rest & neighbours[chosen[0]]
        clique += chosen
    return sorted(clique)


def recurring_cliques(graph: DelayGraph, least: float, by_offsets: bool) -> Iterator[np.ndarray]:
    """The groups of at least `least` cliques on the same electrodes, and offsets if `by_offsets`.

    A group has a row of vertices for each clique. Cliques grow a vertex at a time, and those of a
    group that is too small grow no further.
    """
    count = len(graph.times)
    keys = np.sort(graph.edges[:, 0] * count + graph.edges[:, 1])
    starts = np.searchsorted(keys, np.arange(count + 1) * count)
    waiting, budget = _groups(graph, np.arange(count)[:, None], least, by_offsets), MAX_CLIQUES
    while waiting:
        cliques = waiting.pop()
        yield cliques
        last = cliques[:, -1]
        budget -= int((starts[last + 1] - starts[last]).sum()) + 100
        if budget < 0:
            raise TooLargeError(
                f"the delay graph has over {MAX_CLIQUES:,} cliques to try; "
                "ask for more spikes, or use the greedy method"
            )
        rows, places = runs(starts[last], starts[last + 1])
        added = keys[places] % count
        wanted = cliques[rows, :-1] * count + added[:, None]
        joined = (keys[np.searchsorted(keys, wanted) % max(len(keys), 1)] == wanted).all(axis=1)
        grown = np.column_stack([cliques[rows[joined]], added[joined]])
        waiting += _groups(graph, grown, least, by_offsets)


def _groups(
    graph: DelayGraph, cliques: np.ndarray, least: float, by_offsets: bool
) -> list[np.ndarray]:
    """Split cliques that differ only in their last vertex's electrode and offset."""
    electrodes = graph.electrodes[cliques[:, -1]]
    offsets = (graph.times[cliques[:, -1]] - graph.times[cliques[:, 0]]) * by_offsets
    order = np.lexsort([offsets, electrodes])
    cuts = np.flatnonzero(np.diff(electrodes[order]) | np.diff(offsets[order])) + 1
    groups = np.split(order, cuts)
    return [cliques[group] for group in groups if len(group) >= max(least - ROUNDING, 1)]
