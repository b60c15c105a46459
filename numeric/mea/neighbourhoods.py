"""Which sets of electrodes are the contacts of a cell (§2.2.3, A.1)."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from graphs.runtime.progress import Progress, silent
from numeric.arguments import finite, positive
from numeric.mea.cliques import greedy_clique
from numeric.mea.delay_graphs import ROUNDING, DelayGraph, checked_peaks, delay_graph, share_of

SWEPT_DELAYS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
SWEPT_RATES_HZ = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5)


def estimate_neighbourhoods(
    graph: DelayGraph, min_spikes: float, *, missed_share: float = 0.2, greedy: bool = False
) -> dict[frozenset[int], int]:
    """The sets N of electrodes that at least (1 − θ2)·ν·|N| peaks give.

    Args:
        graph: The delay graph. A peak gives the electrodes of itself and of its neighbours.
        min_spikes: ν, how often a cell fires at least.
        missed_share: θ2, the share of a cell's peaks that may give another set.
        greedy: Let a peak give the electrodes of its greedy clique instead.

    Returns:
        Each set, with the number of peaks that give it.

    Raises:
        InputError: If a setting is out of range.

    Example:
        >>> estimate_neighbourhoods(delay_graph([[10, 50], [12, 52]], 2, max_delay=5), 2)
        {frozenset({0, 1}): 4}
    """
    least = (1 - share_of(missed_share, "the missed share")) * positive(min_spikes, "min_spikes")
    electrodes, neighbours = graph.electrodes.tolist(), graph.neighbours
    members = (
        greedy_clique(neighbours, vertex) if greedy else [vertex, *others]
        for vertex, others in enumerate(neighbours)
    )
    counts = Counter(frozenset(electrodes[vertex] for vertex in some) for some in members)
    found = [some for some, count in counts.items() if count >= least * len(some) - ROUNDING]
    return {some: counts[some] for some in sorted(found, key=sorted)}


def neighbourhood_errors(
    true: Collection[frozenset[int]], estimated: Collection[frozenset[int]]
) -> tuple[float, float]:
    """η_m and η_f: the missing and the false neighbourhoods, as shares of the true ones."""
    truth, found = set(map(frozenset, true)), set(map(frozenset, estimated))
    if not truth:
        raise InputError("there is no true neighbourhood to compare with")
    return len(truth - found) / len(truth), len(found - truth) / len(truth)


def select_peaks(
    peaks: Sequence[Any],
    duration_s: float,
    *,
    rates_hz: tuple[float, float] = (0.0, 30.0),
    mean_peaks: float | None = None,
) -> list[np.ndarray]:
    """The source's preparation of real data.

    Args:
        peaks: For each electrode, its peak times in whole samples.
        duration_s: How long they were observed.
        rates_hz: An electrode whose rate is outside this range is emptied.
        mean_peaks: Cut the recording where the other electrodes have this many peaks on average,
            so that cultures can be compared.

    Returns:
        The peaks that are kept, for each electrode.

    Raises:
        InputError: If a time is no whole number, or the range runs from high to low.

    Example:
        >>> [kept.tolist() for kept in select_peaks([[5, 9], range(40)], duration_s=1)]
        [[5, 9], []]
    """
    duration = positive(duration_s, "the duration")
    low, high = (finite(rate, "an electrode's rate", 0) for rate in rates_hz)
    if low > high:
        raise InputError(f"the electrodes' rates go from low to high, not from {low:g} to {high:g}")
    trains = [t if low <= len(t) / duration <= high else t[:0] for t in checked_peaks(peaks)]
    if mean_peaks is None:
        return trains
    times = np.sort(np.concatenate([np.empty(0, int), *trains]))
    count = positive(mean_peaks, "the mean number of peaks") * sum(len(t) > 0 for t in trains)
    return trains if count >= len(times) else [t[t < times[int(count)]] for t in trains]


@dataclass(frozen=True)
class SweepPoint:
    """What one setting of `sweep_neighbourhoods` gives.

    Attributes:
        max_delay: The greatest delay, in samples.
        min_spikes: ν.
        neighbourhoods: How many sets of two or more electrodes were found.
        pairs: How many pairs of electrodes lie together in one of them.

    Example:
        >>> next(sweep_neighbourhoods([[10, 50], [12, 52]], [2], [5]))
        SweepPoint(max_delay=5, min_spikes=2, neighbourhoods=1, pairs=1)
    """

    max_delay: float
    min_spikes: float
    neighbourhoods: int
    pairs: int


def sweep_neighbourhoods(
    peaks: Sequence[Any],
    min_spikes: Sequence[float],
    max_delays: Sequence[float] = SWEPT_DELAYS,
    *,
    greedy: bool = True,
    progress: Progress = silent,
    **options: Any,
) -> Iterator[SweepPoint]:
    """Count the neighbourhoods for each ν with each greatest delay (A.1).

    Args:
        peaks: For each electrode, its peak times in whole samples.
        min_spikes: The values of ν.
        max_delays: The greatest delays, in samples.
        greedy: As in `estimate_neighbourhoods`.
        progress: Called with the stage and the share of it that is done.
        **options: Those of `delay_graph`.

    Yields:
        A point for each pair of settings.

    Raises:
        InputError: If a time is no whole number, or a setting is out of range.

    Example:
        >>> [p.neighbourhoods for p in sweep_neighbourhoods([[10, 50], [12, 52]], [2], [1, 5])]
        [0, 1]
    """
    settings = list(product(min_spikes, max_delays))
    for done, (least, delay) in enumerate(settings):
        progress("sweeping", done / len(settings))
        graph = delay_graph(peaks, least, delay, **options)
        found = [
            some for some in estimate_neighbourhoods(graph, least, greedy=greedy) if len(some) > 1
        ]
        pairs = {pair for some in found for pair in combinations(sorted(some), 2)}
        yield SweepPoint(delay, least, len(found), len(pairs))
