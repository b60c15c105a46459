import math
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from graphs.runtime.errors import InputError
from numeric import spikes
from numeric.spikes import clustering
from numeric.spikes.clustering import Classifier
from tests.numeric.spikes import naive

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def gaps(points):
    return np.abs(np.subtract.outer(points, points))


def score(values, shuffled=(), bias=0):
    shuffled = np.reshape(shuffled, (-1, len(values)))
    return spikes.Score(np.array(values, float), shuffled, shuffled[:0], bias, 100, True)


def test_reference_clusterings():
    found = spikes.cluster(gaps([0, 2, 3, 5]), list("aabb"))
    assert found.assignments.tolist() == [[1, 0], [0.5, 0.5], [0.5, 0.5], [0, 1]]
    assert (found.percent_correct, round(found.information, 6)) == (75, 0.188722)
    for distances, z in ((gaps([0, 2, 3, 5]), -2), (1 - np.eye(4), 1), (np.zeros((4, 4)), 2)):
        assert_array_equal(spikes.cluster(distances, list("aabb"), z=z).confusion, np.ones((2, 2)))


@pytest.mark.parametrize("z", [-math.inf, -500, -8, -2, 1, 2, 8, 500, math.inf])
@given(st.lists(st.integers(0, 9), min_size=8, max_size=8))
def test_clustering_is_its_definition(z, points):
    distances, labels = gaps(points), list("abacbcca")
    expected = naive.confusion(distances.tolist(), labels, z)
    assert_allclose(spikes.cluster(distances, labels, z=z).confusion, expected)


@pytest.mark.parametrize("z", [-2, 1, 8])
def test_lanes_and_threads_give_the_plain_confusions(z, monkeypatch):
    random = np.random.default_rng(0)
    classifier = Classifier(random.integers(3, size=(37, 37)).astype(float), 9, z, 1e-5)
    codes = random.permuted(np.tile(np.arange(37) % 9, (120, 1)), axis=1)
    weights = random.poisson(1, codes.shape).astype(float)
    plain = classifier.confusions(codes), classifier.confusions(codes, weights)
    monkeypatch.setattr(clustering, "_PLAIN_PRODUCTS", 0)
    assert (plain[0] % 1).any()
    assert_allclose(classifier.confusions(codes), plain[0], atol=1e-12)
    assert_allclose(classifier.confusions(codes, weights, workers=2), plain[1], atol=1e-12)


def test_a_resampled_trial_is_not_its_own_neighbour():
    classifier = Classifier(gaps([0.0, 9, 4, 5]), 2, 1, 1e-5)
    found = classifier.confusions(np.array([[0, 0, 1, 1]]), np.array([[2.0, 0, 1, 1]]))
    assert found.tolist() == [[[0, 2], [0, 2]]]


@given(st.lists(st.integers(1, 9), min_size=6, max_size=6))
def test_information_identities(cells):
    table = np.reshape(cells, (2, 3))
    rows, columns, bits = table.sum(axis=1), table.sum(axis=0), spikes.mutual_information(table)
    assert spikes.entropy(rows) == pytest.approx(stats.entropy(rows, base=2))
    for other in (
        spikes.entropy(rows) + spikes.entropy(columns) - spikes.entropy(table),
        spikes.entropy(columns) - spikes.conditional_entropy(table),
        spikes.relative_entropy(table, np.outer(rows, columns)),
    ):
        assert bits == pytest.approx(other, abs=1e-12)


def test_extreme_confusion_matrices():
    swapped = np.roll(np.eye(4), 1, axis=0)
    assert (spikes.percent_correct(swapped), spikes.mutual_information(swapped)) == (0, 2)
    assert (
        spikes.mutual_information([[3, 0], [5, 0]])
        == spikes.mutual_information(np.ones((3, 3)))
        == 0
    )
    assert spikes.percent_correct([[1, 1], [0, 8]]) == 75
    assert spikes.relative_entropy([1, 1], [1, 0]) == math.inf


