"""What a polynomial would cost, without computing it."""

from typing import Unpack

import networkx as nx

from graphs.runtime.errors import InputError
from symbolic.chromatic.polynomial import Colouring
from symbolic.planning.plan import Plan
from symbolic.resources import Options, Resources

_FIXED_X = {"flow": 0, "reliability": 1, "tutte": None, "potts": None}


def plan_polynomial(
    graph: nx.Graph, polynomial: str = "chromatic", /, **options: Unpack[Options]
) -> Plan:
    """The engines and orders that would be used, with predicted terms, memory and time.

    `polynomial` is chromatic, flow, reliability, tutte or potts.

    >>> plan_polynomial(nx.petersen_graph(), "tutte").obstacle is None
    True
    """
    if polynomial == "chromatic":
        return Colouring(graph, Resources.of(options)).plan
    if polynomial not in _FIXED_X:
        names = ", ".join(["chromatic", *_FIXED_X])
        raise InputError(f"unknown polynomial {polynomial!r}; choose from {names}")
    from symbolic.potts.multigraph import Multigraph
    from symbolic.potts.tutte import tutte_blocks

    return tutte_blocks(Multigraph(graph), Resources.of(options), _FIXED_X[polynomial]).plan
