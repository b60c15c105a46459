import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from graphs.runtime.errors import InputError, TooLargeError
from numeric import spikes
from numeric.spikes import edit, tiles
from tests.numeric.spikes import naive

pytestmark = pytest.mark.filterwarnings("ignore:a train has repeated")

A, B = [0.43], [0.31, 0.7]
EDGES = ("fix", "start", "end", "ignore")
on_grid = st.lists(st.integers(0, 20).map(lambda n: Fraction(n, 20)), max_size=6)
anywhere = st.lists(st.floats(0, 1), max_size=7)
costs = st.sampled_from([0, 0.5, 4, 15, 200, math.inf])


def doubles(trains):
    return [list(map(float, train)) for train in trains]


def random_trains(count, most, seed=0):
    random = np.random.default_rng(seed)
    return [np.sort(random.random(random.integers(most + 1))) for _ in range(count)]


@pytest.fixture(params=["plain", "lanes"])
def engine(request, monkeypatch):
    monkeypatch.setattr(edit, "_PLAIN_CELLS", 10**9 if request.param == "plain" else -1)


@pytest.mark.parametrize(
    ("a", "b", "q", "expected"),
    [
        *((A, B, q, d) for q, d in ((1, 1.12), (0, 1), (10, 2.2), (16, 2.92), (math.inf, 3))),
        ([0.5, 0.1, 0.3], [0.1, 0.3, 0.5], 10, 0),
        ([0.1, 0.3, 0.5], [0.1, 0.3, 0.5], math.inf, 0),
        ([0.1, 0.2, 0.3], [0.3], 10, 2),
        ([0.1, 0.1], [0.1], math.inf, 1),
        ([0.1, 0.3, 0.5], [], 10, 3),
        ([], [], 10, 0),
        ([1e9, 1e9 + 1], [1e9 + 0.125, 1e9 + 1], 3, 0.375),
        ([0.25, 0.5], [0.5, 0.75], 1e-15, 5e-16),
        ([-1e308], [1e308], 1e299, 2),
    ],
)
def test_spike_time_values(engine, a, b, q, expected):
    assert_allclose(spikes.spike_time_distances([a, b], q), [[0, expected], [expected, 0]], 1e-12)


def test_interval_values(engine):
    found = [spikes.interval_distances([A, B], 1, 1, edges=edges)[0, 1] for edges in EDGES]
    assert_allclose(found, [1.3, 1.04, 1.18, 1])
    shifted = [[0.1, 0.3], [0.2, 0.4]]
    assert spikes.interval_distances(shifted, math.inf, edges="ignore")[0, 1] == 0


def test_no_bound_of_spike_time_by_interval_distance():
    n, q = 50, 0.5
    pair = [np.arange(n + 1.0), np.r_[0, np.arange(1, n + 1) + 1 / n]]
    assert spikes.spike_time_distances(pair, q)[0, 1] == pytest.approx(q)
    assert spikes.interval_distances(pair, q, n + 1)[0, 1] == pytest.approx(2 * q / n)


@given(st.lists(anywhere | on_grid, min_size=1, max_size=4).map(doubles), costs)
def test_spike_time_is_the_recurrence(engine, trains, q):
    expected = naive.matrix(partial(naive.edit, q=q), list(map(sorted, trains)))
    assert_allclose(spikes.spike_time_distances(trains, q), expected, 1e-12, 1e-300)


@given(st.lists(on_grid, min_size=2, max_size=3), costs, st.sampled_from(EDGES))
def test_interval_is_the_recurrence(engine, trains, q, edges):
    gaps = [naive.intervals(train, edges, 1) for train in trains]
    expected = naive.matrix(partial(naive.edit, q=q), gaps).astype(float)
    assert_allclose(
        spikes.interval_distances(doubles(trains), q, 1, edges=edges), expected, 0, 1e-9
    )


@given(st.lists(on_grid, min_size=2, max_size=3), st.fractions(0, 30, max_denominator=7))
def test_fractions_give_exact_distances(trains, q):
    twin = partial(naive.edit, q=q)
    expected = naive.matrix(twin, list(map(sorted, trains)))
    assert_array_equal(spikes.spike_time_distances(trains, q), expected)
    assert_array_equal(spikes.spike_time_distances(trains[:1], q, others=trains), expected[:1])
    expected = naive.matrix(twin, [naive.intervals(train, "fix", 1) for train in trains])
    assert_array_equal(spikes.interval_distances(trains, q, 1), expected)


def test_integers_alone_give_doubles():
    assert spikes.spike_time_distances([[1], np.array([2])], 1).dtype == float


