"""The Tutte polynomial."""

from collections.abc import Iterator
from typing import Unpack

import networkx as nx
from flint import fmpz_mpoly

from symbolic.algebra.coefficients import substituted
from symbolic.algebra.exact import simplest
from symbolic.engines.resources import Options
from symbolic.polynomials.core.blocks import tutte_route
from symbolic.polynomials.core.definition import Definition, Request, Route, SpinSum
from symbolic.polynomials.core.multigraph import Multigraph
from symbolic.polynomials.core.pipeline import compute

_EVALUATIONS = {
    "spanning_forests": (1, 1),
    "forests": (2, 1),
    "connected_spanning_subgraphs": (1, 2),
    "subgraphs": (2, 2),
    "acyclic_orientations": (2, 0),
    "totally_cyclic_orientations": (0, 2),
}


def _routes(graph: Multigraph, request: Request) -> Iterator[Route]:
    x, y = request.at("x"), request.at("y")
    if x is None and y is None:
        yield tutte_route(graph)
    elif x is None or y is None:
        yield tutte_route(graph).then(lambda whole: substituted(whole, request.fixed))
    else:
        yield tutte_route(graph).then(lambda whole: simplest(substituted(whole, request.fixed)[0]))


DEFINITION = Definition(
    "The Tutte polynomial T(x, y).",
    ("x", "y"),
    _routes,
    lambda x, y: SpinSum((x - 1) * (y - 1), (1, y - 1), per_rank=y - 1),
    spanning_trees=lambda tutte, vertices: tutte(1, 1),
)


def tutte_polynomial(graph: nx.Graph, /, **options: Unpack[Options]) -> fmpz_mpoly:
    """T(x, y) = Σ over edge sets A of (x − 1)^(k(A) − k(E))·(y − 1)^(k(A) + |A| − N).

    k counts components. Loops and parallel edges count. See `Options` for the keyword arguments.

    >>> tutte_polynomial(nx.complete_graph(3))
    x^2 + x + y
    """
    return compute(graph, Request("tutte"), options)


def tutte_evaluations(polynomial: fmpz_mpoly) -> dict[str, int]:
    """What a Tutte polynomial counts. "Spanning" and "connected" are meant in each component.

    >>> tutte_evaluations(tutte_polynomial(nx.petersen_graph()))["spanning_forests"]
    2000
    """
    return {name: int(polynomial(*point)) for name, point in _EVALUATIONS.items()}
