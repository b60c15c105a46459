"""Confirming a result by a route that shares as little as it can with the one that found it."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import Any

import networkx as nx
from flint import fmpz_mat, nmod

from graphs.adjacency import induced
from graphs.runtime.errors import CheckError
from symbolic.algebra.display import Polynomial, monomials
from symbolic.delta.forms import PottsForm
from symbolic.delta.network import Network, Rules
from symbolic.delta.reduction import Reduced
from symbolic.delta.rewriting import rewrite
from symbolic.planning.costs import Job
from symbolic.planning.planner import plan_part
from symbolic.plans import plan_polynomial
from symbolic.potts.multigraph import Multigraph, edge_values
from symbolic.question import VARIABLES, Question
from symbolic.resources import Options, Resources

PRIME = 2**49 - 81  # far from the primes that the engines use
_AFFORDABLE_SECONDS = 10
_KIRCHHOFF_VERTICES = 600


def confirm(graph: nx.Graph, question: Question, result: Any, options: Options) -> list[str]:
    """Check `result`, and say what was checked. Raises `CheckError` if it is wrong."""
    options = options | Options(checkpoint=None, executor=None, engine="auto")
    shuffled = nx.empty_graph(random.sample(list(graph), len(graph)), nx.MultiGraph)
    shuffled.add_edges_from(graph.edges(data=True))
    checked = _at_a_random_point(graph, shuffled, question, result, options)
    if checked is None:
        if question.answer(shuffled, options) != result:
            raise CheckError("the same graph, with its vertices shuffled, gave another result")
        checked = "all of it, computed again with the vertices shuffled"
    return [checked, *_against_kirchhoff(graph, question, result)]


def _residue(number: Any) -> nmod:
    return nmod(int(number.numerator), PRIME) / int(number.denominator)


def _at_a_random_point(
    graph: nx.Graph, shuffled: nx.MultiGraph, question: Question, result: Any, options: Options
) -> str | None:
    """Sum over the spins of the unreduced graph, modulo a prime. None if that would not do."""
    name, resources = question.polynomial, Resources.of(options)
    point: dict[str, Any] = {v: Fraction(random.randrange(2, PRIME)) for v in VARIABLES[name]}
    point |= question.fixed
    per_edge = point.get("v", point.get("p", point.get("y", point.get("q"))))
    multigraph = Multigraph(shuffled, edge_values(shuffled, per_edge, "a coupling"))
    numbers = [x for x in (*point.values(), *multigraph.values) if isinstance(x, Fraction)]
    if (
        any(x.denominator % PRIME == 0 for x in numbers)
        or point.get("y") == 1
        or point.get("q") == 0
    ):
        return None

    alone, factors, scale = _as_a_spin_sum(question, point, multigraph)
    ends = {multigraph.number[terminal] for terminal in question.terminals or ()}
    components = list(nx.connected_components(nx.from_dict_of_lists(multigraph.adjacency)))
    if question.terminals is not None:
        components = [members for members in components if members & ends]
    if name == "reliability" and len(components) > 1:
        components, scale = [], nmod(0, PRIME)

    first = plan_polynomial(graph, name, **options)
    used = {tuple(multigraph.number[vertex] for vertex in part.order) for part in first.parts}
    total, engines = (
        math.prod((sum(factors[kind]) for kind in multigraph.loops), start=scale),
        set(),
    )
    for members in (members for members in components if len(members) > 1):
        reduced, rules = _merged(multigraph, members, Rules(alone, factors))
        job = Job(reduced.adjacency, PottsForm(2, 1, 1, (), ()), name == "chromatic")
        part = plan_part(job, resources, ends)
        too_slow = part.seconds > max(_AFFORDABLE_SECONDS, 3 * first.seconds)
        if part.engine == "dense" or too_slow or not part.fits(resources.memory):
            return None
        order = part.order
        if order in used and len(order) > 2:
            order = (order[1], order[0], *order[2:])
        network = replace(reduced.network(order, ends & members), forward_check=job.forward_check)
        total *= _sum_modulo(part.engine, network, rules, resources)
        engines.add(part.engine)

    terms = monomials(result) if isinstance(result, Polynomial) else [((), result)]
    free = [_residue(point[variable]) for variable in question.variables]
    if total != sum(_residue(c) * math.prod(map(pow, free, ks)) for ks, c in terms):
        raise CheckError("another vertex order gives another value modulo a prime")
    where = ", ".join(f"{variable} = {point[variable]}" for variable in question.variables)
    route = f", by the {' and '.join(sorted(engines))} engine in another order" * bool(engines)
    return f"its value{f' at {where}' * bool(where)} modulo {PRIME}, with no reductions{route}"


def _as_a_spin_sum(
    question: Question, point: dict[str, Any], graph: Multigraph
) -> tuple[nmod, list[tuple[nmod, nmod]], nmod]:
    """The weight of a lone vertex, each kind of edge's factor, and what the sum is scaled by."""
    one, values = nmod(1, PRIME), [_residue(value) for value in graph.values]
    rank = graph.size - graph.components
    if question.polynomial == "reliability":
        return one * (question.terminals is not None), [(1 - p, p) for p in values], one
    if question.polynomial == "tutte":
        x, y = _residue(point["x"]), _residue(point["y"])
        return (x - 1) * (y - 1), [(one, y - 1)], 1 / (y - 1) ** rank
    q = _residue(point["q"])
    if question.polynomial == "flow":
        return q, [(-one, q)], 1 / q**rank
    couplings = [-one] if question.polynomial == "chromatic" else values
    return q, [(one, v) for v in couplings], q**graph.components


def _merged(graph: Multigraph, members: set[int], rules: Rules) -> tuple[Reduced, Rules]:
    """One component, with a single factor between each two vertices."""
    bundles: dict[tuple[int, ...], int] = {}
    numbers = {
        u: {
            v: bundles.setdefault(tuple(graph.between[min(u, v), max(u, v)]), len(bundles))
            for v in others
        }
        for u, others in induced(graph.adjacency, members).items()
    }
    factors = []
    for kinds in bundles:
        apart = math.prod(rules.factors[kind][0] for kind in kinds)
        factors.append((apart, math.prod(sum(rules.factors[kind]) for kind in kinds) - apart))
    return Reduced(numbers, ()), replace(rules, factors=factors)


def _sum_modulo(engine: str, network: Network, rules: Rules, resources: Resources) -> Any:
    if engine == "rewriting":
        return rewrite(network, rules, resources.progress)
    import numpy as np

    from symbolic.frontier.residues import Residues
    from symbolic.frontier.sweep import Sweeper

    one = Residues(np.ones(1), np.array([float(PRIME)]))
    lanes = Rules(one * int(rules.alone), [(one * int(a), one * int(b)) for a, b in rules.factors])
    swept = Sweeper(network, resources).residues(
        lanes, one, lambda _: resources.progress("checking", 1)
    )
    return int(swept.values[0])


def _against_kirchhoff(graph: nx.Graph, question: Question, result: Any) -> list[str]:
    general = not question.fixed and question.terminals is None
    if not (general and 0 < len(graph) <= _KIRCHHOFF_VERTICES and nx.is_connected(graph)):
        return []
    if question.polynomial == "tutte":
        claimed = result(1, 1)
    elif question.polynomial == "potts":
        claimed = result[1, len(graph) - 1]
    elif question.polynomial == "reliability":
        claimed = result[len(graph) - 1]
    else:
        return []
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
