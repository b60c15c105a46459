"""Hanisch's dissertation (Rostock), chapter 3, on the bandwidth of G(n,K,b)."""

import bisect
import math
from collections.abc import Iterator
from fractions import Fraction

import mpmath

from deltasum.published.result import Result, between, exactly, within
from symbolic import bandwidth as windows
from symbolic.bandwidth import Asymptotics, WindowGraph, numbering_width
from symbolic.bandwidth.deadlines import Columns, Schedule


def results() -> Iterator[Result]:
    """The worked example, each theorem on a concrete graph, and the constants of §3.4."""
    graph = WindowGraph(6, 2, 4)
    for figure, ordering, published in (
        ("3.2.1", windows.lexicographic_ordering, 12),
        ("3.3.1", windows.palindrome_ordering, 10),
    ):
        width = numbering_width(graph, ordering(graph))
        yield exactly(f"Fig. {figure}: width of its numbering of {graph}", published, width)
    yield from _exact_values()
    yield from _limits()


def _exact_values() -> Iterator[Result]:
    """Each theorem on one graph."""
    large, mixed = WindowGraph(40, 3, 25), WindowGraph(30, (2, 4), 20)
    for source, graph, published in (
        ("Theorem 3.2.1", WindowGraph(300, 3, 6), 3 * math.comb(6, 3)),
        ("Theorem 3.3.1", large, _large_b_formula(large)),
        ("Theorem 3.5.2", mixed, _large_b_formula(mixed)),
        ("Proposition 3.5.1", WindowGraph(200, range(1, 5), 3), 3 * 2**3),
    ):
        yield exactly(f"{source}: bandwidth of {graph}", published, _least_width(graph))


def _large_b_formula(graph: WindowGraph) -> int:
    return math.ceil(Fraction(graph.vertex_count + graph.universal_count - 2, 2))


def _least_width(graph: WindowGraph) -> int:
    """The solver searches only between the theorems' own bounds, so it could not refute them."""
    columns, widths = Columns(graph), range(graph.vertex_count)
    return bisect.bisect_left(widths, True, key=lambda w: Schedule(columns, w).run(lambda _: None))


def _limits() -> Iterator[Result]:
    n = 1600
    for beta in (Fraction(9, 20), Fraction(7, 20)):
        limit, graph = Asymptotics(beta, 2), WindowGraph(n, 2, int(beta * n))
        swept = numbering_width(graph, windows.geometric_ordering(graph)) / n**2
        exact = _least_width(graph) / n**2
        where = f"case {limit.case}, β = {beta}, k = 2, at n = {n}"
        yield within(f"§3.4.2: the sweep's width/n², {where}", float(limit.upper), swept, 1 / n / 4)
        claim, low, high = f"Theorem 3.4.1: B/n², {where}", float(limit.lower), float(limit.upper)
        if low == high:
            yield within(claim, low, exact, 1 / n / 4)
        else:
            bounds = low - 1 / n / 4, high + 1 / n / 4
            yield between(claim, f"{low:.6g} to {high:.6g} in the limit", exact, bounds)
    graph = WindowGraph(60, 2, 27)
    orderings = windows.palindrome_ordering(graph), windows.geometric_ordering(graph)
    palindrome, geometric = (numbering_width(graph, ordering) for ordering in orderings)
    yield exactly("§3.4: the palindrome ordering loses at β = 9/20", True, palindrome > geometric)
    measure = mpmath.nsum(lambda q: q / (q * q + q - 1) - 1 / (q + 1), [2, mpmath.inf])
    yield within("§3.4: measure of the β in case b", 0.119, float(measure), 0.0005)
    boundary = Asymptotics(Fraction(2, 5), 2)  # where the point A_1 reaches the band's upper edge
    x, y = boundary.point("A1")
    claim = "§3.4.2: r at which h = β for q = 2, printed with q² + q + 1 for q² + q − 1"
    yield exactly(claim, Fraction(1, 7), x if y - x == boundary.beta else None, Fraction(1, 5))
