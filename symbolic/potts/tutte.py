"""The Tutte polynomial, and the flow polynomial, which is a line through it."""

from typing import Unpack

import networkx as nx
from flint import fmpz_mpoly, fmpz_poly

from symbolic.algebra.bases import product
from symbolic.algebra.coefficients import XY, univariate
from symbolic.delta.forms import TutteForm
from symbolic.potts.blockwise import Blockwise
from symbolic.potts.multigraph import Multigraph
from symbolic.resources import Options, Resources

_EVALUATIONS = {
    "spanning_forests": (1, 1),
    "forests": (2, 1),
    "connected_spanning_subgraphs": (1, 2),
    "subgraphs": (2, 2),
    "acyclic_orientations": (2, 0),
    "totally_cyclic_orientations": (0, 2),
}


def tutte_polynomial(graph: nx.Graph, /, **options: Unpack[Options]) -> fmpz_mpoly:
    """T(x, y) = Σ over edge sets A of (x − 1)^(k(A) − k(E))·(y − 1)^(k(A) + |A| − N).

    k counts components. Loops and parallel edges count. See `Options` for the keyword arguments.

    >>> tutte_polynomial(nx.complete_graph(3))
    x^2 + x + y
    """
    return whole_polynomial(tutte_blocks(Multigraph(graph), Resources.of(options, graph)))


def tutte_evaluations(polynomial: fmpz_mpoly) -> dict[str, int]:
    """What a Tutte polynomial counts. "Spanning" and "connected" are meant in each component.

    >>> tutte_evaluations(tutte_polynomial(nx.petersen_graph()))["spanning_forests"]
    2000
    """
    return {name: int(polynomial(*point)) for name, point in _EVALUATIONS.items()}


def flow_polynomial(graph: nx.Graph, /, **options: Unpack[Options]) -> fmpz_poly:
    """F(q), the number of nowhere-zero flows in an abelian group of order q. A bridge gives 0.

    >>> flow_polynomial(nx.petersen_graph())(5)
    240
    """
    multigraph = Multigraph(graph)
    resources = Resources.of(options, graph)
    if any(len(block.edges) == 1 for block, _ in multigraph.blocks()):
        return fmpz_poly([])
    nullity = multigraph.edge_count - multigraph.size + multigraph.components
    return (-1) ** nullity * line(tutte_blocks(multigraph, resources, x=0))(fmpz_poly([1, -1]))


def tutte_blocks(graph: Multigraph, resources: Resources, x: int | None = None) -> Blockwise:
    """T(x, y), planned; x may be fixed at 0 or 1."""
    return Blockwise(
        graph,
        lambda block, kinds, recipes: TutteForm(block.size, len(block.edges), x, None, recipes),
        resources,
    )


def whole_polynomial(blocks: Blockwise) -> fmpz_mpoly:
    """T(x, y) from its plan."""
    factors = (XY.from_dict(found) ** copies for found, copies in blocks.results())
    return product(factors, XY.gen(1) ** len(blocks.graph.loops))


def line(blocks: Blockwise) -> fmpz_poly:
    """T as a polynomial in y, from a plan with x fixed."""
    factors = (univariate(found) ** copies for found, copies in blocks.results())
    return product(factors, fmpz_poly([0, 1]) ** len(blocks.graph.loops))
