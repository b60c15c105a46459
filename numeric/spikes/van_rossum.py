"""The van Rossum distance.

With K(a, b) = Σ exp(−|a_i − b_j|/τ), D² = K(a, a) + K(b, b) − 2·K(a, b). One pass forward and one
backward through all spikes in order of time give K for a whole tile, with one exponential for
every `WIDTH` pairs. Where the subtraction would lose digits, the pair is integrated directly.
"""

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from graphs.runtime.jit import kernel
from graphs.runtime.lanes import broadcast, fused, load, store, width_token
from graphs.runtime.progress import Progress
from numeric.spikes.tiles import WIDTH, Work, count_differences, matrices
from numeric.spikes.trains import Packed, Train, pack_both, parameters

_TOKEN = width_token(WIDTH)
_CANCELLATION = 1e-4
_FORGOTTEN = 100.0  # time constants after which a spike's trace is dropped
_FEW = 30

_Spikes = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


def van_rossum_distances(
    trains: Iterable[Train],
    tau: Any,
    *,
    others: Iterable[Train] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> np.ndarray:
    """The Euclidean distance of trains whose spikes each decay as exp(−t/τ), with τ in seconds.

    One spike against none gives 1, as in Elephant and pymuvr; van Rossum's own scale is this
    divided by √2. τ = ∞ compares counts.

    M. C. W. van Rossum, Neural Computation 13, 751 (2001).

    Args:
        trains: The spike trains, each a sequence of times in seconds or a Neo train.
        tau: The time scale in seconds, or a sequence of them.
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
        >>> van_rossum_distances([[0.43], [0.31, 0.7]], tau=0.1)[0].round(6)
        array([0.      , 1.517789])
    """
    scales, shape = parameters(tau, "tau", "s")
    if 0 in scales:
        raise InputError("tau must be positive, not 0")
    packed, split = pack_both(trains, others)
    spikes, works = _in_order(packed), list[Work]()
    for scale in map(float, scales):
        if scale == math.inf:
            works.append(count_differences(packed.counts))
            continue
        own = np.array([_squared(t, t[:0], scale) for t in packed.split()], dtype=float)
        works.append(partial(_work, spikes, own, scale))
    result = matrices(works, packed.counts, split, _cost, workers, progress, whole_rows=True)
    return result if shape else result[0]


def _in_order(packed: Packed) -> _Spikes:
    order = np.argsort(packed.values)
    return packed.values, packed.starts, packed.values[order], packed.owners[order]


def _work(
    spikes: _Spikes,
    own: np.ndarray,
    tau: float,
    rows: np.ndarray,
    columns: np.ndarray,
    lead: int,
    tile: np.ndarray,
) -> None:
    """A tile of few trains among many sorts its own spikes, and does not pass through all."""
    if _FEW * (len(rows) + len(columns)) < len(own):
        (values, starts, _, _), chosen = spikes, np.concatenate([rows, columns])
        spikes = _in_order(Packed.of([values[starts[i] : starts[i + 1]] for i in chosen]))
        own, (rows, columns) = own[chosen], np.split(np.arange(len(chosen)), [len(rows)])
    _tile(*spikes, own, tau, rows, columns, lead, tile)


def _cost(lengths: np.ndarray, longest: int) -> np.ndarray:
    return 1.0 * lengths


@kernel
def _squared(a: np.ndarray, b: np.ndarray, tau: float) -> float:
    """(2/τ)·∫ (f_a − f_b)² dt, as a sum of terms that are never negative."""
    i = j = 0
    level = total = 0.0
    before = -np.inf
    while i < len(a) or j < len(b):
        from_a = j == len(b) or (i < len(a) and a[i] <= b[j])
        time = a[i] if from_a else b[j]
        lost = -math.expm1((before - time) / tau)
        total += level * level * lost * (2 - lost)
        level += (1.0 if from_a else -1.0) - level * lost
        i, j, before = i + from_a, j + (not from_a), time
    return total + level * level


@kernel
def _tile(
    values: np.ndarray,
    starts: np.ndarray,
    times: np.ndarray,
    owners: np.ndarray,
    own: np.ndarray,
    tau: float,
    rows: np.ndarray,
    columns: np.ndarray,
    lead: int,
    tile: np.ndarray,
) -> None:
    """`times` and `owners` list all spikes in order of time, and `own` holds K(a, a)."""
    places = np.zeros((len(own), 2), np.int64)  # a train's row and lane, from 1; 0 if it has none
    for r in range(len(rows)):
        places[rows[r], 0] = r + 1
    for lane in range(len(columns)):
        places[columns[lane], 1] = lane + 1
    traces = np.zeros(WIDTH)
    for direction in (1, -1):
        store(traces, 0, broadcast(0.0, _TOKEN))
        traced = -direction * np.inf
        for step in range(len(times)):
            spike = step if direction > 0 else len(times) - 1 - step
            row, lane = places[owners[spike], 0], places[owners[spike], 1]
            if row == 0 and lane == 0:
                continue
            age = abs(times[spike] - traced) / tau
            decay = broadcast(math.exp(-age) if age < _FORGOTTEN else 0.0, _TOKEN)
            if row:
                at = (row - 1) * WIDTH
                store(tile, at, fused(decay, load(traces, 0, _TOKEN), load(tile, at, _TOKEN)))
            if lane:
                store(traces, 0, decay * load(traces, 0, _TOKEN))
                traces[lane - 1] += 1
                traced = times[spike]
    for r in range(len(rows)):
        for lane in range(min(len(columns), r + lead)):
            a, b = rows[r], columns[lane]
            square = own[a] + own[b] - 2 * tile[r, lane]
            if square < _CANCELLATION * (own[a] + own[b]):
                first, second = values[starts[a] : starts[a + 1]], values[starts[b] : starts[b + 1]]
                square = _squared(first, second, tau)
            tile[r, lane] = math.sqrt(square)
