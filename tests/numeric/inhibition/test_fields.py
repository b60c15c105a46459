from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import ndimage, sparse

from deltasum.published.inhibition import results
from graphs.runtime.errors import CheckError, InputError, TooLargeError
from numeric import inhibition as ih
from symbolic import inhibition as exact
from tests.symbolic.inhibition.naive import problems

MODES = {"reflect": "reflect", "zero": "constant", "periodic": "wrap"}
K3 = ih.Field(0.75 * (1 - np.eye(3)))


def as_matrix(convolution):
    units = np.eye(np.prod(convolution.shape)).reshape(-1, *convolution.shape)
    mode = MODES[convolution.boundary]
    return np.array([ndimage.convolve(u, convolution.kernel, mode=mode).ravel() for u in units]).T


def assert_certified(field, coupling):
    """Both verdicts against the eigenvalues of the dense matrix."""
    scales = np.broadcast_to(field.scales, field.shape).ravel()
    stable, unique = ih.stability(field), ih.uniqueness(field)
    radius = abs(np.linalg.eigvals(coupling / scales[:, None])).max()
    v = stable.vector.ravel()
    excess = coupling @ v / scales - stable.bound * v
    assert stable.holds == (radius < 1) == (stable.bound < 1)
    assert (excess <= 0).all() if stable.holds else (excess >= 0).all()
    whole = (coupling + coupling.T) / 2 + np.diag(scales)
    if unique.reason == "positive definite":
        assert np.linalg.eigvalsh(whole)[0] >= unique.bound > 0
    if unique.reason == "indefinite":
        v = unique.vector.ravel()
        assert v @ whole @ v <= unique.bound * (v @ v) < 0
    return stable.holds, unique.holds


def test_published_results():
    found = list(results())
    assert len(found) > 10 and [result for result in found if not result.agrees] == []


@given(problems(sizes=(2, 3, 4)), st.sampled_from([np.asarray, sparse.csr_array]))
def test_floating_point_agrees_with_fractions(problem, stored):
    small, x = problem
    names = "scales", "resting", "stimulus_thresholds"
    coupling, thresholds = stored(np.array(small.coupling, float)), np.array(small.thresholds)
    field = ih.Field(coupling, thresholds, **{name: getattr(small, name) for name in names})
    found = ih.solve(field, x)
    z = found.values.tolist()
    assert np.array(small.step(x, z), float) == approx(z, abs=2e-9)
    assert found.stable == exact.stability(small).stable
    assert found.unique == exact.uniqueness(small).unique
    if found.error_bound is not None:
        true = np.array(exact.find_solution(small, x), float)
        assert abs(true - z).max() <= found.error_bound <= 1e-9
    assert field.step(field.stimulus_for(z), z) == approx(z)
    for ours, pair in zip(
        ih.enclosures(field, x), islice(exact.enclosures(small, x), 3), strict=False
    ):
        assert np.allclose(ours, np.array([pair.lower, pair.upper], float))


@pytest.mark.parametrize("boundary", MODES)
@pytest.mark.parametrize(("shape", "sides"), [((7, 6), (3, 5)), ((2, 3), (7, 7)), ((9,), (5,))])
def test_a_convolution_is_the_direct_sum(boundary, shape, sides):
    generator = np.random.default_rng(0)
    kernel, values = generator.random(sides), generator.random(shape)
    expected = ndimage.convolve(values, kernel, mode=MODES[boundary])
    assert ih.Convolution(kernel, shape, boundary)(values) == approx(expected)


@pytest.mark.parametrize("boundary", MODES)
@pytest.mark.parametrize(
    ("total", "verdicts"), [(0.8, (True, True)), (2.5, (False, True)), (30, (False, False))]
)
def test_a_picture_is_solved_and_judged_like_its_matrix(boundary, total, verdicts):
    convolution = ih.Convolution(ih.gaussian_kernel(1, 5, total=total), (9, 8), boundary)
    field, matrix = ih.Field(convolution, 0.1), as_matrix(convolution)
    assert assert_certified(field, matrix) == verdicts
    x = np.random.default_rng(1).random((9, 8))
    z = ih.solve(field, x).values.ravel()
    assert np.maximum(x.ravel() - matrix @ np.maximum(z - 0.1, 0), 0) == approx(z, abs=2e-9)


def test_the_limit_of_the_papers_iteration_is_the_solution():
    kernel = np.random.default_rng(2).random((5, 5)) * (np.arange(25) != 12).reshape(5, 5) / 20
    field = ih.Field(ih.Convolution(kernel, (20, 30)), 0.05, scales=1.2, resting=0.1)
    x = np.random.default_rng(3).random((20, 30))
    found, (lower, upper) = ih.solve(field, x), list(islice(ih.enclosures(field, x), 40))[-1]
    assert abs(upper - lower).max() < 1e-13
    assert abs(found.values - lower).max() <= found.error_bound <= 1e-9


