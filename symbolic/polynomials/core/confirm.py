"""Confirming a result by a route that shares as little as it can with the one that found it."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import Any

import networkx as nx
from flint import fmpz_mat, nmod

from graphs.adjacency import induced, shuffled
from graphs.runtime.errors import CheckError
from symbolic.algebra.display import Polynomial, monomials
from symbolic.engines.forms import OpenForm
from symbolic.engines.network import Rules
from symbolic.engines.piece import Piece
from symbolic.engines.plan import Part
from symbolic.engines.planner import ENGINES, plan_piece
from symbolic.engines.resources import Options, Resources
from symbolic.engines.rewriting import rewrite
from symbolic.polynomials.core.definition import Request
from symbolic.polynomials.core.multigraph import Multigraph, edge_values
from symbolic.polynomials.core.pipeline import compute, planned

PRIME = 2**49 - 81  # far from the primes that the engines use
_AFFORDABLE_SECONDS = 10
_KIRCHHOFF_VERTICES = 600


def confirm(graph: nx.Graph, request: Request, result: Any, options: Options) -> list[str]:
    """Check `result`, and say what was checked. Raises `CheckError` if it is wrong."""
    options = options | Options(checkpoint=None, executor=None, engine="auto")
    checked = _at_a_random_point(graph, other := shuffled(graph), request, result, options)
    if checked is None:
        if compute(other, request, options) != result:
            raise CheckError("the same graph, with its vertices shuffled, gave another result")
        checked = "all of it, computed again with the vertices shuffled"
    return [checked, *_against_kirchhoff(graph, request, result)]


def _residue(number: Any) -> nmod:
    return nmod(int(number.numerator), PRIME) / int(number.denominator)


def _at_a_random_point(
    graph: nx.Graph, other: nx.MultiGraph, request: Request, result: Any, options: Options
) -> str | None:
    """Sum over the spins of the unreduced graph, modulo a prime. None if that would not do."""
    definition, resources = request.definition, Resources.of(options)
    point: dict[str, Any] = {v: Fraction(random.randrange(2, PRIME)) for v in definition.variables}
    point |= request.fixed
    own = definition.variables[-1]  # the one that may differ from edge to edge
    multigraph = Multigraph(other).with_values(edge_values(other, point[own], own))
    values = multigraph.values or [point[own] if isinstance(point[own], Fraction) else 0]
    sums = [definition.spin_sum(**point | {own: value}) for value in values]
    alone, _, per_component, per_rank = sums[0]
    numbers = (alone, per_component, per_rank, *(x for each in sums for x in each.factor))
    numbers += tuple(request.vertex_chances.values())
    if any(x.denominator % PRIME == 0 for x in numbers) or per_rank.numerator % PRIME == 0:
        return None
    factors = [(_residue(a), _residue(b)) for a, b in (each.factor for each in sums)]
    total = _residue(per_component) ** multigraph.components / _residue(per_rank) ** multigraph.rank
    total *= math.prod(sum(factors[kind]) for kind in multigraph.loops)

    ends = frozenset(multigraph.number[terminal] for terminal in request.terminals or ())
    components = list(nx.connected_components(nx.from_dict_of_lists(multigraph.adjacency)))
    if request.terminals is not None:
        components, alone = [members for members in components if members & ends], 1
    if definition.has_terminals and len(components) > 1:
        components, total = [], nmod(0, PRIME)

    first = planned(graph, request, resources).plan
    used = {tuple(multigraph.number[vertex] for vertex in part.order) for part in first.parts}
    form = OpenForm(q=int(alone) if alone in range(2, 100) else None)
    chances = {multigraph.number[v]: _residue(p) for v, p in request.vertex_chances.items()}
    total *= math.prod(p for v, p in chances.items() if request.terminals is None or v in ends)
    proper, engines = all(each.factor == (1, -1) for each in sums), set()
    for members in (members for members in components if len(members) > 1):
        between, merged = _merged(multigraph, members, factors)
        failing = sorted(chances.keys() & members - ends) if ends else []
        fallible = {vertex: len(merged) + index for index, vertex in enumerate(failing)}
        merged += [(1 - chances[vertex], chances[vertex]) for vertex in failing]
        piece = Piece(between, form, (), (), proper, ends & members, fallible)
        part = plan_piece(piece, resources, [name for name in ENGINES if name != "dense"])
        too_slow = part.seconds > max(_AFFORDABLE_SECONDS, 3 * first.seconds)
        if too_slow or not part.fits(resources.memory):
            return None
        if part.order in used and len(part.order) > 2 and part.layout is None:
            part = replace(part, order=(part.order[1], part.order[0], *part.order[2:]))
        total *= _sum_modulo(piece, part, Rules(_residue(alone), merged), resources)
        engines.add(part.engine)

    terms = monomials(result) if isinstance(result, Polynomial) else [((), result)]
    free = [_residue(point[variable]) for variable in request.variables]
    if total != sum(_residue(c) * math.prod(map(pow, free, ks)) for ks, c in terms):
        raise CheckError("another vertex order gives another value modulo a prime")
    where = ", ".join(f"{variable} = {point[variable]}" for variable in request.variables)
    route = f", by the {' and '.join(sorted(engines))} engine in another order" * bool(engines)
    return f"its value{f' at {where}' * bool(where)} modulo {PRIME}, with no reductions{route}"


def _merged(graph: Multigraph, members: set[int], factors: list[Any]) -> tuple[Any, list[Any]]:
    """One component, with a single factor between each two vertices; and those factors."""
    bundles: dict[tuple[int, ...], int] = {}
    numbers = {
        u: {
            v: bundles.setdefault(tuple(graph.between[min(u, v), max(u, v)]), len(bundles))
            for v in others
        }
        for u, others in induced(graph.adjacency, members).items()
    }
    merged = []
    for kinds in bundles:
        apart = math.prod(factors[kind][0] for kind in kinds)
        merged.append((apart, math.prod(sum(factors[kind]) for kind in kinds) - apart))
    return numbers, merged


def _sum_modulo(piece: Piece, part: Part, rules: Rules, resources: Resources) -> Any:
    if (evaluation := ENGINES[part.engine].evaluation) is None:
        return rewrite(piece.network(part.order), rules, resources.progress)
    import numpy as np

    from symbolic.algebra.residues import Residues
    from symbolic.engines.circuits.evaluator import Evaluator

    one = Residues(np.ones(1), np.array([float(PRIME)]))
    lanes = Rules(one * int(rules.alone), [(one * int(a), one * int(b)) for a, b in rules.factors])
    sweeper = Evaluator(evaluation(piece, part), resources).sweeper
    return int(sweeper.residues(lanes, one, lambda _: resources.progress("checking", 1)).values[0])


def _against_kirchhoff(graph: nx.Graph, request: Request, result: Any) -> list[str]:
    read, general = (
        request.definition.spanning_trees,
        not request.fixed and request.terminals is None,
    )
    if not (read and general and 0 < len(graph) <= _KIRCHHOFF_VERTICES and nx.is_connected(graph)):
        return []
    claimed = read(result, len(graph))
    number, laplacian = {vertex: i for i, vertex in enumerate(graph)}, Counter[tuple[int, int]]()
    for u, v in graph.edges():
        i, j = number[u], number[v]
        laplacian.update([(i, i), (j, j)])
        laplacian.subtract([(i, j), (j, i)])
    kept = range(1, len(graph))
    trees = fmpz_mat([[laplacian[i, j] for j in kept] for i in kept]).det()
    if trees != claimed:
        raise CheckError(f"it counts {claimed} spanning trees, and Kirchhoff's determinant {trees}")
    return [f"its number of spanning trees, {trees}, against Kirchhoff's determinant"]