def expected_entropy(n, shares):
    counts = np.arange(1, n + 1)
    terms = -counts / n * np.log2(counts / n)
    return sum(stats.binom.pmf(counts, n, p) @ terms for p in np.ravel(shares))


def test_bias_against_the_exact_expectation():
    joint, n = np.array([[0.3, 0.1, 0], [0.1, 0.2, 0.3]]), 400
    margins = expected_entropy(n, joint.sum(axis=0)) + expected_entropy(n, joint.sum(axis=1))
    exact = margins - expected_entropy(n, joint) - spikes.mutual_information(joint)
    assert sum(spikes.information_bias(n, joint)) == pytest.approx(exact, abs=1e-6)
    shortfall = spikes.entropy(joint) - expected_entropy(n, joint)
    assert sum(spikes.entropy_bias(n, joint)) == pytest.approx(shortfall, abs=1e-6)
    assert spikes.information_bias(n, 2, 3, impossible=1)[0] == spikes.information_bias(n, joint)[0]
    assert_allclose(spikes.information_bias(5760, 72), [0.6313, 0.0973], atol=5e-5)


@given(st.integers(2, 80), st.floats(0.001, 0.1))
def test_trials_needed_is_the_least(classes, bias):
    size = spikes.trials_needed(classes, bias)
    fewer, enough = (sum(spikes.information_bias(classes * n, classes)) for n in (size - 1, size))
    assert enough <= bias < fewer


def test_cutoff_and_optimum():
    assert score([50, 46, 41, 20]).cutoff == 1
    assert score([50, 45, 41]).cutoff is None
    assert score([0.5, 0.46]).cutoff is None and score([0.5, 0.46], bias=0.2).cutoff == 0
    assert score([0.1, 0.05], bias=0.2).cutoff is None
    shuffled = [[20, 20, 20], [22, 22, 22], [24, 24, 24]]
    assert score([25, 27, 27], shuffled).optimum == 1
    assert score([25, 26, 26], shuffled).optimum is None
    assert score([25, 27]).optimum is score([25, 27]).p_value is None


def test_p_values_allow_for_the_best_parameter():
    shuffled = np.array([[9, 1], [1, 6], [1, 1]])
    assert score([6, 7], shuffled).p_values.tolist() == [3 / 4, 2 / 4]
    apart = [score([6], shuffled[:, 0]), score([7], shuffled[:, 1])]
    assert (apart[1].p_value, spikes.joint_p_value(apart)) == (1 / 4, 2 / 4)


def test_shuffles_approach_the_exact_permutation_test():
    series, labels = [gaps([0, 1, 5, 3, 6, 8]), gaps([4, 0, 1, 9, 2, 7])], "aaabbb"
    every = np.array(
        [
            [spikes.cluster(distances, order).percent_correct for distances in series]
            for order in set(permutations(labels))
        ]
    )
    found = spikes.decode(series, list(labels), shuffles=4000).percent_correct
    assert_allclose(found.chance, every.mean(axis=0), atol=1.5)
    assert found.p_value == pytest.approx(
        (every.max(axis=1) >= found.values.max() - 1e-9).mean(), abs=0.03
    )


def test_shuffled_entries_give_the_analytic_bias_and_no_p_value():
    # Many classes, since mirrored entries make the diagonal cells vary more than B1 assumes.
    points, labels = np.random.default_rng(0).random(400), np.arange(400) % 16
    found = spikes.decode(gaps(points), labels, shuffle="entries", shuffles=10)
    assert found.information.chance[0] == pytest.approx(sum(found.bias), rel=0.15)
    assert found.information.p_value is None


def test_bootstrap_intervals_cover_the_mean():
    random, labels = np.random.default_rng(0), np.arange(60) % 2
    runs = [gaps(random.normal(labels, 0.7)) for _ in range(60)]
    scores = [spikes.decode(d, labels, shuffles=0, resamples=60).percent_correct for d in runs]
    values, (low, high) = (
        np.array([s.values[0] for s in scores]),
        np.hstack([s.interval for s in scores]),
    )
    assert ((low <= values.mean()) & (values.mean() <= high)).mean() >= 0.88
    assert (high - low).mean() < 6 * values.std()


