"""The delay graph: peaks are joined if they may belong to one spike (§2.2.1, §2.2.3)."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from graphs.runtime.errors import InputError, TooLargeError
from numeric.arguments import finite, finite_array, positive
from numeric.mea.geometry import check_count, checked_positions, within
from numeric.mea.pairs import close_pairs

if TYPE_CHECKING:
    import networkx as nx

Characteristic = tuple[tuple[int, int], ...]
"""Pairs of electrode and offset in samples, in order of electrode; the first offset is 0."""

MAX_DIFFERENCES = 20_000_000
ROUNDING = 1e-9
"""Slack for a count that is compared with a product such as 0.9 × 50."""


@dataclass(frozen=True, eq=False)
class DelayGraph:
    """A graph whose vertices are peaks, in order of electrode and then of time.

    Attributes:
        electrodes: The electrode of each vertex.
        times: The time of each vertex, in samples.
        edges: A row of two vertices u < v for each edge.

    Example:
        >>> delay_graph([[10, 50], [12, 52]], min_spikes=2, max_delay=5).neighbours
        [{2}, {3}, {0}, {1}]
    """

    electrodes: np.ndarray
    times: np.ndarray
    edges: np.ndarray

    @cached_property
    def neighbours(self) -> list[set[int]]:
        """The neighbours of each vertex."""
        sets: list[set[int]] = [set() for _ in self.times]
        for u, v in self.edges.tolist():
            sets[u].add(v)
            sets[v].add(u)
        return sets

    def to_networkx(self) -> "nx.Graph":
        """The same graph, on the vertices (electrode, time)."""
        import networkx as nx

        peaks = list(zip(self.electrodes.tolist(), self.times.tolist(), strict=True))
        graph = nx.empty_graph(peaks)
        graph.add_edges_from((peaks[u], peaks[v]) for u, v in self.edges.tolist())
        return graph


def delay_graph(
    peaks: Sequence[Any],
    min_spikes: float,
    max_delay: float,
    *,
    timing_error: float = 0,
    missed_share: float = 0.0,
    positions: Any = None,
    radius: float | None = None,
) -> DelayGraph:
    """Join the peaks whose time difference recurs on their pair of electrodes.

    Args:
        peaks: For each electrode, its peak times in whole samples.
        min_spikes: ν, how often a cell fires at least.
        max_delay: d_max, the greatest delay between two contacts, in samples.
        timing_error: ε, by how many samples a peak's time may be wrong.
        missed_share: θ1, the share of a cell's spikes that a pair of electrodes may miss.
        positions: Where the electrodes are. Without them, all pairs are tried.
        radius: How far apart a pair may be; by default 4 pitches.

    Returns:
        The estimated delay graph.

    Raises:
        InputError: If a time is no whole number, or a setting is out of range.
        TooLargeError: If there would be over 20 million edges.

    Example:
        >>> delay_graph([[10, 50], [12, 52, 54]], min_spikes=2, max_delay=5).edges.tolist()
        [[0, 2], [1, 3]]
    """
    trains = checked_peaks(peaks)
    error = finite(timing_error, "the timing error", 0)
    least = (1 - share_of(missed_share, "the missed share")) * positive(min_spikes, "min_spikes")
    places = None if positions is None else checked_positions(positions, len(trains))
    busy = np.array([len(train) > 0 for train in trains], bool)
    pairs = (
        (int(first), second)
        for first, near in enumerate(within(places, len(trains), radius))
        if busy[first]
        for second in near[(near > first) & busy[near]].tolist()
    )
    reach = finite(max_delay, "the largest delay", 0) + 2 * error
    return _joined(trains, pairs, reach, lambda _, gaps: _admissible(gaps, 4 * error, least))


def true_delay_graph(peaks: Sequence[Any], characteristics: Iterable[Characteristic]) -> DelayGraph:
    """Join the peaks whose time difference is that of some known cell, if only by chance.

    Args:
        peaks: For each electrode, its peak times in whole samples.
        characteristics: For each cell, its pairs of electrode and offset in samples.

    Returns:
        The true delay graph.

    Raises:
        InputError: If a characteristic names an electrode twice, or one that is not there.

    Example:
        >>> true_delay_graph([[10], [12, 13]], [((0, 0), (1, 3))]).edges.tolist()
        [[0, 2]]
    """
    trains = checked_peaks(peaks)
    wanted: dict[tuple[int, int], list[int]] = {}
    for characteristic in characteristics:
        for (first, early), (second, late) in combinations(sorted(characteristic), 2):
            if not 0 <= first < second < len(trains):
                raise InputError(f"{characteristic} is no pattern on {len(trains)} electrodes")
            wanted.setdefault((first, second), []).append(late - early)
    reach = max((abs(gap) for gaps in wanted.values() for gap in gaps), default=0)
    return _joined(trains, wanted, reach, lambda pair, gaps: np.isin(gaps, wanted[pair]))


def maximal_intervals(ordered: np.ndarray, length: float) -> tuple[np.ndarray, np.ndarray]:
    """Algorithm 2: the first and last indices of the longest runs that span at most `length`.

    >>> [a.tolist() for a in maximal_intervals(np.array([0, 1, 1, 2, 6, 7]), 2)]
    [[0, 4], [3, 5]]
    """
    ends = np.searchsorted(ordered, ordered + length, "right") - 1
    starts = np.flatnonzero(np.diff(ends, prepend=-1))
    return starts, ends[starts]


def checked_peaks(peaks: Sequence[Any]) -> list[np.ndarray]:
    """Sorted, distinct, whole times for each electrode."""
    check_count(len(peaks))
    trains = [np.unique(finite_array(train, f"peaks[{j}]")) for j, train in enumerate(peaks)]
    for electrode, train in enumerate(trains):
        if (train % 1).any() or np.abs(train).max(initial=0) > 1e13:
            raise InputError(f"peaks[{electrode}] must be whole numbers of samples, up to 1e13")
    return [train.astype(np.int64) for train in trains]


def share_of(value: float, name: str) -> float:
    """A number from 0 up to, but not including, 1."""
    if not 0 <= finite(value, name) < 1:
        raise InputError(f"{name} must be at least 0 and below 1, not {value}")
    return float(value)


def _admissible(gaps: np.ndarray, length: float, least: float) -> np.ndarray:
    if len(gaps) < least - ROUNDING:
        return np.zeros(len(gaps), bool)
    ordered = np.sort(gaps)
    starts, ends = maximal_intervals(ordered, length)
    full = ends - starts + 1 >= least - ROUNDING
    lows, highs = ordered[starts[full]], ordered[ends[full]]
    return np.searchsorted(lows, gaps, "right") > np.searchsorted(highs, gaps, "left")


def _joined(
    trains: list[np.ndarray],
    pairs: Iterable[tuple[int, int]],
    reach: float,
    accepted: Callable[[tuple[int, int], np.ndarray], np.ndarray],
) -> DelayGraph:
    """Algorithm 1 collects the differences up to `reach`, and `accepted` picks the edges."""
    sizes = [len(train) for train in trains]
    starts, edges, count = np.cumsum([0, *sizes]), [np.empty((0, 2), int)], 0
    for first, second in pairs:
        early, late = trains[first], trains[second]
        rows, columns = close_pairs(early, late, reach, MAX_DIFFERENCES)
        keep = accepted((first, second), late[columns] - early[rows])
        edges.append(np.column_stack([rows[keep] + starts[first], columns[keep] + starts[second]]))
        if (count := count + len(edges[-1])) > MAX_DIFFERENCES:
            raise TooLargeError(
                f"the delay graph has over {MAX_DIFFERENCES:,} edges; "
                "allow a shorter delay, ask for more spikes, or take a shorter recording"
            )
    electrodes = np.repeat(np.arange(len(trains)), sizes)
    return DelayGraph(
        electrodes, np.concatenate([np.empty(0, int), *trains]), np.concatenate(edges)
    )