@pytest.mark.parametrize("q", [2, 40, 600])
def test_band_on_trains_of_unlike_length_and_place(q):
    trains = [t * (1 + i % 3) / 3 + i % 2 * 0.4 for i, t in enumerate(random_trains(36, 24))]
    lists = [train.tolist() for train in trains]
    expected = naive.matrix(partial(naive.edit, q=q), lists[:6], lists)
    assert_allclose(spikes.spike_time_distances(trains, q)[:6], expected, 1e-12)


def test_long_trains_cost_only_their_band():
    train = np.arange(200_000.0)
    assert spikes.spike_time_distances([train, train + 0.125], 4)[0, 1] == 100_000
    with pytest.raises(TooLargeError, match="200,000 spikes"):
        spikes.spike_time_distances([train, train], 1e-6)


def as_neurons(trains):
    return None if trains is None else [{0: t[::2], 1: t[1::2]} for t in trains]


METRICS = {
    "spike": partial(spikes.spike_time_distances, q=12),
    "count": partial(spikes.spike_time_distances, q=0),
    "interval": partial(spikes.interval_distances, q=12, duration=1),
    "euclid": partial(spikes.euclidean_distances, tau=0.2, duration=1),
    "van-rossum": partial(spikes.van_rossum_distances, tau=0.1),
    "isi": partial(spikes.isi_distances, duration=1),
    "spike-profile": partial(spikes.spike_profile_distances, duration=1),
    "multi": lambda trains, others=None, **options: spikes.multi_neuron_distances(
        as_neurons(trains), 12, 0.7, others=as_neurons(others), **options
    ),
}


@pytest.mark.parametrize("name", [name for name in METRICS if name != "spike-profile"])
@given(st.lists(anywhere | on_grid, min_size=3, max_size=5).map(doubles))
def test_metric_axioms(name, trains):
    d = METRICS[name]([*trains, trains[0]])
    assert (d >= 0).all() and not d.diagonal().any() and d[0, -1] == 0
    assert_array_equal(d, d.T)
    assert (d[:, None, :] <= d[:, :, None] + d[None] + 1e-9).all()


@given(st.lists(anywhere, min_size=2, max_size=4))
def test_bounds_between_distances(trains):
    count, coarse, fine = spikes.spike_time_distances(trains, [0, 3, 12])
    assert (coarse <= fine + 1e-12).all() and (fine <= 4 * coarse + 1e-12).all()
    at_zero, interval = spikes.interval_distances(trains, [0, 12], 1)
    assert (interval <= 3 * fine + 1e-12).all()
    assert_array_equal(at_zero, count)


@pytest.mark.parametrize("name", METRICS)
def test_tiling_threads_and_rectangles_change_nothing(name, monkeypatch):
    distances, trains, reports = METRICS[name], random_trains(75, 12), []
    whole = distances(trains, workers=1)
    monkeypatch.setattr(tiles, "_TILE_NANOSECONDS", 3000)
    monkeypatch.setattr(tiles, "_THREADED_NANOSECONDS", 0)
    assert_array_equal(distances(trains, workers=3, progress=lambda _, x: reports.append(x)), whole)
    assert reports == sorted(reports) and reports[-1] == pytest.approx(1)
    for cut in (0, 1, 40, 70, 75):
        assert_allclose(distances(trains[:cut], others=trains[cut:]), whole[:cut, cut:], 1e-11)
    assert distances([]).shape == (0, 0)
    assert distances(trains[:1]).tolist() == [[0]]


@given(anywhere.map(sorted), anywhere.map(sorted), costs)
def test_alignment_costs_the_distance(a, b, q):
    found = spikes.optimal_alignment(a, b, q)
    moves = sum(naive.move(q, a[i], b[j]) for i, j in found.moved)
    assert found.distance == pytest.approx(naive.edit(a, b, q))
    assert moves + len(found.deleted) + len(found.inserted) == pytest.approx(found.distance)
    assert sorted(found.deleted + [i for i, _ in found.moved]) == list(range(len(a)))
    assert sorted(found.inserted + [j for _, j in found.moved]) == list(range(len(b)))


def test_euclidean_values():
    euclid = partial(spikes.euclidean_distances, [A, B], duration=1)
    assert_allclose(euclid([1, 0.2], step=0.1)[:, 0, 1], [1, 10 / 3])
    assert euclid(0.01, step=0.01)[0, 1] == pytest.approx(10 * math.sqrt(3))
    assert euclid(0.01, step=0.01, counts=True)[0, 1] == pytest.approx(math.sqrt(3))


@given(st.lists(on_grid, min_size=2, max_size=3), st.integers(1, 6), st.integers(0, 24))
def test_euclidean_is_the_sum_over_windows(trains, fine, more):
    step, tau = Fraction(fine, 30), Fraction(fine + more, 30)
    expected = naive.matrix(lambda a, b: naive.euclid(a, b, tau, 1, step), trains)
    found = spikes.euclidean_distances(doubles(trains), float(tau), 1, step=float(step))
    assert_allclose(found, expected.astype(float), 1e-12)


