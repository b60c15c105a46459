import math

import numpy as np
import pytest
from scipy.stats import linregress

from numeric import ensembles


def summary(n, degree, scatter=0.0):
    """A family that obeys the published laws, and stands upright at a density of 0.6."""
    density = degree / (n - 1)
    crossing = 0.582 * degree + 0.406
    if density > 0.65:
        crossing = n * (0.9 - 0.65 * math.sqrt(1 - density**2))
    line = ensembles.fit_line([crossing + y * (density - 0.6 + 1j) for y in (1, 2)])
    modulus, height = 0.91 * degree - 0.79, 1.15 * degree * math.sqrt(1 - density) - 1.67
    means = n, degree, density, 3, modulus + scatter, height
    return ensembles.FamilySummary(f"gnm:{n},{degree}", 2, (), 0, *means, line, line)


DESIGN = [(n, degree) for n in (15, 24, 30) for degree in range(3, n - 2, 2)]


def test_exact_laws_are_recovered():
    families = [summary(*pair) for pair in DESIGN]
    laws = ensembles.scaling_laws(families)
    assert len(laws) == 4
    for law in laws:
        assert (law.slope, law.intercept) == pytest.approx(law.published)
    reversal = ensembles.lean_reversal(families)
    assert reversal.density == pytest.approx(0.6)
    assert (reversal.last_left, reversal.first_right) == (17 / 29, 9 / 14)


def test_standard_errors_are_scipys():
    generator = np.random.default_rng(1)
    law = ensembles.scaling_laws(summary(*pair, generator.normal()) for pair in DESIGN)[2]
    fit = linregress(*np.transpose(law.points))
    assert (law.slope_error, law.intercept_error) == pytest.approx(
        (fit.stderr, fit.intercept_stderr)
    )


def test_too_few_families_give_no_law():
    assert ensembles.scaling_laws([summary(15, 3), summary(15, 5)]) == []
    names = [law.name for law in ensembles.scaling_laws(summary(n, 3) for n in (12, 15, 18))]
    assert names == ["max_imaginary"]
    assert ensembles.lean_reversal(summary(30, degree) for degree in range(3, 12)) is None


def test_the_extremes_of_a_large_complete_bipartite_graph():
    members = ensembles.compute_members([ensembles.Sample("bipartite:50,50")])
    (family,) = ensembles.family_summaries(members)
    assert (family.max_modulus, family.max_imaginary) == pytest.approx((73.630, 65.398), abs=5e-4)
    assert family.chromatic_number == 2  # although other zeros round to integers
    assert (2, 1) in family.members[0].other_zeros
