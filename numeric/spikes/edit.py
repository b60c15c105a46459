"""The spike-time and interval distances of Victor and Purpura (1996, 1997)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from graphs.runtime.progress import Progress
from numeric.arguments import one_of, whole
from numeric.spikes.alignment import is_exact, plain_matrices
from numeric.spikes.trains import Packed, Train, listed, pack_both, parameters, seconds
from symbolic.algebra.exact import to_fraction

EDGES = {"fix": (1, 1), "start": (1, 0), "end": (0, 1), "ignore": (0, 0)}
"""Whether the window's start and its end bound an interval."""

_PLAIN_CELLS = 2000  # a millisecond of Python; loading numba takes hundreds
_INTERVAL_DIGITS = 12


def spike_time_distances(
    trains: Iterable[Train],
    q: Any,
    *,
    others: Iterable[Train] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> np.ndarray:
    """D_spike[q]: the least cost of turning one train into another.

    Inserting or deleting a spike costs 1, and moving one by Δt seconds costs q·|Δt|. So q = 0
    compares counts, and q = ∞ counts the spikes that are not shared. The result is n × n, or
    len(q) × n × n for a sequence of q. Input in `Fraction`s and integers gives exact `Fraction`s.

    J. D. Victor and K. P. Purpura, J. Neurophysiol. 76, 1310 (1996).

    Args:
        trains: The spike trains, each a sequence of times in seconds or a Neo train.
        q: The cost of moving a spike, in 1/s; or a sequence of such costs.
        others: Trains to compare them with. Default: the trains themselves.
        workers: The number of threads. Default: one for each core.
        progress: Hears the stage, and the share that is done.

    Returns:
        A matrix with a row for each train, and a column for each of `others`. A sequence of
        parameters adds a first axis.

    Raises:
        InputError: If a time is not a finite number, or a parameter is out of its range.
        TooLargeError: If the result would not fit in memory.

    Example:
        >>> spike_time_distances([[0.43], [0.31, 0.7]], q=[0, 1, 10])[:, 0, 1]
        array([1.  , 1.12, 2.2 ])
    """
    costs, shape = parameters(q, "q", "1/s")
    trains, others = listed(trains, "trains"), None if others is None else listed(others, "others")
    packed, split = pack_both(trains, others)
    if is_exact(costs, everyone := trains + (others or [])):
        result = plain_matrices(list(map(_fractions, everyone)), split, costs, progress, exact=True)
    else:
        result = _edit_matrices(packed, split, costs, workers, progress, ordered=True)
    return result if shape else result[0]


def interval_distances(
    trains: Iterable[Train],
    q: Any,
    duration: float | None = None,
    *,
    edges: str = "fix",
    others: Iterable[Train] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> np.ndarray:
    """D_interval[q]: as `spike_time_distances`, between the sequences of intervals.

    `edges` says which ends of the window from 0 to `duration` bound an interval: "fix" (both),
    "start", "end" or "ignore" (neither). Only "fix" and "end" need the duration.

    Args:
        trains: The spike trains, each a sequence of times in seconds or a Neo train.
        q: The cost of changing an interval, in 1/s; or a sequence of such costs.
        duration: The length of the window, in seconds.
        edges: "fix", "start", "end" or "ignore".
        others: Trains to compare them with. Default: the trains themselves.
        workers: The number of threads. Default: one for each core.
        progress: Hears the stage, and the share that is done.

    Returns:
        A matrix with a row for each train, and a column for each of `others`. A sequence of
        parameters adds a first axis.

    Raises:
        InputError: If a time is not a finite number, or a parameter is out of its range.
        TooLargeError: If the result would not fit in memory.

    Example:
        >>> interval_distances([[0.43], [0.31, 0.7]], 1, duration=1)[0]
        array([0. , 1.3])
    """
    costs, shape = parameters(q, "q", "1/s")
    start, end = EDGES[one_of(edges, "edges", EDGES)]
    if end and duration is None:
        raise InputError(f"intervals with the edges {edges!r} need the duration of the window")
    length = None if duration is None else seconds(duration, "duration")
    trains, others = listed(trains, "trains"), None if others is None else listed(others, "others")
    packed, split = pack_both(trains, others, length)
    if start and (packed.values < 0).any():
        raise InputError(f"a spike at {packed.values.min()} s is before the window's start at 0")
    if is_exact([*costs, *[duration] * end], everyone := trains + (others or [])):
        last = _fractions([duration] * end)
        bounds = ([*[Fraction(0)] * start, *_fractions(train), *last] for train in everyone)
        exact = [[later - earlier for earlier, later in pairwise(times)] for times in bounds]
        result = plain_matrices(exact, split, costs, progress, exact=True)
    else:
        before, after = np.zeros(start), np.full(end, length, dtype=float)
        gaps = Packed.of([np.diff(np.concatenate([before, t, after])) for t in packed.split()])
        if np.inf in costs:  # 0.3 − 0.1 and 0.4 − 0.2 must count as the same interval
            gaps = Packed(gaps.values.round(_INTERVAL_DIGITS), gaps.starts)
        result = _edit_matrices(gaps, split, costs, workers, progress, ordered=False)
    return result if shape else result[0]


def _fractions(times: Iterable[Any]) -> list[Fraction]:
    return sorted(to_fraction(time, "a time") for time in times)


def _edit_matrices(
    sequences: Packed,
    split: int | None,
    costs: Sequence[Any],
    workers: int | None,
    progress: Progress | None,
    *,
    ordered: bool,
) -> np.ndarray:
    costs = list(map(float, costs))
    if workers is not None:
        whole(workers, "workers")
    if len(costs) * (len(sequences.values) + 2 * len(sequences.counts)) ** 2 <= 2 * _PLAIN_CELLS:
        lists = [sequence.tolist() for sequence in sequences.split()]
        return plain_matrices(lists, split, costs, progress, exact=False)
    from numeric.spikes.edit_lanes import edit_cost, edit_work
    from numeric.spikes.tiles import matrices

    works = [edit_work(sequences, q, ordered=ordered) for q in costs]
    return matrices(works, sequences.counts, split, edit_cost, workers, progress)
