"""The source's sorters for exact peak times (§2.3, §2.4). Each takes a delay graph with ε = 0."""

from collections import Counter, defaultdict

import numpy as np

from numeric.arguments import one_of, positive, whole
from numeric.mea.cliques import greedy_clique, recurring_cliques
from numeric.mea.delay_graphs import ROUNDING, Characteristic, DelayGraph
from numeric.mea.labelling import Labelling, characteristic_of

Instances = dict[Characteristic, np.ndarray]
"""For each characteristic, a row of vertices for each of its instances."""


def exact_labelling(graph: DelayGraph, min_spikes: int, min_electrodes: int = 2) -> Labelling:
    """Algorithms 3 and 4: every pattern with ν instances, at every peak where it is admissible.

    Each part of a cell's pattern is such a pattern too, so there can be exponentially many.

    Args:
        graph: A delay graph without timing errors.
        min_spikes: ν, how often a cell fires at least.
        min_electrodes: How many contacts a cell has at least.

    Returns:
        Every candidate, with its instances.

    Raises:
        TooLargeError: If there are too many cliques to list.

    Example:
        >>> from numeric import mea
        >>> graph = mea.delay_graph([[10, 50, 90], [12, 52, 92]], min_spikes=3, max_delay=5)
        >>> exact_labelling(graph, 3).instances
        {((0, 0), (1, 2)): array([10, 50, 90])}
    """
    size = whole(min_electrodes, "min_electrodes")
    groups = recurring_cliques(graph, positive(min_spikes, "min_spikes"), by_offsets=True)
    found = {_characteristic(graph, rows[0]): rows for rows in groups if rows.shape[1] >= size}
    return _labelling(graph, found)


def heuristic_labelling(
    graph: DelayGraph, min_spikes: int, *, cover: str = "minimal", normal_share: float = 0.5
) -> Labelling:
    """Algorithms 5 to 9: candidates from greedy cliques, without redundant or rare ones.

    Args:
        graph: A delay graph without timing errors.
        min_spikes: ν, how often a cell fires at least.
        cover: Keep instances that are a ``minimal`` cover of the peaks, or a ``minimum`` one
            (Problem 2.4.1).
        normal_share: A candidate must be the greedy clique of this share of ν peaks on one
            electrode.

    Returns:
        The cells. A peak that none explains goes to a cell of its own electrode alone.

    Raises:
        InputError: If a setting is out of range.

    Example:
        >>> from numeric import mea
        >>> graph = mea.delay_graph([[10, 50, 70], [12, 52]], min_spikes=2, max_delay=5)
        >>> heuristic_labelling(graph, 2).instances
        {((0, 0),): array([70]), ((0, 0), (1, 2)): array([10, 50])}
    """
    least = positive(min_spikes, "min_spikes")
    reduce = _minimum if one_of(cover, "cover", ("minimal", "minimum")) == "minimum" else _minimal
    peaks = list(zip(graph.electrodes.tolist(), graph.times.tolist(), strict=True))
    votes = Counter(
        (electrode, characteristic_of(peaks[v] for v in greedy_clique(graph.neighbours, vertex)))
        for vertex, (electrode, _) in enumerate(peaks)
    )
    needed = positive(normal_share, "normal_share") * least - ROUNDING
    candidates = {pattern for (_, pattern), count in votes.items() if count >= needed}
    found = {F: _instances(graph, F) for F in sorted(candidates, key=lambda F: (len(F), F))}
    kept = _frequent(reduce(_frequent(found, least), len(peaks)), least)
    alone = np.flatnonzero(_cover_counts(kept, len(peaks)) == 0)
    for electrode in np.unique(graph.electrodes[alone]).tolist():
        single, rows = ((electrode, 0),), alone[graph.electrodes[alone] == electrode, None]
        kept[single] = np.concatenate([kept.get(single, rows[:0]), rows])
    return _labelling(graph, kept)


def one_pass_labelling(graph: DelayGraph) -> Labelling:
    """Prop. 2.4.1: the closed neighbourhoods that are cliques.

    These are the spikes if each spike has a peak with one cause and no other neighbours.

    Args:
        graph: A delay graph without timing errors.

    Returns:
        Those cliques, grouped by their characteristics.

    Example:
        >>> from numeric import mea
        >>> graph = mea.delay_graph([[10, 50, 90], [12, 52, 92]], min_spikes=3, max_delay=5)
        >>> one_pass_labelling(graph).instances
        {((0, 0), (1, 2)): array([10, 50, 90])}
    """
    neighbours, found = graph.neighbours, defaultdict(set)
    for vertex, others in enumerate(neighbours):
        if all(len(neighbours[other] & others) == len(others) - 1 for other in others):
            clique = tuple(sorted([vertex, *others]))
            found[_characteristic(graph, np.array(clique))].add(clique)
    return _labelling(graph, {F: np.array(list(cliques)) for F, cliques in found.items()})


def _characteristic(graph: DelayGraph, clique: np.ndarray) -> Characteristic:
    electrodes, times = graph.electrodes[clique].tolist(), graph.times[clique].tolist()
    return characteristic_of(zip(electrodes, times, strict=True))


def _instances(graph: DelayGraph, pattern: Characteristic) -> np.ndarray:
    """Edges depend only on differences, so every copy of a clique's pattern is a clique."""
    columns: list[np.ndarray] = []
    for electrode, offset in pattern:
        first, last = np.searchsorted(graph.electrodes, [electrode, electrode + 1])
        if not columns:
            columns.append(np.arange(first, last))
            continue
        wanted = graph.times[columns[0]] + offset
        found = np.minimum(first + np.searchsorted(graph.times[first:last], wanted), last - 1)
        columns = [column[graph.times[found] == wanted] for column in (*columns, found)]
    return np.column_stack(columns)


def _frequent(found: Instances, least: float) -> Instances:
    return {pattern: rows for pattern, rows in found.items() if len(rows) >= least}


def _cover_counts(found: Instances, count: int) -> np.ndarray:
    vertices = np.concatenate([np.empty(0, int), *(rows.ravel() for rows in found.values())])
    return np.bincount(vertices, minlength=count)


def _minimal(found: Instances, count: int) -> Instances:
    """Algorithm 8. One pattern's instances share no peak, so they can be tested together."""
    counts, kept = _cover_counts(found, count), {}
    for pattern, rows in found.items():
        redundant = (counts[rows] >= 2).all(axis=1)
        counts[rows[redundant]] -= 1
        kept[pattern] = rows[~redundant]
    return kept


def _minimum(found: Instances, count: int) -> Instances:
    from graphs.covers import set_cover

    sets = [row for rows in found.values() for row in rows.tolist()]
    chosen = set(set_cover(np.flatnonzero(_cover_counts(found, count)).tolist(), sets).sets)
    return {
        F: rows[[frozenset(row) in chosen for row in rows.tolist()]] for F, rows in found.items()
    }


def _labelling(graph: DelayGraph, found: Instances) -> Labelling:
    return Labelling({F: np.sort(graph.times[found[F][:, 0]]) for F in sorted(found)})
