"""The Euclidean distance of firing rates in a sliding window (Kretzberg et al. 2001)."""

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from graphs.runtime.jit import kernel
from graphs.runtime.progress import Progress
from numeric.spikes.tiles import Work, matrices
from numeric.spikes.trains import Packed, Train, pack_both, parameters, seconds

DEFAULT_STEP = 1e-4
MAX_WINDOWS = 10**12
_SNAP = 1e-9


def euclidean_distances(
    trains: Iterable[Train],
    tau: Any,
    duration: float,
    *,
    step: float = DEFAULT_STEP,
    counts: bool = False,
    others: Iterable[Train] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> np.ndarray:
    """D_euclid[τ]: the root-mean-square difference of rates, in spikes/s.

    The rates are those in the windows (w·step, w·step + τ] that fit in `duration`; a spike at 0
    belongs to the first. With `counts`, the result is the plain norm of the differences in count.
    The work does not depend on the number of windows.

    Args:
        trains: The spike trains, each a sequence of times in seconds or a Neo train.
        tau: The time scale in seconds, or a sequence of them.
        duration: The length of the window, in seconds.
        step: From one window to the next, in seconds.
        counts: Whether to compare counts in the place of rates.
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
        >>> euclidean_distances([[0.43], [0.31, 0.7]], tau=0.2, duration=1, step=0.1)[0]
        array([0.        , 3.33333333])
    """
    widths, shape = parameters(tau, "tau", "s")
    duration, step = seconds(duration, "duration"), seconds(step, "step")
    if duration / step > MAX_WINDOWS:
        raise InputError(f"a step of {step:g} s makes more than {MAX_WINDOWS:.0e} windows")
    for width in widths:
        if not step * (1 - _SNAP) <= width <= duration * (1 + _SNAP):
            raise InputError(
                f"tau must lie between the step, {step:g} s, and the duration, {duration:g} s, "
                f"but it is {float(width):g} s"
            )
    packed, split = pack_both(trains, others, duration)
    works = [_work(packed, float(width), duration, step, counts) for width in widths]
    result = matrices(works, packed.counts, split, _cost, workers, progress)
    return result if shape else result[0]


def _work(packed: Packed, tau: float, duration: float, step: float, counts: bool) -> Work:
    tolerance = max(_SNAP, 4 * math.ulp(duration / step))

    def in_steps(time: Any) -> np.ndarray:
        """Snapped to whole numbers, or 0.7 would fall on the wrong side of an edge."""
        steps = np.divide(time, step)
        return np.where(np.abs(steps - np.rint(steps)) <= tolerance, np.rint(steps), steps)

    windows = int(in_steps(max(duration - tau, 0))) + 1
    enters = np.ceil(in_steps(packed.values - tau)).clip(0, windows)
    leaves = np.ceil(in_steps(packed.values)).clip(1, windows)
    # A train's count changes where a spike enters or leaves. A last change of 0 ends each list.
    trains = np.arange(len(packed.counts))
    places = np.concatenate([enters, leaves, np.full(len(trains), windows + 1.0)])
    changes = np.repeat([1.0, -1.0, 0.0], [len(enters), len(leaves), len(trains)])
    order = np.lexsort((places, np.concatenate([packed.owners, packed.owners, trains])))
    starts = 2 * packed.starts + np.arange(len(trains) + 1)
    divisor = 1.0 if counts else tau * math.sqrt(windows)
    return partial(_tile, places[order], changes[order], starts, divisor)


def _cost(lengths: np.ndarray, longest: int) -> np.ndarray:
    return 6.0 * (lengths + longest)


@kernel
def _tile(
    places: np.ndarray,
    changes: np.ndarray,
    starts: np.ndarray,
    divisor: float,
    rows: np.ndarray,
    columns: np.ndarray,
    lead: int,
    tile: np.ndarray,
) -> None:
    for r in range(len(rows)):
        for c in range(min(len(columns), r + lead)):
            i, j = starts[rows[r]], starts[columns[c]]
            level = total = before = 0.0
            for _ in range(starts[rows[r] + 1] - i + starts[columns[c] + 1] - j - 2):
                first = places[i] <= places[j]
                place = min(places[i], places[j])
                total += level * level * (place - before)
                level += first * changes[i] - (not first) * changes[j]
                i, j, before = i + first, j + (not first), place
            tile[r, c] = math.sqrt(total) / divisor