@pytest.mark.parametrize("shape", [(20_000,), (60, 50)])
def test_a_large_grid_loses_stability_at_its_threshold(shape):
    critical = 0.5 / sum(np.cos(np.pi / (side + 1)) for side in shape)
    for factor, stable in ((1 - 1e-9, True), (1 + 1e-9, False)):
        assert ih.stability(ih.Field(ih.grid_coupling(shape, factor * critical))).holds is stable


def test_a_large_sparse_field_without_a_band():
    generator = np.random.default_rng(4)
    matrix = sparse.triu(
        sparse.random_array((12_000,) * 2, density=4e-4, random_state=generator), 1
    )
    field, z = ih.Field((matrix + matrix.T) / 4.5, 0.2), generator.random(12_000)
    found = ih.solve(field, field.stimulus_for(z))
    assert found.stable and abs(found.values - z).max() <= found.error_bound <= 1e-9


def test_a_radius_of_one_is_never_called_stable():
    assert ih.stability(ih.Field(ih.grid_coupling([8], 0.5, periodic=True))).holds is False
    assert ih.stability(ih.Field(ih.Convolution([0.5, 0, 0.5], [8]))).holds is None


def test_a_two_cycle_is_not_taken_for_a_solution():
    lower, upper = next(islice(ih.enclosures(K3, [1, 1, 1]), 50, None))
    assert (lower.tolist(), upper.tolist()) == ([0] * 3, [1] * 3)
    assert ih.solve(K3, [1, 1, 1]).values == approx([0.4] * 3, abs=1e-8)
    assert ih.relax(K3, [1, 1, 1], [1, 80], [1, 0, 0])[1] == approx([0.4] * 3, abs=1e-7)


@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_the_unit_of_the_stimulus_does_not_matter(unit):
    assert ih.solve(K3, unit).values / unit == approx([0.4] * 3, abs=1e-8)


def test_enormous_inhibition_does_not_pass_for_rounding():
    field = ih.Field([[0, 1e20], [2e20, 0]])
    z = ih.solve(field, [1, 1]).values
    assert field.step([1, 1], z) == approx(z, abs=1e-9)


def test_relaxation_follows_its_equation():
    expected = 0.4 * -np.expm1(-2.5 * np.array([0.5, 1]))
    assert ih.relax(K3, [1, 1, 1], [0.5, 1])[:, 0] == approx(expected, abs=1e-8)


def test_a_ring_that_oscillates_for_ever_is_solved_as_a_matrix_and_refused_as_a_kernel():
    x = np.array([1, 1.1, 1.2])
    z = ih.solve(ih.Field(3 * np.roll(np.eye(3), 1, axis=1)), x).values
    assert z + 3 * np.roll(z, -1) == approx(x)
    with pytest.raises(CheckError, match="residual is still"):
        ih.solve(ih.Field(ih.Convolution([3, 0, 0], [3], "periodic")), x, max_iterations=300)


def test_deblurring_gives_the_picture_back():
    sharp = np.maximum(np.random.default_rng(5).random((24, 20)) - 0.3, 0)
    blur = ih.gaussian_kernel(0.7, centre=True)
    found = ih.solve(ih.deblurring_field(blur, sharp.shape), ndimage.convolve(sharp, blur))
    assert (found.stable, found.unique) == (False, True)
    assert found.values == approx(sharp, abs=1e-7)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ih.Field([[0, -1], [0, 0]]), r"coupling\[0\]\[1\]"),
        (lambda: ih.Field(sparse.eye_array(2)), "inhibits itself"),
        (lambda: ih.Field([[0, 1]]), "square"),
        (lambda: ih.Field(np.zeros((2, 2)), [[0], [1, 2]]), "thresholds"),
        (lambda: ih.Field(np.zeros((2, 2)), scales=0), "scales"),
        (lambda: ih.Field(ih.Convolution([1], [4])), "centre must be 0"),
        (lambda: ih.Convolution([1, 1], [4]), "odd sides"),
        (lambda: ih.gaussian_kernel(1, 4), "odd"),
        (lambda: ih.solve(K3, [1, 1]), "shape"),
        (lambda: ih.solve(K3, [1, np.inf, 1]), r"stimulus\[1\]"),
        (lambda: ih.solve(K3, 1, tolerance=0), "tolerance"),
        (lambda: ih.relax(K3, 1, [2, 1]), "must rise"),
        (lambda: K3.stimulus_for([1, -1, 1]), "below the resting level"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: ih.gaussian_kernel(1e9),
        lambda: ih.grid_coupling([10**6, 10**6], 1),
        lambda: ih.Convolution([0], [10**30]),
        lambda: ih.relax(K3, 1, [1e12]),
    ],
)
def test_limits(call):
    with pytest.raises(TooLargeError):
        call()
