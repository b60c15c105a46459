"""The paper's synchronous iteration, and the differential equation beside it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from graphs.runtime.errors import CheckError, InputError, TooLargeError
from numeric.arguments import check_memory, finite_array
from numeric.inhibition.field import Field

_MAX_SPAN = 1e5  # time constants of the quickest mode


def enclosures(field: Field, stimulus: ArrayLike) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The endless nested pairs (lower, upper) of Y ← φ(X)(Y), from the uninhibited response.

    Up to rounding, every solution lies in each. If they stay apart, the iteration has a 2-cycle.
    """
    drive = field._drive(stimulus)
    upper = np.maximum(drive, field._floor)
    while True:
        lower = field._step(drive, upper)
        yield field._shaped(lower, stimulus), field._shaped(upper, stimulus)
        upper = field._step(drive, lower)


def relax(field: Field, stimulus: ArrayLike, times: ArrayLike, start: ArrayLike = 0) -> np.ndarray:
    """Z at some rising times under Ż = φ(X)(Z) − Z, from `start` at time 0.

    Its rest points are the solutions, and it may settle where the synchronous iteration does not.
    """
    from scipy.integrate import solve_ivp

    drive, times = field._drive(stimulus), finite_array(times, "times")
    if not len(times) or times[0] < 0 or times[-1] == 0 or (np.diff(times) <= 0).any():
        raise InputError("times must rise from 0 or later")
    if times[-1] > (longest := _MAX_SPAN / (1 + field._gain)):
        raise TooLargeError(f"this field is followed up to time {longest:.3g}; try solve")
    check_memory(16 * field.size * len(times), f"{len(times):,} responses", "ask for fewer")
    first = field._full(start, "start").ravel()

    def slope(time: float, z: np.ndarray) -> np.ndarray:
        return field._step(drive, z.reshape(field.shape)).ravel() - z

    scale = max(abs(drive).max(), abs(first).max(), field._floor.max()) or 1
    path = solve_ivp(slope, (0, times[-1]), first, t_eval=times, rtol=1e-9, atol=1e-11 * scale)
    if not path.success:
        raise CheckError(f"the integration failed: {path.message}")
    return path.y.T.reshape(len(times), *(np.shape(stimulus) or field.shape))
