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

    Args:
        field: The neurons and their couplings.
        stimulus: X, with a number for each neuron.

    Returns:
        An endless iterator of pairs of arrays.

    Raises:
        InputError: The stimulus does not have the field's shape.

    Example:
        >>> lower, upper = next(enclosures(Field([[0, 0.5], [0.5, 0]]), [4, 3]))
        >>> lower.tolist(), upper.tolist()
        ([2.5, 1.0], [4.0, 3.0])
    """
    drive = field._drive(stimulus)
    upper = np.maximum(drive, field._floor)
    while True:
        lower = field._step(drive, upper)
        yield field._shaped(lower, stimulus), field._shaped(upper, stimulus)
        upper = field._step(drive, lower)


def relax(field: Field, stimulus: ArrayLike, times: ArrayLike, start: ArrayLike = 0) -> np.ndarray:
    """Follow the response in time, under Ż = φ(X)(Z) − Z.

    Its rest points are the solutions, and it may settle where the synchronous iteration does not.

    Args:
        field: The neurons and their couplings.
        stimulus: X, with a number for each neuron.
        times: When to record the response, rising from 0 or later.
        start: The response at time 0.

    Returns:
        An array with the response at each time.

    Raises:
        InputError: The times do not rise, or a shape does not fit.
        TooLargeError: The last time is too late, or the responses would not fit in memory.

    Example:
        >>> relax(Field([[0, 0.5], [0.5, 0]]), [3, 3], [20]).round(6).tolist()
        [[2.0, 2.0]]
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
