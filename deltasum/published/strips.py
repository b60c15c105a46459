"""The strips of Van Bussel's thesis (2010)."""

from collections.abc import Iterator

from flint import fmpz_poly

from deltasum.published.polynomials import H1, H2, H, Q
from deltasum.published.result import Result, between, exactly
from numeric.strips import limiting_curve
from symbolic import format_polynomial
from symbolic.strips import lattice_strip, strip_recurrence


def results() -> Iterator[Result]:
    """The 3×n recurrence and formula, derived from one layer, and the size of a curve."""
    a, b = Q**2 - 3 * Q + 3, Q**2 - 4 * Q + 5
    c, d = Q**3 - 6 * Q**2 + 13 * Q - 10, Q**3 - 6 * Q**2 + 14 * Q - 13
    recurrence = strip_recurrence(lattice_strip("square:3"))
    yield exactly("3×n grid: order of the recurrence", 2, recurrence.order)
    yield _same("3×n grid: c1 = A + D", a + d, recurrence.coefficients[0])
    yield _same("3×n grid: c2 = BC − AD", b * c - a * d, recurrence.coefficients[-1])
    formula = recurrence.closed_form()
    for name, published, part in (("H1", H1, "trace"), ("H2", H2, "odd"), ("H", H, "discriminant")):
        yield _same(f"3×n formula: {name}", published, getattr(formula, part, None))
    prism = strip_recurrence(lattice_strip("square:3", periodic="x"))
    yield _same("C3×n prism: the factor of a layer", d, prism.coefficients[0])

    height = max(arc.imag.max() for arc in limiting_curve(lattice_strip("square:4")).arcs)
    # The source bounds it only from above. The lower end rules out a curve that has collapsed.
    yield between("4×∞ grid: the curve's largest Im q", "under 2.5", float(height), (1, 2.5))


def _same(claim: str, published: fmpz_poly, computed: fmpz_poly | None) -> Result:
    shown = None if computed is None else format_polynomial(computed)
    return exactly(claim, format_polynomial(published), shown)
