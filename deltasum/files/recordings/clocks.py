"""A recording's clock, from the time of each of its samples."""

from collections.abc import Callable

import numpy as np

from graphs.runtime.errors import InputError

_READ_SAMPLES, _KEPT_EVERY = 2**20, 2**12
_GAP = 1.5  # in sampling intervals


def clock_of(times: Callable[[int, int], np.ndarray], samples: int, rate_hz: float) -> np.ndarray:
    """Rows of a sample and its time: both sides of each gap, and enough others to follow a drift.

    `times(start, stop)` gives those samples' times in seconds.
    """
    rows = []
    for start in range(0, samples, _READ_SAMPLES):
        some = np.asarray(times(start, min(start + _READ_SAMPLES + 1, samples)), float)
        steps = np.diff(some)
        if len(bad := np.flatnonzero(~(steps > 0))):
            before, after = some[bad[0] : bad[0] + 2]
            raise InputError(
                f"the timestamps must rise, but sample {start + bad[0] + 1} is at {after:.9g} s, "
                f"after {before:.9g} s"
            )
        gaps = np.flatnonzero(steps * rate_hz > _GAP)
        kept = np.concatenate([gaps, gaps + 1, np.arange(0, len(some), _KEPT_EVERY), [len(steps)]])
        rows.append(np.column_stack([start + kept, some[kept]]))
    return np.unique(np.concatenate(rows), axis=0)
