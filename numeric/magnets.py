"""The thermodynamics of a Potts model straight from its graph, without its density of states."""

import math
from dataclasses import dataclass
from typing import Unpack

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphs.runtime.errors import InputError
from graphs.runtime.progress import ticker
from numeric.moments import MOMENTS, roundings
from numeric.thermodynamics import Thermodynamics, checked_temperatures
from symbolic.algebra.exact import Rational
from symbolic.engines.circuits.rings import NOTHING
from symbolic.engines.resources import Options, Resources
from symbolic.magnets.model import SpinModel

Doubles = NDArray[np.float64]

_LANE_COST = 6  # in residues
_EPSILON = 2.0**-53
_COARSEST = 1e-4  # relative error of a sum; beyond it, first-order bounds would not do
_UNDERFLOW = 1e-130  # of a moment's range: the ring makes no term smaller than 2^−500 of a sum


@dataclass(frozen=True)
class SpinThermodynamics(Thermodynamics):
    """Totals for the whole graph at each temperature, with Boltzmann's constant 1.

    Attributes:
        magnetisation: The mean number of spins of the first colour; None without a field.
        susceptibility: Its derivative by a field on every spin; None without a field.
        error: For each quantity's name, a bound on its rounding error at each temperature.
    """

    magnetisation: Doubles | None
    susceptibility: Doubles | None
    error: dict[str, Doubles]


def spin_thermodynamics(
    graph: nx.Graph,
    q: int,
    temperatures: ArrayLike,
    /,
    *,
    coupling: Rational | str = 1,
    field: Rational | str | None = None,
    **options: Unpack[Options],
) -> SpinThermodynamics:
    """Sum over all states, of energy −Σ J·(equal ends) − Σ H·(first colour), in floating point.

    Args:
        graph: Any undirected networkx graph.
        q: The number of colours.
        temperatures: Positive numbers.
        coupling: J, of either sign, or the name of the edge attribute that holds it.
        field: H, or the name of the vertex attribute that holds it. Pass 0 for the magnetisation
            and susceptibility at no field.
        **options: See `Options`.

    Returns:
        The quantities at each temperature, each with a bound on its error.

    Raises:
        InputError: If q is not whole, or a temperature is not positive or is far too low.
        TooLargeError: If the graph is too wide.

    Example:
        >>> spin_thermodynamics(nx.path_graph(2), 2, [1.0], field=0).energy.round(6)
        array([-0.731059])
    """
    resources, temperature = Resources.of(options, graph), checked_temperatures(temperatures)
    model = planned_model(graph, q, len(temperature), coupling, field, resources)
    span, floor = float(model.ceiling * model.unit), float(model.floor)
    if not span < _COARSEST / (8 * _EPSILON) * temperature.min(initial=math.inf):
        raise InputError("a temperature is too low for floating point; ask for the ground state")
    levels = model.levels()
    counts, spins = (np.array([float(level[k]) for level in levels]) for k in (0, 2))
    shares = np.array([level.energy / max(model.ceiling, 1) for level in levels])
    quantities = [shares] if field is None else [shares, spins]
    tick = ticker(resources.progress, "evaluating", len(temperature) * len(quantities))

    def moments(quantity: Doubles) -> Doubles:
        """ln Z, and the quantity's mean and mean square, at each temperature."""
        found, size = [np.empty((4, 0))], model.sweeper.most_lanes
        for chosen in (temperature[k : k + size] for k in range(0, len(temperature), size)):
            bits = np.outer(shares, -span / chosen / math.log(2))
            mantissas, exponents = np.frexp(counts[:, None] * np.exp2(bits - np.floor(bits)))
            exponents = np.where(mantissas, exponents + np.floor(bits), NOTHING)
            powers = (mantissas * quantity[:, None] ** power for power in range(3))
            found.append(
                model.sweeper.values(MOMENTS, np.stack([exponents, *powers], 1), chosen, tick)
            )
        exponent, total, first, second = np.hstack(found)
        return np.array([exponent * math.log(2) + np.log(total), first / total, second / total])

    (logarithm, mean, square), *of_spins = map(moments, quantities)
    logarithm -= model.surplus * math.log(model.q)
    # Every term is positive, so each of the three sums has at most this relative error.
    relative = _EPSILON * (roundings(model.sweeper.circuit) + 8 * span / temperature)
    log_error = relative + 4 * _EPSILON * (np.abs(logarithm) + 4 * math.log(model.q))
    mean_error, variance_error = (
        3 * relative * mean + _UNDERFLOW,
        7 * relative * square + _UNDERFLOW,
    )
    ratio, variance = span / temperature, np.maximum(square - mean**2, 0)
    found = {
        "free_energy": (
            floor - temperature * logarithm,
            temperature * log_error + 4 * _EPSILON * abs(floor),
        ),
        "energy": (floor + span * mean, span * mean_error + 4 * _EPSILON * abs(floor)),
        "entropy": (logarithm + ratio * mean, log_error + ratio * mean_error),
        "specific_heat": (ratio**2 * variance, ratio**2 * variance_error),
    }
    for _, mean, square in of_spins:
        least = 2 * _EPSILON * len(graph)
        found["magnetisation"] = (
            len(graph) - mean if model.counts_others else mean,
            3 * relative * mean + least,
        )
        found["susceptibility"] = (
            np.maximum(square - mean**2, 0) / temperature,
            (7 * relative * square + _UNDERFLOW) / temperature,
        )
    values = {"magnetisation": None, "susceptibility": None} | {k: v for k, (v, _) in found.items()}
    return SpinThermodynamics(temperature, **values, error={k: e for k, (_, e) in found.items()})  # type: ignore[arg-type]


def planned_model(
    graph: nx.Graph,
    q: int,
    temperatures: int,
    coupling: Rational | str,
    field: Rational | str | None,
    resources: Resources,
) -> SpinModel:
    """The model, with the plan for so many temperatures."""
    lanes = _LANE_COST * max(temperatures, 4) * (1 if field is None else 2)
    return SpinModel(graph, q, coupling, field, lanes, resources)