@pytest.mark.parametrize("tau", [1e-5, 0.01, 0.3, 1e4, math.inf])
def test_van_rossum_is_the_double_sum(tau):
    trains = [train.round(2) for train in random_trains(40, 9)]
    expected = naive.matrix(partial(naive.van_rossum, tau=tau), trains)
    assert_allclose(spikes.van_rossum_distances(trains, tau), expected, 1e-8, 1e-12)


def test_van_rossum_of_a_few_trains_against_very_many():
    many = [train.round(1) for train in random_trains(1100, 3)]
    expected = naive.matrix(partial(naive.van_rossum, tau=0.2), many[:2], many)
    assert_allclose(spikes.van_rossum_distances(many[:2], 0.2, others=many), expected, 1e-8, 1e-12)


def test_van_rossum_keeps_its_digits_near_zero():
    train = [0.1782, 0.2286, 0.2804, 0.4972, 0.5504]
    found = spikes.van_rossum_distances(
        [train] * 2, 0.1, others=[train, [*train[:4], 0.5504 + 2**-43]]
    )
    assert_allclose(found[0], [0, math.sqrt(2 * 2**-43 / 0.1)], 1e-9)


def test_profiles_agree_with_pyspike():
    """Values from PySpike 0.8.1."""
    trains, upper = [[0.1, 0.35, 0.4, 1.7], [0, 0.5, 2], [1.2], []], np.triu_indices(4, 1)
    isi = [0.2407692308, 0.3471153846, 0.4575, 0.4025, 0.375, 0.48]
    timing = [0.1837022551, 0.3769300704, 0.1793207896, 0.4323711237, 0.1012244898, 0.3507653061]
    assert_allclose(spikes.isi_distances(trains, 2)[upper], isi, 1e-9)
    assert_allclose(spikes.spike_profile_distances(trains, 2)[upper], timing, 1e-9)


def test_agreement_with_elephant_on_neo_trains():
    elephant = pytest.importorskip("elephant.spike_train_dissimilarity")
    from neo import SpikeTrain
    from quantities import Hz, kHz, ms, mV

    trains = [SpikeTrain(1000 * t, 1000, "ms") for t in random_trains(8, 15)]
    for q in (1 * Hz, 0.03 * kHz):
        expected = elephant.victor_purpura_distance(trains, q)
        assert_allclose(spikes.spike_time_distances(trains, q), expected, 1e-9)
    expected = elephant.van_rossum_distance(trains, 50 * ms)
    assert_allclose(spikes.van_rossum_distances(trains, 50 * ms), expected, 1e-9)
    in_ms = [[430] * ms, [310 * ms, 700 * ms]]
    assert spikes.spike_time_distances(in_ms, 1)[0, 1] == pytest.approx(1.12)
    with pytest.raises(InputError, match=r"trains\[0\] is in mV"):
        spikes.spike_time_distances([[1] * mV], 1)


def test_repeated_times_warn_and_input_is_left_alone():
    given_train = np.array([0.3, 0.1, 0.1])
    with pytest.warns(UserWarning, match="repeated"):
        assert spikes.spike_time_distances([given_train, [0.1, 0.3]], 10)[0, 1] == 1
    assert given_train.tolist() == [0.3, 0.1, 0.1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: METRICS["spike"]([A, np.array([0.1, np.nan])]), r"trains\[1\]\[1\]"),
        (lambda: METRICS["spike"]([A], others=[[math.inf]]), r"others\[0\]\[0\]"),
        (lambda: METRICS["spike"]([0.1, 0.2]), "each train is a sequence"),
        (lambda: METRICS["spike"](None), "must be a sequence"),
        (lambda: METRICS["spike"]([["x"]]), "real numbers"),
        (lambda: METRICS["spike"](np.eye(2, dtype=bool)), "raster_trains"),
        (lambda: METRICS["spike"]([A], workers=0), "workers"),
        (lambda: METRICS["interval"]([A, [1.5]]), r"trains\[1\] has a spike at 1.5"),
        (lambda: spikes.spike_time_distances([A], [1, -1]), "q must be"),
        (lambda: spikes.spike_time_distances([A], math.nan), "q must be"),
        (lambda: spikes.interval_distances([A], 1), "need the duration"),
        (lambda: spikes.interval_distances([[-1]], 1, edges="start"), "before the window"),
        (lambda: spikes.euclidean_distances([A], 2, 1), "tau must lie between"),
        (lambda: spikes.van_rossum_distances([A], 0), "positive"),
        (lambda: spikes.raster_trains([[0, 2]], 0.001), r"raster\[0, 1\]"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_result_beyond_memory_is_refused():
    with pytest.raises(TooLargeError, match="distances would take"):
        spikes.spike_time_distances(np.zeros((30_000, 1)), np.arange(2000))
