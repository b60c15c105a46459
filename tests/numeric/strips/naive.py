"""Limit points by elimination from the exact generating function, with no grid and no matrix."""

import numpy as np
from flint import acb, acb_poly, ctx, fmpz_poly

from symbolic.algebra.coefficients import XY


def eigenvalues(recurrence, q):
    """The roots of the reduced denominator, largest first."""
    with ctx.workprec(400):
        values = [acb_poly(term)(acb(q)).mid() for term in recurrence.denominator]
    return sorted(np.roots([complex(value) for value in values]), key=abs, reverse=True)


def gap(recurrence, q):
    first, second, *_ = *eigenvalues(recurrence, q), 0
    return 1 - abs(second / first) if first else 0


def _bivariate(series):
    terms = {(i, k): c for i, term in enumerate(series) for k, c in enumerate(term.coeffs())}
    return XY.from_dict(terms)


def _zeros(polynomial):
    coefficients = [polynomial[0, k] for k in range(polynomial.degrees()[1] + 1)]
    return [complex(root) for root, _ in fmpz_poly(coefficients).complex_roots()]


def branch_points(recurrence):
    """Where the two largest eigenvalues coincide."""
    found = []
    for q in _zeros(_bivariate(recurrence.denominator).discriminant("x")):
        first, second, *_ = eigenvalues(recurrence, q)
        if abs(first - second) < 1e-5 * abs(first):
            found.append(q)
    return found


def isolated_points(recurrence):
    """Where the numerator cancels the one largest eigenvalue."""
    numerator, denominator = recurrence.numerator[1:], recurrence.denominator
    found = []
    for q in _zeros(_bivariate(numerator).resultant(_bivariate(denominator), "x")):
        if gap(recurrence, q) > 1e-5:
            x = 1 / eigenvalues(recurrence, q)[0]
            with ctx.workprec(400):
                terms = [complex(acb_poly(p)(acb(q))) * x**k for k, p in enumerate(numerator)]
            if abs(sum(terms)) <= 1e-9 * max(sum(map(abs, terms)), 1e-3):
                found.append(q)
    return found
