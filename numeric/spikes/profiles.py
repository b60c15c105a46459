"""The ISI and SPIKE distances of Kreuz et al., which need no time scale.

Each is the mean over the window of a profile between 0 and 1. The edges are treated as in PySpike:
an outer interval is at least as long as the one next to it, an empty train has a spike at each end
of the window, and repeated times count once.
"""

from collections.abc import Iterable
from functools import partial

import numpy as np

from graphs.runtime.jit import inlined, kernel
from graphs.runtime.progress import Progress
from numeric.spikes.tiles import matrices
from numeric.spikes.trains import Packed, Train, pack_both, seconds


def isi_distances(
    trains: Iterable[Train],
    duration: float,
    *,
    others: Iterable[Train] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> np.ndarray:
    """The ISI distance: the mean of |x − y| / max(x, y) for the current intervals x and y.

    T. Kreuz et al., J. Neurosci. Methods 165, 151 (2007).

    Args:
        trains: The spike trains, each a sequence of times in seconds or a Neo train.
        duration: The length of the window, in seconds.
        others: Trains to compare them with. Default: the trains themselves.
        workers: The number of threads. Default: one for each core.
        progress: Hears the stage, and the share that is done.

    Returns:
        A matrix with a row for each train, and a column for each of `others`.

    Raises:
        InputError: If a time is not a finite number, or a parameter is out of its range.
        TooLargeError: If the result would not fit in memory.

    Example:
        >>> isi_distances([[0, 1], [0, 0.5, 1]], duration=1)[0]
        array([0. , 0.5])
    """
    return _distances(trains, others, duration, workers, progress, timing=False)


def spike_profile_distances(
    trains: Iterable[Train],
    duration: float,
    *,
    others: Iterable[Train] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> np.ndarray:
    """The SPIKE distance: the gaps to the other train's nearest spikes, in local intervals.

    T. Kreuz et al., J. Neurophysiol. 109, 1457 (2013).

    Args:
        trains: The spike trains, each a sequence of times in seconds or a Neo train.
        duration: The length of the window, in seconds.
        others: Trains to compare them with. Default: the trains themselves.
        workers: The number of threads. Default: one for each core.
        progress: Hears the stage, and the share that is done.

    Returns:
        A matrix with a row for each train, and a column for each of `others`.

    Raises:
        InputError: If a time is not a finite number, or a parameter is out of its range.
        TooLargeError: If the result would not fit in memory.

    Example:
        >>> spike_profile_distances([[0.2, 0.6], [0.2, 0.6]], duration=1)[0]
        array([0., 0.])
    """
    return _distances(trains, others, duration, workers, progress, timing=True)


def _distances(
    trains: Iterable[Train],
    others: Iterable[Train] | None,
    duration: float,
    workers: int | None,
    progress: Progress | None,
    *,
    timing: bool,
) -> np.ndarray:
    duration = seconds(duration, "duration")
    packed, split = pack_both(trains, others, duration)
    real = [np.unique(t / duration if len(t) else [0.0, 1.0]) for t in packed.split()]
    added = np.array([(t[0] > 0, t[-1] < 1) for t in real], dtype=bool).reshape(-1, 2)
    knots = Packed.of([_covering(times) for times in real])
    work = partial(_tile, knots.values, knots.starts, added, timing)
    return matrices([work], knots.counts, split, _cost, workers, progress)[0]


def _covering(times: np.ndarray) -> np.ndarray:
    """Spikes in a window from 0 to 1, with one added at or beyond each end that has none."""
    first, last = (times[1] - times[0], times[-1] - times[-2]) if len(times) > 1 else (0, 0)
    before = [min(0, times[0] - first)] if times[0] > 0 else []
    after = [max(1, times[-1] + last)] if times[-1] < 1 else []
    return np.concatenate([before, times, after])


def _cost(lengths: np.ndarray, longest: int) -> np.ndarray:
    return 15.0 * (lengths + longest)


@inlined
def _nearest(a: np.ndarray, b: np.ndarray, added: np.ndarray, gaps: np.ndarray) -> None:
    """From each spike of a to the nearest of b. An added spike takes its neighbour's gap."""
    j = 0
    for i in range(len(a)):
        while j < len(b) - 2 and b[j + 1] < a[i]:
            j += 1
        gaps[i] = min(abs(a[i] - b[j]), abs(a[i] - b[j + 1]))
    if added[0]:
        gaps[0] = gaps[1]
    if added[1]:
        gaps[len(a) - 1] = gaps[len(a) - 2]


@kernel
def _tile(
    knots: np.ndarray,
    starts: np.ndarray,
    added: np.ndarray,
    timing: bool,
    rows: np.ndarray,
    columns: np.ndarray,
    lead: int,
    tile: np.ndarray,
) -> None:
    last_row, last_column = rows[-1], columns[-1]  # the longest
    a_gaps = np.zeros(starts[last_row + 1] - starts[last_row])
    b_gaps = np.zeros(starts[last_column + 1] - starts[last_column])
    for r in range(len(rows)):
        a = knots[starts[rows[r]] : starts[rows[r] + 1]]
        for c in range(min(len(columns), r + lead)):
            b = knots[starts[columns[c]] : starts[columns[c] + 1]]
            if timing:
                _nearest(a, b, added[rows[r]], a_gaps)
                _nearest(b, a, added[columns[c]], b_gaps)
            i = j = 0
            now = total = 0.0
            while now < 1:
                until = min(a[i + 1], b[j + 1], 1.0)
                x, y = a[i + 1] - a[i], b[j + 1] - b[j]
                if timing:  # the profile is linear here, so its middle is its mean
                    middle = (now + until) / 2
                    s = a_gaps[i] + (a_gaps[i + 1] - a_gaps[i]) * ((middle - a[i]) / x)
                    t = b_gaps[j] + (b_gaps[j + 1] - b_gaps[j]) * ((middle - b[j]) / y)
                    total += (until - now) / (x + y) * 2 * (s * y + t * x) / (x + y)
                else:
                    total += (until - now) * abs(x - y) / max(x, y)
                i, j, now = i + (a[i + 1] <= until), j + (b[j + 1] <= until), until
            tile[r, c] = total
