import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphs import InputError
from numeric.ensembles import cluster_zeros, ellipse_crossing, fit_arc, fit_line
from tests.numeric.ensembles import naive

seeds = st.integers(0, 2**32)


def noise(generator, count):
    return generator.normal(size=count) + 1j * generator.normal(size=count)


@given(st.floats(1, 9), st.floats(-0.4, 0.4), st.floats(-9, 0), st.sampled_from([-1, 1]))
def test_an_exact_arc_gives_its_crossing_however_straight(crossing, tilt, exponent, side):
    curvature = side * 10**exponent
    turns = curvature * np.linspace(0.1, 1.2, 9)
    points = crossing + np.exp(1j * tilt) * np.expm1(1j * turns) / curvature
    arc = fit_arc(points)
    assert arc.crossing == pytest.approx(crossing, abs=1e-6)
    assert abs(arc.curvature) == pytest.approx(abs(curvature), abs=1e-6)
    assert arc.along(arc.position(points)) == pytest.approx(points, abs=1e-6)


def test_straight_points():
    points = [3 - 0.25 * y + 1j * y for y in range(1, 7)]
    for fit in (fit_arc(points), fit_line(points)):
        assert (fit.crossing, fit.lean, fit.residual) == pytest.approx((3, -0.25, 0), abs=1e-9)
    assert fit_line([2 + 1j, 2 + 5j]).lean == pytest.approx(0)
    assert ellipse_crossing(points) is None


def test_no_crossing():
    ring = np.exp(1j * np.arange(7))
    assert fit_arc(3 + 2j + ring).crossing is None
    assert fit_arc(-3 + ring).crossing is None
    assert fit_line([1 + 1j, 2 + 1j]).crossing is None
    assert ellipse_crossing(3 + 2j + ring) is None


@given(seeds, st.floats(0.01, 0.5))
def test_no_circle_or_line_is_nearer(seed, scatter):
    generator = np.random.default_rng(seed)
    points = 1 + 2 * np.exp(1j * generator.uniform(0, 1.3, 15)) + scatter * noise(generator, 15)
    assert fit_arc(points).residual <= naive.circle_residual(points) + 1e-9
    assert fit_line(points).residual == pytest.approx(naive.line_residual(points), 1e-4)


@given(st.floats(-0.8, 0.8), st.floats(1.2, 3))
def test_a_tilted_ellipse(tilt, stretch):
    angles = np.linspace(0, 0.8, 12)
    points = 5 + np.exp(1j * tilt) * (np.cos(angles) - 1 + 1j * stretch * np.sin(angles))
    assert ellipse_crossing(points[1:]) == pytest.approx(5, abs=1e-5)


@pytest.mark.parametrize("fit", [fit_line, fit_arc, ellipse_crossing])
@pytest.mark.parametrize("points", [[], [1j] * 9, [*range(9), np.nan], "text", [[1], [2, 3]]])
def test_unusable_points(fit, points):
    with pytest.raises(InputError):
        fit(points)


@given(seeds)
def test_clusters_are_the_best_of_all_labellings(seed):
    generator = np.random.default_rng(seed)
    sets = [
        generator.permutation(1j * np.arange(3))[:k] + noise(generator, k) / 4 for k in (3, 2, 3)
    ]
    found = cluster_zeros(sets)
    assert found.cost == pytest.approx(naive.cluster_cost(sets, 3))
    assert all(len(set(labels)) == len(labels) for labels in found.labels)
    distances = np.concatenate(sets) - found.centres[np.concatenate(found.labels)]
    assert found.cost == pytest.approx((abs(distances) ** 2).sum())
    assert list(found.centres.imag) == sorted(found.centres.imag)


def test_neighbours_of_one_polynomial_are_kept_apart():
    labels = cluster_zeros([[1j, 1.1j], [5j, 1j]]).labels
    assert [each.tolist() for each in labels] == [[0, 1], [1, 0]]
    assert cluster_zeros([[1j], [2j], []], 2).cost == 0
    assert len(cluster_zeros([[], []]).centres) == len(cluster_zeros([]).centres) == 0


@pytest.mark.parametrize(
    "options", [{"clusters": 1}, {"clusters": 4}, {"clusters": 2.5}, {"restarts": 0}, {"seed": -1}]
)
def test_impossible_clusters(options):
    with pytest.raises(InputError):
        cluster_zeros([[1j, 2j], [3j]], **options)
