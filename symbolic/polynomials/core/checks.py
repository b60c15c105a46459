"""Identities that every chromatic polynomial satisfies, and that cost next to nothing."""

import math

from flint import fmpz_poly

from graphs.adjacency import Adjacency, edge_count
from graphs.decompose import blocks
from graphs.runtime.errors import CheckError

_TRIANGLE_EFFORT = 5_000_000


def check_chromatic(polynomial: fmpz_poly, adjacency: Adjacency) -> None:
    """Raise `CheckError` unless the degree, the leading terms and every sign are right."""
    n, m = len(adjacency), edge_count(adjacency)
    leading = [1, -m]
    pairs = ((adjacency[u], adjacency[v]) for u in adjacency for v in adjacency[u] if u < v)
    if m * math.isqrt(m) <= _TRIANGLE_EFFORT:
        leading.append(math.comb(m, 2) - sum(len(a & b) for a, b in pairs) // 3)
    coefficients = polynomial.coeffs()[::-1]
    if len(coefficients) != n + 1 or coefficients[: len(leading)] != leading[: n + 1]:
        raise CheckError("the degree or the leading coefficients do not fit the graph")
    rank = n - blocks(adjacency)[1]
    for k, coefficient in enumerate(coefficients):
        if not (coefficient * (-1) ** k > 0 if k <= rank else coefficient == 0):
            raise CheckError(f"the coefficient of q^{n - k} has the wrong sign")
