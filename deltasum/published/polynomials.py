"""Timme, Van Bussel, Fliegner and Stolzenberg (2009), and Van Bussel's thesis (2010)."""

import math
from collections.abc import Iterator
from dataclasses import replace

import networkx as nx
from flint import fmpz, fmpz_poly

import graphs
import symbolic
from deltasum.published.result import Result, exactly

Q = fmpz_poly([0, 1])
# The polynomials in the formula for the 3×n grid.
H1 = (Q - 2) * (Q**2 - 3 * Q + 5)
H2 = (Q - 1) * (Q - 2) * (Q**2 - 3 * Q + 3) + 2
H = (Q**2 - 5 * Q + 7) * ((Q**2 - 2 * Q + 2) * (Q**2 - 3 * Q + 3) + 2)
_AT = 4  # long polynomials are compared whole, and shown by their value here


def results() -> Iterator[Result]:
    """The worked example, the closed forms and the largest strip."""
    steps = symbolic.derive(nx.complete_graph(3)).steps
    for k, published in enumerate(("q - 2 + δ(2,3)", "(q - 1)(q - 2)", "q(q - 1)(q - 2)")):
        yield exactly(f"the triangle after vertex {k + 1}", published, str(steps[k].result))

    ladder = Q * (Q - 1) * (Q**2 - 3 * Q + 3) ** 11
    yield _closed_form("2×12 grid", ladder, graphs.family("square:2x12"))
    prism = Q * (Q - 1) * (Q - 2) * (Q**3 - 6 * Q**2 + 14 * Q - 13) ** 7
    yield _closed_form("C3×8 prism", prism, graphs.family("square:3x8", periodic="x"))
    yield _closed_form("3×8 grid", _three_wide(8), graphs.family("square:3x8"))
    yield _closed_form("K(12,15)", _bipartite(12, 15), graphs.family("bipartite:12,15"))

    degrees = [degree for _, degree in graphs.family("slice:2x4x48").degree]
    sizes = len(degrees), sum(degrees) // 2, degrees.count(6)
    yield exactly("2×4×48 slice: vertices, edges, vertices of degree 6", (384, 1128, 368), sizes)

    edge = nx.path_graph(2)
    tutte = symbolic.tutte_polynomial(edge)
    corrected = -Q * sum(c * (1 - Q) ** int(i) for (i, j), c in tutte.terms() if j == 0)
    computed = symbolic.chromatic_polynomial(edge)
    claim = "the chromatic polynomial of one edge from its Tutte polynomial"
    yield replace(
        exactly(claim, None, computed, corrected),
        published="thesis eq. 5.6",
        computed=symbolic.format_polynomial(computed),
        corrected="(−1)^(N−κ)·q^κ·T(1−q, 0)",
    )


def _closed_form(name: str, formula: fmpz_poly, graph: nx.Graph) -> Result:
    computed = symbolic.chromatic_polynomial(graph)
    claim = f"{name}: every coefficient of the closed form (shown: q = {_AT})"
    return replace(
        exactly(claim, formula, computed), published=str(formula(_AT)), computed=str(computed(_AT))
    )


def _three_wide(n: int) -> fmpz_poly:
    """The two conjugate terms of the formula, added by expanding (H1 + √H)^(n−1) = a + b·√H."""
    a, b = fmpz_poly([1]), fmpz_poly([])
    for _ in range(n - 1):
        a, b = a * H1 + b * H, a + b * H1
    return Q * (Q - 1) * ((Q - 1) * a + H2 * b) / 2 ** (n - 1)


def _bipartite(n: int, m: int) -> fmpz_poly:
    return sum(
        fmpz.stirling_s2(n, k) * math.prod(Q - j for j in range(k)) * (Q - k) ** m
        for k in range(1, n + 1)
    )
