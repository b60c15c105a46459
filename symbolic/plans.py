"""What a polynomial would cost, without computing it."""

from typing import Unpack

import networkx as nx

from symbolic.chromatic.polynomial import Colouring
from symbolic.planning.plan import Plan
from symbolic.resources import Options, Resources


def plan_polynomial(
    graph: nx.Graph, polynomial: str = "chromatic", /, **options: Unpack[Options]
) -> Plan:
    """The engines and orders that would be used, with predicted terms, memory and time."""
    return Colouring(graph, Resources.of(options)).plan
