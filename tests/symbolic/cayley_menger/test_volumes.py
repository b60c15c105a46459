import itertools
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

from graphs import InputError
from symbolic import cayley_menger as geometry
from symbolic.algebra.scalars import scalar_text
from symbolic.cayley_menger import cayley_menger_determinant, unknown_distance
from tests.symbolic.cayley_menger import naive

R, S = sympy.symbols("r s", positive=True)
POINTS = st.tuples(*[st.integers(-4, 4)] * 3)


@given(st.integers(1, 5), st.lists(st.fractions(0, 9), min_size=10, max_size=10))
def test_the_determinant_agrees_with_cofactors(count, values):
    squares = naive.symmetric(count, values)
    expected = naive.cayley_menger(squares, range(count))
    assert cayley_menger_determinant(squares, squared=True) == expected


@pytest.mark.parametrize(("count", "terms"), [(3, 6), (4, 22), (5, 130)])
def test_the_generic_determinant(count, terms):
    squares = naive.symmetric(count, sympy.symbols("x:10", positive=True))
    found = cayley_menger_determinant(squares, squared=True).expand()
    assert len(found.args) == terms
    assert found == naive.cayley_menger(squares, range(count)).expand()


@given(st.lists(POINTS, min_size=4, max_size=4))
def test_volumes_from_distances_and_from_coordinates_agree(points):
    squares, volume = naive.squares_of(points), geometry.coordinate_volume(points)
    assert geometry.simplex_volume(squares, squared=True) == volume
    assert geometry.squared_volume(squares, squared=True) == volume**2
    if not volume:
        with pytest.raises(InputError, match="flat"):
            geometry.circumradius(squares, squared=True)
        return
    edges = np.subtract(points[1:], points[0])
    centre = np.linalg.solve(2 * edges, (edges**2).sum(axis=1))
    radius = geometry.circumradius(squares, squared=True)
    assert float(radius) == pytest.approx(np.linalg.norm(centre))


def test_a_regular_tetrahedron_in_symbols():
    edges = naive.symmetric(4, [S] * 6)
    assert geometry.simplex_volume(edges) == S**3 * sympy.sqrt(2) / 12
    assert geometry.circumradius(edges) == S * sympy.sqrt(6) / 4


def test_a_volume_is_never_imaginary_nor_that_of_an_impossible_simplex():
    assert geometry.squared_volume(naive.symmetric(3, [1, 1, 3])) == Fraction(-45, 16)
    deceptive = naive.symmetric(4, [1, 3, 6, 1, 3, 1])
    assert geometry.squared_volume(deceptive) > 0
    for edges in (naive.symmetric(3, [1, 1, 3]), deceptive):
        with pytest.raises(InputError, match="no simplex"):
            geometry.simplex_volume(edges)


@pytest.mark.parametrize(("a", "b"), [*itertools.product((1, 2, 4), repeat=2), (8, 8)])
def test_the_determinant_of_two_groups(a, b):
    computed = cayley_menger_determinant(geometry.two_group_squares(a, b, R, S), squared=True)
    assert (computed - geometry.two_group_determinant(a, b, R, S)).expand() == 0


@pytest.mark.parametrize("size", [1, 2, 5])
def test_the_spectrum_of_two_groups(size):
    matrix = np.pad(np.array(geometry.two_group_squares(size, size, 7, 3), float), (1, 0))
    matrix[0, 1:] = matrix[1:, 0] = 1
    spectrum = geometry.two_group_spectrum(size, R, S)
    values = [float(x.subs({R: 7, S: 3})) for x, times in spectrum.items() for _ in range(times)]
    assert sorted(values) == pytest.approx(np.linalg.eigvalsh(matrix))


def test_where_two_groups_stop_embedding():
    exponents = 1, 0.5, 0.25, 0.1, 0.01
    for ratio, sizes in (("4/3", [3, 5, 8, 18, 175]), ("11/9", [4, 6, 11, 26, 250])):
        assert [geometry.first_failing_size(Fraction(ratio), p) for p in exponents] == sizes
    largest = [float(geometry.two_group_exponent(n, Fraction(4, 3))) for n in (3, 4, 5, 10)]
    assert largest == pytest.approx([0.70471, 0.5, 0.38783, 0.18312], abs=5e-6)
    groups = (geometry.two_group_squares(n, n, 4, 3) for n in (3, 4, 5))
    assert [geometry.euclidean_embedding(x, squared=True).dimension for x in groups] == [5, 6, None]


@given(st.lists(POINTS, min_size=3, max_size=6))
def test_an_unknown_distance_embeds_exactly_between_its_roots(points):
    squares = naive.squares_of(points)
    found = unknown_distance(squares, 0, 1, squared=True)
    assert found.feasible and found.squares[0] <= squares[0][1] <= found.squares[-1]
    low, high = (Fraction(float(found.squares[end])) for end in (0, -1))
    step = Fraction(1, 10**6)
    for value in (low - step, low + step, high - step, high + step):
        squares[0][1] = squares[1][0] = abs(value)
        embeds = geometry.euclidean_embedding(squares, squared=True).embeddable
        assert embeds == (low <= abs(value) <= high)


def test_an_unknown_among_symbols_and_among_impossible_distances():
    found = unknown_distance(naive.symmetric(3, [R, None, S]), 0, 2)
    assert {x.expand() for x in found.squares} == {
        ((R + sign * S) ** 2).expand() for sign in (1, -1)
    }
    assert unknown_distance(naive.symmetric(4, [None, 1, 1, 1, 1, 3]), 0, 1).feasible is False
    for pair in ((0, 0), (0, 3), (0, 1.0)):
        with pytest.raises(InputError, match="name two"):
            unknown_distance(naive.symmetric(3, [1, 1, 1]), *pair)


def test_an_unknown_among_long_decimals():
    points = np.random.default_rng(0).normal(size=(16, 40))
    distances = squareform(pdist(points))
    low, high = unknown_distance(distances, 0, 1).distances
    # The two points turn about the hull of the others, at these heights above it.
    hull = np.linalg.qr((points[3:] - points[2]).T)[0]
    feet = (points[:2] - points[2]) @ hull
    a, b = np.linalg.norm(points[:2] - points[2] - feet @ hull.T, axis=1)
    expected = np.hypot(np.linalg.norm(feet[0] - feet[1]), [a - b, a + b])
    assert [float(low), float(high)] == pytest.approx(expected)
    assert scalar_text(high).count("sqrt") == 2
