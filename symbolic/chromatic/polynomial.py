"""The chromatic polynomial: reduce, plan, run, check."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Unpack

import networkx as nx
from flint import fmpq, fmpz_poly

from graphs.adjacency import Adjacency, complement, edge_count, simple_adjacency
from symbolic.algebra.bases import coefficients_in_basis, from_falling, product
from symbolic.algebra.coefficients import univariate
from symbolic.algebra.exact import Rational, simplest, to_fraction
from symbolic.chromatic.checks import check_chromatic
from symbolic.chromatic.reduce import Piece, reduce
from symbolic.delta.forms import Form, PottsForm, TutteForm
from symbolic.delta.network import Network
from symbolic.delta.run import run
from symbolic.planning.costs import Job
from symbolic.planning.plan import Part, Plan
from symbolic.planning.planner import plan_part, relabelled
from symbolic.resources import Options, Resources

_Q = fmpz_poly([0, 1])


def chromatic_polynomial(graph: nx.Graph, /, **options: Unpack[Options]) -> fmpz_poly:
    """P(G, q), the number of ways to colour the vertices with q colours so that neighbours differ.

    Parallel edges count once, a loop gives 0, and a graph with no vertices gives 1. The method is
    that of Timme, Van Bussel, Fliegner and Stolzenberg, New J. Phys. 11, 023001 (2009). See
    `Options` for the keyword arguments. A job that cannot fit raises `TooLargeError` at once.

    >>> chromatic_polynomial(nx.cycle_graph(4))
    x^4 + (-4)*x^3 + 6*x^2 + (-3)*x
    """
    colouring = Colouring(graph, Resources.of(options, graph))
    if not colouring.pieces:
        return fmpz_poly([])
    colouring.plan.require_feasible()
    polynomial = colouring.polynomials(0)[0]
    check_chromatic(polynomial, colouring.adjacency)
    return polynomial


def chromatic_value(graph: nx.Graph, q: Rational, /, **options: Unpack[Options]) -> int | Fraction:
    """P(G, q) at one integer or rational q, for a fraction of the whole polynomial's cost.

    >>> chromatic_value(nx.petersen_graph(), 3)
    120
    """
    colouring = Colouring(graph, Resources.of(options, graph), to_fraction(q, "q"))
    if not colouring.pieces:
        return 0
    colouring.plan.require_feasible()
    return simplest(colouring.value())


class Colouring:
    """A graph that is reduced and planned, for its polynomial or for its value at `q`."""

    def __init__(self, graph: nx.Graph, resources: Resources, q: Fraction | None = None) -> None:
        self.adjacency, self.resources, self.q = simple_adjacency(graph), resources, q
        self.pieces = [] if nx.number_of_selfloops(graph) else reduce(self.adjacency)
        if q is not None and self.pieces and self._holds_clique_beyond(q):
            self.pieces = []
        self.tasks: list[list[tuple[Job, Part]]] = []
        for number, piece in enumerate(self.pieces):
            # A join needs the whole polynomials of its pieces.
            jobs = [Job(a, _form(a, None if number else q), True) for a in piece.atoms]
            self.tasks.append([(job, plan_part(job, resources)) for job in jobs])
        labels, n, m = list(graph), len(graph), edge_count(self.adjacency)
        parts = tuple(relabelled(part, labels) for tasks in self.tasks for _, part in tasks)
        whole = q is None or len(self.pieces) > 1
        size = whole * n * n * math.log2(1 + m / max(n, 1)) / 2
        self.plan = Plan(n, graph.number_of_edges(), parts, resources.memory, size)

    def _holds_clique_beyond(self, q: Fraction) -> bool:
        return q.denominator == 1 and q.numerator in self.pieces[0].roots

    def polynomials(self, first: int) -> dict[int, fmpz_poly]:
        """The polynomials of the pieces from `first` on, except those used up by a join."""
        known: dict[int, fmpz_poly] = {}
        for number in reversed(range(first, len(self.pieces))):
            factors = [self._atom_polynomial(job, part) for job, part in self.tasks[number]]
            factors += [_join(join, known.pop) for join in self.pieces[number].joins]
            known[number] = _assembled(self.pieces[number], _Q, factors)
        return known

    def value(self) -> fmpq:
        """P(q)."""
        assert self.q is not None
        q, known = fmpq(*self.q.as_integer_ratio()), self.polynomials(1)
        factors = [_join(join, known.pop)(q) for join in self.pieces[0].joins]
        for job, part in self.tasks[0]:
            if part.engine == "dense":
                factors.append(self._atom_polynomial(job, part)(q))
            else:
                factors.append(q * self._run(job, part)[0] / q.q ** (len(part.order) - 1))
        return _assembled(self.pieces[0], q, factors)

    def _atom_polynomial(self, job: Job, part: Part) -> fmpz_poly:
        if part.engine == "dense":
            from symbolic.dense.partitions import count_partitions

            resources = self.resources.for_part(lambda: _edges(job.adjacency))
            return from_falling(count_partitions(complement(job.adjacency), part.order, resources))
        return (-1) ** (len(part.order) - 1) * _Q * self._run(job, part)(1 - _Q)

    def _run(self, job: Job, part: Part) -> fmpz_poly:
        network = Network.of(job.adjacency, part.order, forward_check=True)
        resources = self.resources.for_part(lambda: (_edges(job.adjacency), job.form))
        return univariate(run(part.engine, network, job.form, resources))


def _edges(atom: Adjacency) -> list[tuple[int, int]]:
    return sorted((u, v) for u in atom for v in atom[u] if u < v)


def _form(atom: Adjacency, q: Fraction | None) -> Form:
    if q is None:
        # T(x, 0) has half the digits of P(q) = ±q·T(1 − q, 0), so it needs half the primes.
        return TutteForm(len(atom), edge_count(atom), y=0)
    return PottsForm(len(atom), q.numerator, q.denominator, ((1, -1),), (edge_count(atom),))


def _join(pieces: list[int], polynomial_of: Callable[[int], fmpz_poly]) -> fmpz_poly:
    """No colour is shared across a join, so the counts of colour classes convolve."""
    counts = (fmpz_poly(coefficients_in_basis(polynomial_of(p), "falling")) for p in pieces)
    return from_falling(product(counts, fmpz_poly([1])).coeffs())


def _assembled(piece: Piece, q: Any, factors: list[Any]) -> Any:
    cycles = [((q - 1) ** n + (-1) ** n * (q - 1)) ** count for n, count in piece.cycles.items()]
    above = [(q - k) ** exponent for k, exponent in piece.roots.items() if exponent > 0]
    below = [(q - k) ** -exponent for k, exponent in piece.roots.items() if exponent < 0]
    return product(factors + cycles + above, q**0) / product(below, q**0)
