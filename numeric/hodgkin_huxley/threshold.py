"""The search for the amplitude from which the neuron spikes."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from graphs.runtime.errors import InputError
from graphs.runtime.progress import Progress
from numeric.arguments import positive, whole
from numeric.hodgkin_huxley.groups import run_plans
from numeric.hodgkin_huxley.model import Model
from numeric.hodgkin_huxley.paths import GROUP
from numeric.hodgkin_huxley.plan import TRACE_STEPS, make_plan

_BRACKETS = (1, 4, 16, 64, 256)  # amplitudes in mV


@dataclass(frozen=True)
class Threshold:
    """Two close amplitudes, in mV.

    Attributes:
        silent: One that gives no spike.
        spiking: One that does.
    """

    silent: float
    spiking: float


def spike_threshold(
    model: Model,
    periods: int = 100,
    *,
    burn_in: int = 0,
    tolerance: float = 1e-3,
    steps_per_period: int | None = None,
    scheme: str = "euler",
    seed: int = 0,
    progress: Progress | None = None,
) -> Threshold:
    """The amplitude from which there is a spike after `burn_in` periods and within `periods`.

    A bracket is cut into 16 again and again, and the lowest part with a spike at its end is kept.
    With noise, every amplitude gets the same Brownian path, so the answer is that path's.

    Args:
        model: The neuron and its input.
        periods: How many periods of the input to run for.
        burn_in: The periods at the start that do not count.
        tolerance: The width of the last bracket, in mV.
        steps_per_period: The number of time steps in a period.
        scheme: "euler", "rush-larsen" or "strang".
        seed: Fixes the noise.
        progress: Hears the stage, and the share that is done.

    Returns:
        The bracket.

    Raises:
        InputError: If the neuron spikes at every amplitude, or at none.

    Example:
        >>> from numeric.hodgkin_huxley import preset
        >>> round(spike_threshold(preset("regular").companion()).spiking, 2)
        11.93
    """
    plan = make_plan(model, periods, steps_per_period, scheme, None, TRACE_STEPS)
    tolerance = positive(tolerance, "tolerance")
    if whole(burn_in, "burn_in", 0) >= periods:
        raise InputError(f"a burn-in of {burn_in} periods leaves none of the {periods}")

    def first_spiking(amplitudes: np.ndarray) -> int | None:
        plans = [replace(plan, model=replace(model, amplitude=a)) for a in amplitudes]
        outcomes = run_plans(plans, [0] * len(plans), seed, 1, None, progress)
        spiking = [any(spikes > burn_in * model.period_ms) for spikes, _ in outcomes]
        return spiking.index(True) if any(spiking) else None

    if first_spiking(np.zeros(1)) is not None:
        raise InputError("the neuron spikes even at amplitude 0, so there is no threshold")
    for low, high in itertools.pairwise((0.0, *_BRACKETS)):
        grid = np.linspace(low, high, GROUP + 1)
        while (index := first_spiking(grid[1:])) is not None:
            low, high = grid[index : index + 2].tolist()
            if high - low <= max(tolerance, 1e-13 * high):
                return Threshold(low, high)
            grid = np.linspace(low, high, GROUP + 1)
    raise InputError(f"no amplitude up to {_BRACKETS[-1]} mV gives a spike")
