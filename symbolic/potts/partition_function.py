"""The Potts partition function."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Unpack

import networkx as nx
from flint import fmpq, fmpq_poly, fmpz, fmpz_mpoly, fmpz_poly

from graphs.adjacency import require_undirected
from graphs.runtime.errors import CheckError, InputError
from symbolic.algebra.bases import product
from symbolic.algebra.coefficients import QV, coefficients_of, shifted, substituted, univariate
from symbolic.algebra.exact import Rational, simplest, to_fraction
from symbolic.chromatic.polynomial import chromatic_polynomial, chromatic_value
from symbolic.delta.forms import PottsForm
from symbolic.delta.reduction import Recipe
from symbolic.potts.blockwise import Blockwise, FormOf
from symbolic.potts.multigraph import Block, Multigraph, edge_values
from symbolic.potts.tutte import tutte_blocks, whole_polynomial
from symbolic.resources import Options, Resources

Factor = tuple[int, int | None]

_WORTH_COMPARING = 0.3  # seconds


def potts_partition_function(
    graph: nx.Graph,
    /,
    *,
    q: Rational | None = None,
    v: Rational | str | None = None,
    **options: Unpack[Options],
) -> Any:
    """Z(q, v) = Σ over spins in 1..q of Π over edges of (1 + v·δ), where v = exp(J/T) − 1.

    With neither variable given, the result is an fmpz_mpoly in q and v. With one given it is an
    fmpz_poly in the other (an fmpq_poly if the numbers are not all whole), and with both a number.
    A string `v` names the edge attribute that holds each edge's own v.

    >>> potts_partition_function(nx.path_graph(2))
    q^2 + q*v
    >>> potts_partition_function(nx.cycle_graph(3), q=2, v=1)
    28
    """
    require_undirected(graph)
    resources = Resources.of(options, graph)
    if q is None and v is None:
        return _in_both_variables(tutte_blocks(Multigraph(graph), resources))
    states = None if q is None else to_fraction(q, "q")
    couplings = None if v is None else edge_values(graph, v, "v")
    if couplings and set(couplings) == {-1}:
        return (
            chromatic_polynomial(graph, **options)
            if q is None
            else chromatic_value(graph, q, **options)
        )
    result = _specialised(graph, states, couplings, resources)
    if q is not None and v is not None:
        return simplest(result[0])
    whole = all(number.denominator == 1 for number in (states or 0, *(couplings or ())))
    return result.numer() if whole else result


def density_of_states(graph: nx.Graph, q: int, /, **options: Unpack[Options]) -> list[int]:
    """Entry k counts the configurations with equal spins on exactly k edges: the energy is −J·k.

    >>> density_of_states(nx.cycle_graph(3), 2)
    [0, 6, 0, 2]
    """
    states = to_fraction(q, "q")
    if states.denominator != 1 or states < 1:
        raise InputError(f"q counts the states of a spin, so it is 1, 2, 3, ..., not {states}")
    counts = potts_partition_function(graph, q=states, **options)(fmpz_poly([-1, 1]))
    return [int(count) for count in counts.coeffs()]


def potts_form_of(factors: Sequence[Factor], alone: Callable[[Block], Fraction | None]) -> FormOf:
    """Blocks' forms, given each kind of edge's factor and the weight of a block's lone vertex."""

    def form_of(block: Block, kinds: list[int], recipes: tuple[Recipe, ...]) -> PottsForm:
        counts, weight = Counter(kind for _, _, kind in block.edges), alone(block)
        top, bottom = (None, 1) if weight is None else weight.as_integer_ratio()
        chosen = tuple(factors[kind] for kind in kinds)
        return PottsForm(block.size, top, bottom, chosen, tuple(counts[k] for k in kinds), recipes)

    return form_of


def cheaper(
    direct: Callable[[], Blockwise], through_tutte: Callable[[], Blockwise], resources: Resources
) -> tuple[Blockwise, bool]:
    """The quicker route, and whether it is the direct one. Only Tutte's has a dense engine."""
    if resources.engine == "dense":
        return through_tutte(), False
    first = direct()
    if first.plan.seconds < _WORTH_COMPARING and not first.plan.obstacle:
        return first, True
    routes = (first, True), (through_tutte(), False)
    return min(routes, key=lambda route: (bool(route[0].plan.obstacle), route[0].plan.seconds))


def _in_both_variables(blocks: Blockwise) -> fmpz_mpoly:
    graph = blocks.graph
    rank = graph.size - graph.components
    # Z = (x − 1)^κ·(y − 1)^N·T(x, y), where x − 1 = q/v and y − 1 = v.
    whitney = shifted(coefficients_of(whole_polynomial(blocks)), 1, 1)
    return QV.from_dict({(i + graph.components, j + rank - i): c for (i, j), c in whitney.items()})


def _specialised(
    graph: nx.Graph, q: Fraction | None, couplings: list[Fraction] | None, resources: Resources
) -> fmpq_poly:
    """Z as a polynomial in whichever variable is not given; a constant if both are."""
    multigraph = Multigraph(graph, couplings)
    values: list[Any] = multigraph.values
    factors: list[Factor] = [
        (1, None) if v is None else (v.denominator, v.numerator) for v in values
    ]

    def direct() -> Blockwise:
        return Blockwise(multigraph, potts_form_of(factors, lambda block: q), resources)

    if len(values) == 1:
        blocks, is_direct = cheaper(direct, lambda: tutte_blocks(multigraph, resources), resources)
        if not is_direct:
            return substituted(_in_both_variables(blocks), {"q": q, "v": values[0]})
    else:
        blocks = direct()

    variable = fmpq_poly([0, 1])
    states = variable if q is None else fmpq_poly([fmpq(*q.as_integer_ratio())])
    loops = [a + (variable if b is None else b) for a, b in (factors[k] for k in multigraph.loops)]
    parts = [fmpq_poly(univariate(found)) ** copies for found, copies in blocks.results()]
    scale = fmpz(q.denominator if q else 1) ** (multigraph.size - multigraph.components)
    scale *= math.prod(v.denominator for v in couplings or ())
    result = product(parts + loops, states**multigraph.components) / scale
    _check(result, multigraph, q, couplings)
    return result


def _check(
    result: fmpq_poly, graph: Multigraph, q: Fraction | None, couplings: list[Fraction] | None
) -> None:
    """With one state every δ is 1, and with v = 0 the spins are free."""
    if q is None:
        expected, point = math.prod(1 + v for v in couplings or ()), 1
    elif couplings is None:
        expected, point = q**graph.size, 0
    else:
        return
    if simplest(result(point)) != expected:
        raise CheckError("the partition function is wrong at q = 1 or at v = 0")
