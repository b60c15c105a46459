import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from graphs.runtime.errors import InputError, TooLargeError
from numeric import spikes


def lists(trials, neuron="1"):
    return [train.tolist() for train in trials.trains[neuron]]


def test_a_window_holds_its_start_and_not_its_end():
    times = [0.652, 0.153, 0.653, 0.152, 0.3]
    trials = spikes.cut_trials({"n": times}, [0.1, 0.6, 9], list("aba"), 0.5, latency=0.053)
    assert lists(trials, "n") == [[0, 0.147, 0.499], [0], []]
    assert lists(trials.truncated(0.147), "n") == [[0, 0.147], [0], []]


def test_relabelling_and_balancing():
    trials = spikes.Trials([[i] for i in range(7)], [1, -1, 1, 2, 2, 1, 1], repeats=list("xxxxyyy"))
    changes = trials.transitions()
    assert changes.labels == ("1 → -1", "-1 → 1", "1 → 2", "2 → 1", "1 → 1")
    assert lists(changes) == [[1], [2], [3], [5], [6]]
    assert trials.first(1).names == (1, 2, 4, 5, 6)
    speeds = trials.merged(abs)
    assert speeds.labels == trials.merged({-1: 1}).labels == (1, 1, 1, 2, 2, 1, 1)
    assert sorted(speeds.subsampled(2, seed=3).labels) == [1, 1, 2, 2]


def test_tuning():
    trains = [[0.1], [0.1, 0.3], [0.1, 0.3, 0.9], [], []]
    (found,) = spikes.tuning_curves(spikes.Trials(trains, list("aaabb"), 1), bins=10)
    assert (found.mean_count.tolist(), found.count_sd.tolist()) == ([2, 0], [1, 0])
    assert found.counts.counts.tolist() == [[0, 1, 1, 1], [2, 0, 0, 0]]
    assert found.times.counts[0].tolist() == [0, 3, 0, 2, 0, 0, 0, 0, 0, 1]
    assert found.intervals.counts.sum(axis=1).tolist() == [3, 0]
    assert_allclose(found.stability, [[-1, 0, 1], [0, 0, np.nan]])


@pytest.mark.parametrize("order", [1, 4, 64])
def test_intervals_are_gamma(order):
    (train,) = spikes.poisson_trains(10, 300, 1, order=order)
    assert stats.kstest(np.diff(train), stats.gamma(order, scale=0.1 / order).cdf).pvalue > 0.01


def test_a_random_start_makes_the_process_stationary():
    def first_times(start):
        return [t[0] for t in spikes.poisson_trains(10, 1, 500, order=64, start=start)]

    assert np.mean(first_times(None)) == pytest.approx(0.05, abs=0.005)
    assert np.mean(first_times(64)) == pytest.approx(0.1, abs=0.003)


@pytest.mark.parametrize("rate", [spikes.SineRate(20, 0.5, 4, 1), spikes.RetinaRate(-1.875)])
def test_thinning_follows_the_rate(rate):
    edges, count = np.linspace(0, 0.5, 11), 2000
    means = [rate.integral(start, start + 0.05) for start in edges[:-1]]
    assert_allclose(means, [integrate.quad(rate, s, s + 0.05)[0] for s in edges[:-1]], 1e-8)
    found = np.histogram(np.concatenate(spikes.poisson_trains(rate, 0.5, count)), edges)[0]
    expected = count * np.array(means)
    assert stats.chi2.sf(((found - expected) ** 2 / expected).sum(), 10) > 0.01


def test_seeds():
    first, again, other = (spikes.simulate_trials({"a": 9}, 1, 3, seed=s) for s in (1, 1, 2))
    assert lists(first) == lists(again) != lists(other)


def test_rate_matching_keeps_means_and_drops_regularity():
    trials = spikes.simulate_trials({"a": 4, "b": 16}, 1, 400, order=64)
    counts = spikes.rate_matched(trials).counts.reshape(2, -1)
    assert_allclose(counts.mean(axis=1), [4, 16], rtol=0.07)
    assert_allclose(counts.var(axis=1), [4, 16], rtol=0.25)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: spikes.Trials({"a": [[]], "b": []}), "equally many"),
        (lambda: spikes.Trials([[]], ["a"]).select(["2"]), "no neuron '2'"),
        (lambda: spikes.Trials([[]], ["a"]).merged({"b": "c"}), "label 'b'"),
        (lambda: spikes.Trials([[]], ["a"]).subsampled(2), "has 1 trials"),
        (lambda: spikes.Trials([[]], ["a"], 1).truncated(2), "cannot be cut"),
        (lambda: spikes.cut_trials([1], [math.nan], ["a"], 1), r"onsets\[0\]"),
        (lambda: spikes.poisson_trains(-1, 1, 1), "rate"),
        (lambda: spikes.poisson_trains(np.exp, 1, 1), "peak"),
        (lambda: spikes.poisson_trains(np.exp, 9, 1, peak=2), "between 0 and its peak"),
        (lambda: spikes.poisson_trains(1, 1, 1, order=2, start=3), "start"),
        (lambda: spikes.SineRate(1, depth=2), "depth"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_absurd_simulations_are_refused():
    with pytest.raises(TooLargeError):
        spikes.poisson_trains(1e12, 1, 1)
