"""Long-run averages along one path, with error bars from batch means."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from graphs.runtime.errors import InputError
from graphs.runtime.progress import Progress
from numeric.arguments import finite, finite_array, whole
from numeric.hodgkin_huxley.model import Model
from numeric.hodgkin_huxley.noise import counter_noise
from numeric.hodgkin_huxley.plan import make_plan
from numeric.hodgkin_huxley.simulation import pieces

BATCHES = 20
BURN_IN = 10


@dataclass(frozen=True, eq=False)
class Estimate:
    """A mean and its standard error: two numbers, or two arrays.

    The error comes from the scatter of 20 consecutive batches of whole periods. It holds if a
    batch is long beside the neuron's memory.

    Attributes:
        value: The mean.
        error: Its standard error.
    """

    value: Any
    error: Any


def from_batches(sums: np.ndarray, sizes: np.ndarray) -> Estimate:
    """The overall mean, from each batch's sum (along the first axis) and number of terms."""
    sizes = sizes.reshape(-1, *[1] * (sums.ndim - 1))
    mean = sums.sum(axis=0) / sizes.sum()
    scatter = (sizes * (sums / sizes - mean) ** 2).sum(axis=0) / (len(sums) - 1)
    error = np.sqrt(scatter / sizes.sum())
    return Estimate(mean, error) if mean.ndim else Estimate(float(mean), float(error))


def batch_edges(periods: int, burn_in: int) -> np.ndarray:
    """The periods at which the batches begin, and the last one's end."""
    counted = whole(periods, "periods") - whole(burn_in, "burn_in", 0)
    if counted < 2:
        raise InputError(f"{periods} periods leave fewer than 2 after a burn-in of {burn_in}")
    batches = min(BATCHES, counted)
    return np.array([int(burn_in) + counted * k // batches for k in range(batches + 1)])


def ergodic_average(
    model: Model,
    periods: int,
    observable: Callable[[np.ndarray, np.ndarray], ArrayLike] | None = None,
    *,
    phase_ms: float | None = None,
    burn_in: int = BURN_IN,
    steps_per_period: int | None = None,
    scheme: str = "euler",
    start: ArrayLike | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Estimate:
    """The time average of G(t mod T, X_t) after `burn_in` periods, in constant memory.

    `observable` takes N phases in ms and N × 5 states, and returns N values or N rows; by default
    it is the state. With `phase_ms` = s, the average is over the states at kT + s alone (at the
    nearest step), and tends to μ_s(G). There are 1000 steps a period by default.

    Args:
        model: The neuron and its input.
        periods: How many periods of the input to run for.
        observable: The function G.
        phase_ms: The time s in each period. Default: all times.
        burn_in: The periods at the start that do not count.
        steps_per_period: The number of time steps in a period.
        scheme: "euler", "rush-larsen" or "strang".
        start: The first state (V, n, m, h), perhaps with ξ. Default: the thesis's, which is near
            rest but not at it.
        seed: Fixes the noise.
        progress: Hears the stage, and the share that is done.

    Returns:
        The average, with its standard error.

    Raises:
        DivergenceError: If the step is too long for the input.
        InputError: If an argument is out of its range.

    Example:
        >>> from numeric.hodgkin_huxley import preset
        >>> model = preset("regular", amplitude=0)
        >>> variance = ergodic_average(model, 500, lambda s, x: x[:, 4] ** 2)
        >>> abs(variance.value - 0.5**2 / 2) < 3 * variance.error
        True
    """
    plan = make_plan(model, periods, steps_per_period, scheme, start)
    per_period = whole(plan.steps_per_period, "steps_per_period")
    edges = batch_edges(periods, burn_in) * per_period
    keep, stride = int(edges[0]), 1
    if phase_ms is not None:
        offset = round(finite(phase_ms, "phase_ms") % model.period_ms / plan.step_ms)
        keep, stride = keep + offset % per_period, per_period
    sums: list[Any] = [0.0] * (len(edges) - 1)
    for piece in pieces(plan, counter_noise(seed, [0]), keep, stride, progress):
        if not len(piece.states):
            continue
        steps = np.rint(piece.time_ms / plan.step_ms).astype(np.int64)
        values = piece.states
        if observable:
            values = observable(plan.times(steps % per_period), piece.states)  # type: ignore[assignment]
            values = finite_array(values, "the observable", None)
            if values.shape[:1] != steps.shape:
                raise InputError("the observable must give a value, or a row, for each state")
        cuts = np.searchsorted(steps, edges)
        for batch in np.flatnonzero(np.diff(cuts)):
            sums[batch] = sums[batch] + values[cuts[batch] : cuts[batch + 1]].sum(axis=0)
    return from_batches(np.array(sums), np.diff(edges) // stride)
