import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from graphs import InputError
from symbolic.bandwidth import Asymptotics, polygon_measure, trapezoid_measure, window_bounds

BETAS = st.fractions(Fraction(1, 9), Fraction(1, 2), max_denominator=200)


@pytest.mark.parametrize(
    ("beta", "k", "case", "lower", "upper"),
    [
        ("9/20", 3, "a", "243/8000", "243/8000"),
        ("1/2", 2, "a", "3/16", "3/16"),
        ("2/5", 2, "a", "3/25", "3/25"),
        ("7/20", 3, "b", "451/28800", "1129/72000"),
        ("3/8", 2, "b", "27/256", "41/384"),
        ("13/50", 2, "b", "227/4000", "1143/20000"),
    ],
)
def test_known_constants(beta, k, case, lower, upper):
    limit = Asymptotics(Fraction(beta), k)
    assert (limit.case, limit.lower, limit.upper) == (case, Fraction(lower), Fraction(upper))


@pytest.mark.parametrize(("beta", "k"), [(0.6, 2), (0.75, 4), (1, 3)])
def test_large_beta_is_the_limit_of_the_exact_formula(beta, k):
    n, limit = 10**9, Asymptotics(beta, k)
    exact = window_bounds(n, k, round(beta * n)).bandwidth
    assert limit.lower == limit.upper == pytest.approx(exact / n**k, rel=1e-7)


@given(BETAS, st.integers(2, 5))
def test_polygons_have_the_measures_of_the_proofs(beta, k):
    limit = Asymptotics(beta, k)
    q, c1, c2, c3, measure = limit.q, limit.c1, limit.c2, limit.c3, limit.measure
    assert measure(f"F0 F{q + 1} G{q + 1} G0") == (q + 1) * c2 == (q + 1) * measure("F1 F2 G2 G1")
    assert measure("C1 B2 D2 E1") == (q + 1) * c2 - q * c1
    assert [measure(x) for x in ("A1 B1 C1", "A1 B1 F1", "A1 F1 C1")] == [(q + 1) * c3, q * c3, c3]
    assert measure("B1 C1 H1") == (q + 1) * c3 / q ** (k - 1)
    assert measure(f"F0 C{q} E{q} G0") == q * c1
    if limit.case == "a":
        assert measure("B1 C1 E1 D1") == (q + 1) * (c1 - c2)
    else:
        assert c1 <= limit.lower < limit.upper


@given(BETAS)
def test_symbolic_constants_specialise(value):
    beta, exact = sympy.Symbol("beta", positive=True), Asymptotics(value, 3)
    general = Asymptotics(beta, 3, q=exact.q)
    for name in ("c1", "c2", "c3", "lower", "upper"):
        assert getattr(general, name).subs(beta, value) == getattr(exact, name)
    for corners in ("A1 B1 C1", "C1 B1 A1"):
        assert general.measure(corners).subs(beta, value) == exact.measure(corners)


def test_an_irrational_beta():
    limit, near = Asymptotics(sympy.sqrt(2) / 4, 2), Asymptotics(2**0.5 / 4, 2)
    assert (limit.q, limit.case) == (2, "b")
    assert float(limit.lower) == pytest.approx(float(near.lower))


@pytest.mark.parametrize(("k", "expected"), [(2, "3/40"), (3, "9/500"), (4, "39/16000")])
def test_a_trapezoid_three_ways(k, expected):
    x, d = sympy.symbols("x d")
    tenth = sympy.Rational(1, 10)
    length = 3 * tenth - (d - tenth) / 3
    integral = sympy.integrate(d ** (k - 2), (x, 0, length), (d, tenth, 4 * tenth))
    corners = [(0, 0.1), (0.3, 0.4), (0.2, 0.6), (0, 0.4)]
    assert integral / math.factorial(k - 2) == Fraction(expected)
    assert polygon_measure(corners, k) == polygon_measure(corners[::-1], k) == Fraction(expected)
    assert trapezoid_measure(0.1, 0.4, 0.3, 0.2, k) == Fraction(expected)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Asymptotics(0, 2),
        lambda: Asymptotics(math.nan, 2),
        lambda: Asymptotics(0.3, 1),
        lambda: Asymptotics(0.3, 2, q=2),
        lambda: Asymptotics(sympy.Symbol("beta"), 2),
        lambda: Asymptotics(0.3, 2).point("A9"),
        lambda: polygon_measure([(0, 0), (1, 0), (1, 1)], 2),
        lambda: trapezoid_measure(0.4, 0.1, 1, 1, 2),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(InputError):
        call()