def test_doubtful_results_warn():
    with pytest.warns(UserWarning, match="fewer than the 9 cells"):
        spikes.decode(gaps(range(6)), list("aabbcc"))
    with pytest.warns(UserWarning, match="distance 0"):
        spikes.decode(gaps([0, 0, 1, 2]), list("aabb"), z=-2)
    with pytest.warns(UserWarning, match="under half the percent correct"):
        spikes.decode(gaps([0, 1, 0, 1]), list("aabb"))


def test_sweeps_run_coarse_to_fine_on_any_executor():
    trials = spikes.simulate_trials({"a": 3, "b": 12}, 0.5, 8, neurons=2)
    metric = spikes.Metric("van-rossum", tau=[0.01, 1, 0.1])
    with ThreadPoolExecutor(2) as pool:
        here, there = (spikes.sweep(trials, metric, seed=4, executor=e)[1] for e in (None, pool))
    direct = spikes.van_rossum_distances(trials.trains["2"], [1, 0.1, 0.01])
    assert (here.neurons, here.values) == (("2",), (1, 0.1, 0.01))
    for other in (there, spikes.decode(direct, trials.labels, seed=4)):
        assert_array_equal(here.confusion, other.confusion)
        assert_array_equal(here.information.shuffled, other.information.shuffled)


def test_redundancy_of_copies_and_of_neurons_that_need_each_other():
    def indices(first, second, labels):
        trials = spikes.Trials({"x": first, "y": second}, labels)
        metrics = spikes.Metric("spike", q=[0, 10]), spikes.Metric("multi", q=10, k=[0, 2])
        sweeps = [s for metric in metrics for s in spikes.sweep(trials, metric, shuffles=0)]
        return [each.information for each in spikes.redundancies(sweeps)]

    early, late = [[0.1]] * 20, [[0.6]] * 20
    assert indices(early + late, early + late, [0] * 20 + [1] * 20) == [1, 1]
    pooled, apart = indices(early * 2 + late * 2, (early + late) * 2, np.arange(80) // 20)
    assert apart == pytest.approx(-1 / (1 / spikes.information_bias(80, 4)[0] - 1))
    assert pooled > 0.4
    assert spikes.redundancy_index(0, 1, 1) is None


def test_controls_find_where_the_code_is():
    rates = {"up": spikes.SineRate(40, 1, 4), "down": spikes.SineRate(40, 1, 4, math.pi)}
    trials = spikes.simulate_trials(rates, 1, 20)
    found = spikes.run_controls(trials, spikes.Metric(q=32), lengths=[0.001], sizes=[5], draws=3)
    assert [each.kind for each in found] == ["data", "length", *["size"] * 3, *["poisson"] * 3]
    percents = np.array([each.sweep.percent_correct.values[0] for each in found])
    assert percents[[0, 2, 3, 4]].min() > 89 and percents[[1, 5, 6, 7]].max() < 70
    assert found[2].sweep.confusion.sum() == 10


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: spikes.cluster(gaps(range(4)), list("aabb"), z=0), "z must be"),
        (lambda: spikes.cluster(gaps(range(4)), list("aaab")), "'b' has only one trial"),
        (lambda: spikes.cluster(gaps(range(4)), list("aaaa")), "at least 2 classes"),
        (lambda: spikes.cluster(gaps(range(4)), [1, 1, 2, math.nan]), r"labels\[3\]"),
        (lambda: spikes.cluster(-gaps(range(4)), list("aabb")), "negative"),
        (lambda: spikes.decode(gaps(range(5)), list("aabb")), "5 trials, but 4 labels"),
        (lambda: spikes.decode([], list("aabb")), "distances"),
        (lambda: spikes.Metric("spike", tau=1), "takes no tau"),
        (lambda: spikes.sweep(spikes.Trials([[]] * 4, list("aabb")), "isi"), "needs the duration"),
        (lambda: spikes.sweep(spikes.Trials([[]] * 4)), "no labels"),
        (lambda: spikes.mutual_information([[0, 0]]), "positive sum"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
