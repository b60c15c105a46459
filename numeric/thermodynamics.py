"""The thermodynamics of a Potts model, from its exact density of states."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphs.runtime.errors import InputError


@dataclass(frozen=True)
class Thermodynamics:
    """Totals for the whole graph at each temperature, with Boltzmann's constant 1."""

    temperature: NDArray[np.float64]
    free_energy: NDArray[np.float64]
    energy: NDArray[np.float64]
    entropy: NDArray[np.float64]
    specific_heat: NDArray[np.float64]


def checked_temperatures(temperatures: ArrayLike) -> NDArray[np.float64]:
    temperature = np.atleast_1d(np.asarray(temperatures, float)).ravel()
    if not (np.isfinite(temperature).all() and (temperature > 0).all()):
        raise InputError("temperatures must be positive and finite")
    return temperature


def potts_thermodynamics(
    counts: Sequence[int], temperatures: ArrayLike, *, coupling: float = 1.0
) -> Thermodynamics:
    """From `symbolic.density_of_states`: `counts[k]` states have the energy −coupling·k.

    A positive coupling is ferromagnetic. Ising spins ±1 with coupling J are q = 2 with 2·J.

    Args:
        counts: The density of states.
        temperatures: Positive numbers.
        coupling: J.

    Returns:
        The quantities at each temperature.

    Raises:
        InputError: If a temperature is not positive, or a count is negative.

    Example:
        >>> round(float(potts_thermodynamics([2, 2], [1.0]).energy[0]), 6)
        -0.731059
    """
    temperature = checked_temperatures(temperatures)
    if not math.isfinite(coupling):
        raise InputError("the coupling must be finite")
    if not any(counts) or min(counts) < 0:
        raise InputError("the counts of states must not be negative, nor all zero")
    levels = np.array([-coupling * k for k, count in enumerate(counts) if count])
    logs = np.array([math.log(int(count)) for count in counts if count])
    excess = levels - levels.min()  # so that nothing cancels at low temperature
    rows = []
    for t in temperature:
        exponents = logs - excess / t
        weights = np.exp(exponents - exponents.max())
        log_sum, mean = (
            exponents.max() + math.log(weights.sum()),
            np.average(excess, weights=weights),
        )
        variance = np.average((excess - mean) ** 2, weights=weights)
        rows.append(
            (levels.min() - t * log_sum, levels.min() + mean, log_sum + mean / t, variance / t / t)
        )
    return Thermodynamics(temperature, *np.reshape(rows, (-1, 4)).T)
