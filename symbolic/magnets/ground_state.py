"""The lowest energy of a Potts model, and the number of states that have it."""

import math
from fractions import Fraction
from typing import NamedTuple, Unpack

import networkx as nx

from graphs.runtime.errors import CheckError, InputError
from graphs.runtime.progress import ticker
from symbolic.algebra.exact import Rational
from symbolic.engines.resources import Options, Resources
from symbolic.magnets.model import SpinModel, whole_q

_LANE_COST = 4  # in residues


class GroundState(NamedTuple):
    """Both are exact. States that differ only in the names of their colours are counted apart."""

    energy: Fraction
    degeneracy: int


def ground_state(
    graph: nx.Graph,
    q: int,
    /,
    *,
    coupling: Rational | str = 1,
    field: Rational | str | None = None,
    **options: Unpack[Options],
) -> GroundState:
    """The least of −Σ J·(equal ends) − Σ H·(first colour), and how many states reach it.

    Args:
        graph: Any undirected networkx graph.
        q: The number of colours.
        coupling: J, of either sign, or the name of the edge attribute that holds it.
        field: H, or the name of the vertex attribute that holds it.
        **options: See `Options`.

    Returns:
        The energy and its degeneracy. A float stands for the decimal that it prints as.

    Raises:
        InputError: If q is not a whole number, or the couplings span more than 29 digits.
        TooLargeError: If the graph is too wide.

    Example:
        >>> ground_state(nx.cycle_graph(3), 2, coupling=-1)
        GroundState(energy=Fraction(1, 1), degeneracy=6)
    """
    import numpy as np

    from symbolic.algebra.interpolation import combined
    from symbolic.algebra.residues import PRIME_BITS, least_residues, primes_for
    from symbolic.magnets.lowest import HIGHEST, LIMB, LOWEST, NO_STATE

    resources, q = Resources.of(options, graph), whole_q(q)
    # One prime more than the count can need shows whether it is one.
    moduli = primes_for((len(graph) + 3) * math.log2(q) + PRIME_BITS)
    model = SpinModel(graph, q, coupling, field, _LANE_COST * len(moduli), resources)
    if model.ceiling >= HIGHEST:
        raise InputError("the couplings and fields span more than 29 digits; round them")
    inputs = [
        [
            (*(divmod(energy, LIMB) if count else (NO_STATE, 0)), least_residues(count, p))
            for p in moduli
        ]
        for count, energy, _ in model.levels()
    ]
    tick = ticker(resources.progress, "evaluating", len(moduli))
    highs, lows, counts = model.sweeper.values(
        LOWEST, np.array(inputs, float).transpose(0, 2, 1), np.array(moduli, float), tick
    )
    (count,) = combined(list(counts.astype(np.int64)[:, None]), moduli)
    degeneracy = count / Fraction(q) ** model.surplus
    if degeneracy.denominator != 1 or not 1 <= degeneracy <= q ** len(graph):
        raise CheckError("the number of ground states came out as no count of states")
    energy = model.floor + model.unit * (int(highs[0]) * LIMB + int(lows[0]))
    return GroundState(energy, int(degeneracy))
