"""The cells' contacts by weighted clique cover, for spikes that some contacts miss (§2.5)."""

from itertools import combinations

import numpy as np

from graphs.covers import weak_clique_cover
from graphs.runtime.errors import InputError
from numeric.arguments import finite, positive
from numeric.mea.cliques import recurring_cliques
from numeric.mea.delay_graphs import DelayGraph

_TIE_BREAK = 1e-4  # of two covers with one weight, that with fewer cells wins
_OWN_DELAY_SHARE = 0.1


def clique_counts(graph: DelayGraph, above: float = 0) -> dict[frozenset[int], int]:
    """s(A) where it exceeds `above`: the cliques with one peak on each electrode of A.

    A count is lowered to the least count of a subset, as the source's (2.15) assumes.

    Args:
        graph: The delay graph.
        above: Sets with no more cliques than this are left out.

    Returns:
        The count s(A) of each set A of electrodes.

    Raises:
        TooLargeError: If there are too many cliques to list.

    Example:
        >>> from numeric import mea
        >>> graph = mea.delay_graph([[10, 50, 90], [12, 52, 92]], min_spikes=3, max_delay=5)
        >>> clique_counts(graph)[frozenset({0, 1})]
        3
    """
    return _counts(_cliques(graph, finite(above, "above", 0)))


def cover_neighbourhoods(
    graph: DelayGraph,
    min_spikes: float,
    *,
    chance_spikes: float | None = None,
    method: str = "auto",
) -> dict[frozenset[int], int]:
    """The cells' sets of contacts, each with its s(A): together, the connection graph.

    Each round covers the sets with s ≥ ν by weak cliques, and deletes the spikes of the cells that
    it found. A clique with s < ν weighs (ν − ν0)/(s − ν0).

    Args:
        graph: The delay graph.
        min_spikes: ν, how often a cell fires at least.
        chance_spikes: ν0, the count that chance may reach; by default ν/5.
        method: That of `graphs.covers.set_cover`.

    Returns:
        Each set of contacts, with its number of cliques.

    Raises:
        InputError: If ν0 is not below ν.

    Example:
        >>> from numeric import mea
        >>> graph = mea.delay_graph([[10, 50, 90], [12, 52, 92]], min_spikes=3, max_delay=5)
        >>> cover_neighbourhoods(graph, 3)
        {frozenset({0, 1}): 3}
    """
    least = positive(min_spikes, "min_spikes")
    chance = least / 5 if chance_spikes is None else finite(chance_spikes, "chance_spikes", 0)
    if chance >= least:
        raise InputError(f"chance_spikes must be below min_spikes, {least:g}, not {chance:g}")
    found: dict[frozenset[int], int] = {}
    while True:
        cliques = _cliques(graph, chance)
        counts = _counts(cliques)
        secured = [some for some, count in counts.items() if count >= least]
        if not secured:
            return {some: found[some] for some in sorted(found, key=sorted)}
        weights = {
            A: max(1, (least - chance) / (s - chance)) + _TIE_BREAK for A, s in counts.items()
        }
        cells = weak_clique_cover(secured, weights, method=method).sets
        found = {cell: counts[cell] for cell in cells} | found
        spent = np.zeros(len(graph.times), bool)
        for cell in cells:
            spent[_peaks_of(graph, cell, cliques)] = True
        edges = (np.cumsum(~spent) - 1)[graph.edges[~spent[graph.edges].any(axis=1)]]
        graph = DelayGraph(graph.electrodes[~spent], graph.times[~spent], edges)


def _cliques(graph: DelayGraph, above: float) -> dict[frozenset[int], np.ndarray]:
    groups = recurring_cliques(graph, np.floor(above) + 1, by_offsets=False)
    return {frozenset(graph.electrodes[group[0]].tolist()): group for group in groups}


def _counts(cliques: dict[frozenset[int], np.ndarray]) -> dict[frozenset[int], int]:
    counts: dict[frozenset[int], int] = {}
    for some in sorted(cliques, key=len):
        smaller = [counts.get(some - {electrode}, 0) for electrode in some if len(some) > 1]
        if count := min([len(cliques[some]), *smaller]):
            counts[some] = count
    return counts


def _peaks_of(
    graph: DelayGraph, cell: frozenset[int], cliques: dict[frozenset[int], np.ndarray]
) -> np.ndarray:
    """The peaks of a cell's whole spikes, and of the partly seen ones that have their delays."""
    whole = cliques[cell]
    peaks = [whole.ravel()]
    for (i, first), (j, second) in combinations(enumerate(sorted(cell)), 2):
        gaps = graph.times[whole[:, j]] - graph.times[whole[:, i]]
        delays, counts = np.unique(gaps, return_counts=True)
        pairs = cliques[frozenset((first, second))]
        own = delays[counts >= _OWN_DELAY_SHARE * counts.max()]
        peaks.append(pairs[np.isin(np.diff(graph.times[pairs]).ravel(), own)].ravel())
    return np.concatenate(peaks)
