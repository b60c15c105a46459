import math

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from graphs import InputError
from numeric.scaling import classical_scaling

FOUR = squareform([1, 1, 2, 2, 1, 1])
CLOUD = np.random.default_rng(0).normal(size=(30, 3))


def test_points_are_recovered_and_the_eigenvalues_are_their_principal_axes():
    scaling = classical_scaling(squareform(pdist(CLOUD) ** 2), squared=True)
    assert scaling.within_tolerance and scaling.dimension == 3 and not scaling.offending_subset()
    assert pdist(scaling.coordinates) == pytest.approx(pdist(CLOUD))
    singular = np.linalg.svd(CLOUD - CLOUD.mean(axis=0), compute_uv=False)
    assert scaling.eigenvalues[:3] == pytest.approx(singular**2)


def test_rounded_data_need_a_tolerance():
    rounded = squareform(pdist(CLOUD).round(3))
    assert not classical_scaling(rounded).within_tolerance
    loose = classical_scaling(rounded, tolerance=1e-3)
    assert loose.within_tolerance and loose.dimension == 3


def test_a_failure_is_measured():
    scaling = classical_scaling(FOUR)
    assert scaling.negative_share == pytest.approx(0.2)
    assert scaling.offending_subset() == [0, 1, 2, 3]
    assert scaling.largest_exponent() == pytest.approx(0.5, abs=2e-6)
    assert classical_scaling(FOUR, exponent=0.5).dimension == 2


def test_the_offending_subset_holds_the_wrong_entry():
    distances = squareform(pdist(CLOUD))
    distances[4, 17] = distances[17, 4] = 1.1 * distances[4, 17]
    subset = classical_scaling(distances).offending_subset()
    assert {4, 17} <= set(subset) and len(subset) <= 5


@pytest.mark.parametrize(
    ("distances", "options", "cause"),
    [
        ([[0, 1], [2, 0]], {}, r"\[0\]\[1\].*mirror"),
        ([[0, -1], [-1, 0]], {}, r"\[0\]\[1\].*negative"),
        ([[0, math.nan], [1, 0]], {}, "finite"),
        ([[1]], {}, "diagonal"),
        ([[0, 1]], {}, "square"),
        (FOUR * 1e200, {}, "unit"),
        (FOUR, {"tolerance": math.nan}, "tolerance"),
        (FOUR, {"tolerance": 0}, "tolerance"),
    ],
)
def test_bad_input(distances, options, cause):
    with pytest.raises(InputError, match=cause):
        classical_scaling(distances, **options)
