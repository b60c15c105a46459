import math

import mpmath
import pytest
from flint import acb, arb, ctx, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

import graphs
import numeric
import symbolic

X = fmpz_poly([0, 1])


def assert_each_disc_holds_a_zero(polynomial, digits):
    zeros = numeric.polynomial_zeros(polynomial, digits)
    with ctx.workprec(2000), mpmath.workprec(2000):
        expected = polynomial.complex_roots()
        assert len(zeros) == len(expected)
        for zero in zeros:
            centre = acb(arb(zero.value.real), arb(zero.value.imag))
            ((ball, multiplicity),) = [
                e for e in expected if not abs(e[0] - centre) > arb(zero.radius)
            ]
            assert multiplicity == zero.multiplicity
            assert (ball.imag == 0) == (zero.value.imag == 0)
            assert zero.radius <= abs(zero.value) / 10**digits


@given(st.lists(st.lists(st.integers(-50, 50), min_size=2, max_size=6), min_size=1, max_size=3))
def test_discs_against_arb(factors):
    polynomial = math.prod(fmpz_poly([*f, 1]) ** k for k, f in enumerate(factors, 1))
    assert_each_disc_holds_a_zero(polynomial, 30)


@pytest.mark.parametrize(
    "polynomial",
    [
        X**20 - 2 * (1000 * X - 1) ** 2,  # Mignotte's: two zeros that doubles cannot tell apart
        (X**2 - 2) * (10**400 * X**2 + 1) * (X - 10**30),
        (X - 1) * (X - 2**61) * (X**2 + 1),
        fmpz_poly.chebyshev_t(40),
    ],
)
def test_hard_polynomials(polynomial):
    assert_each_disc_holds_a_zero(polynomial, 60)


def test_against_mpmath():
    polynomial = symbolic.chromatic_polynomial(graphs.family("petersen"))
    zeros = numeric.polynomial_zeros(polynomial)
    with mpmath.workdps(60):
        for expected in mpmath.polyroots(
            [int(c) for c in polynomial.coeffs()[::-1]], 200, extraprec=200
        ):
            assert min(abs(zero.value - expected) for zero in zeros) < 1e-40


def test_zeros_of_a_long_strip_sum_to_its_edges():
    zeros = numeric.polynomial_zeros(symbolic.chromatic_polynomial(graphs.family("square:4x50")))
    with mpmath.workdps(60):
        assert abs(sum(zero.value * zero.multiplicity for zero in zeros) - 346) < 1e-38


def test_near_integers_are_not_taken_for_integers():
    polynomial = symbolic.chromatic_polynomial(graphs.family("bipartite:100,100"))
    zeros = numeric.polynomial_zeros(polynomial, 20)
    assert [zero.value for zero in zeros if zero.radius == 0] == [0, 1]
    assert any(abs(zero.value - 2) < 1e-20 for zero in zeros)


def test_constants_and_nonsense():
    assert numeric.polynomial_zeros([5]) == []
    for bad in ([0], "q^2", [1, float("nan")]):
        with pytest.raises(graphs.InputError):
            numeric.polynomial_zeros(bad)


@pytest.mark.parametrize("bits", [8, 9, 12, 13, 15, 18, 19, 27, 30, 31, 57, 60, 61])
def test_integer_zeros_near_the_size_of_each_prime(bits):
    roots = [-(2**bits) - 1, 1, 2**bits - 1]
    polynomial = math.prod(X - root for root in roots) * (X - 1) * (8191 * X**2 + 3)
    exact = [z for z in numeric.polynomial_zeros(polynomial) if z.radius == 0]
    assert [(z.value, z.multiplicity) for z in exact] == list(zip(roots, [1, 2, 1], strict=True))


@pytest.mark.parametrize(
    "polynomial",
    [
        (X**60 - 3) * fmpz_poly.chebyshev_t(12),  # mirrored pairs, beside close real zeros
        10**120 * (X**2 + X + 1) * X**40 + 7,
        math.prod(2 * X - 2 * k - 1 for k in range(0, 900, 30)),
    ],
)
def test_the_quick_methods_need_no_help_from_arb(polynomial, monkeypatch):
    monkeypatch.delattr("numeric.zeros.find.isolated_discs")
    assert_each_disc_holds_a_zero(polynomial, 20)
