import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from deltasum.published.hodgkin_huxley import results
from graphs.runtime.errors import InputError
from numeric import hodgkin_huxley as hh
from tests.numeric.hodgkin_huxley import naive

REGULAR, IRREGULAR, DIRICHLET = map(hh.preset, ("regular", "irregular", "dirichlet"))


def firing(model, periods, steps=1000, burn_in=10, **options):
    trace = hh.simulate(model, periods, steps_per_period=steps, keep_every=None, **options)
    return hh.firing_statistics(trace.spike_times_ms, model.period_ms, periods, burn_in=burn_in)


def test_published_results():
    found = list(results())
    assert len(found) > 10 and [result for result in found if not result.agrees] == []


@pytest.mark.parametrize(
    ("model", "amplitudes", "rates", "tolerances"),
    [
        (REGULAR, [25, 14, 12, 9], [0.3333, 0.24, 0.07, 0], [0.001, 0.008, 0.016, 3e-4]),
        (DIRICHLET, [0.1, 2, 4, 5, 6, 7, 10], [0.035, 0.483, 0.504, 0.603, 0.799, 0.999, 1], 0.008),
    ],
)
def test_rates_with_noise(model, amplitudes, rates, tolerances):
    found = hh.rate_map(model, 10_010, amplitudes=amplitudes).rates.ravel()
    assert (abs(found - rates) <= tolerances).all(), found


def test_irregular_intervals():
    found = firing(IRREGULAR, 10_010)
    shares = [found.intervals[periods] / (found.spikes - 1) for periods in (3, 4, 6)]
    assert shares == approx([0.55, 0.23, 0.14], abs=0.04)
    assert (found.output_period_ms, found.locking) == (15, None)
    assert found.phase_counts.sum() == found.spikes and 0.8 < found.vector_strength < 1


@pytest.mark.parametrize(
    ("name", "ratios"),
    [
        ("regular", {12: None, 13: None, 16: (1, 3), 25: (1, 3), 30: (2, 5), 60: (1, 2)}),
        ("dirichlet", {1: None, 2: (1, 2), 5: (1, 2), 5.5: (2, 3), 6: (4, 5), 6.5: (1, 1)}),
    ],
)
def test_the_companion_locks(name, ratios):
    for amplitude, ratio in ratios.items():
        found = firing(hh.preset(name, amplitude=amplitude).companion(), 700, 2500, 100)
        assert found.locking == ratio
        assert found.rate.value == approx(ratio[0] / ratio[1] if ratio else 0)


def test_rush_larsen_is_stable_at_long_steps_but_not_accurate():
    assert firing(REGULAR, 310, 25, scheme="rush-larsen").locking == (1, 3)
    assert firing(DIRICHLET.companion(), 310, 100, scheme="rush-larsen").locking != (4, 5)


def test_locking_needs_the_whole_run_and_survives_the_end_of_a_period():
    times = np.arange(20, 1000, 20.0)
    jittered = times + 0.3 * np.sin(np.arange(len(times)))
    assert hh.firing_statistics(jittered, 10, 100).locking == (1, 2)
    for spoilt in (times[:25], np.delete(times, 30), times * 1.0037, []):
        assert hh.firing_statistics(spoilt, 10, 100).locking is None


@pytest.mark.parametrize(("steps", "expected"), [(1000, 11.928), (2500, 11.934), (25_000, 11.937)])
def test_threshold(steps, expected):
    found = hh.spike_threshold(
        REGULAR.companion(), 30 if steps > 2500 else 100, steps_per_period=steps
    )
    assert found.spiking == approx(expected, abs=1e-3) and 0 < found.spiking - found.silent <= 1e-3


def test_a_threshold_with_noise_is_that_of_its_path():
    found = hh.spike_threshold(REGULAR, 20, seed=3, burn_in=5)
    for amplitude, spikes in ((found.silent, False), (found.spiking, True)):
        times = hh.simulate(hh.preset("regular", amplitude=amplitude), 20, seed=3).spike_times_ms
        assert (times > 25).any() == spikes
    with pytest.raises(InputError, match="even at amplitude 0"):
        hh.spike_threshold(DIRICHLET, 500)


def test_each_point_of_a_map_is_its_own_model():
    grid = {"amplitudes": [10, 20, 30], "periods_ms": [4, 9], "gammas": [0, 1, 2]}
    found = hh.rate_map(REGULAR, 50, **grid)
    for path, (i, j, k) in enumerate(np.ndindex(3, 2, 3)):
        changes = {"amplitude": 10 * i + 10, "period_ms": 5 * j + 4, "gamma": k}
        rate = firing(hh.preset("regular", **changes), 50, path=path).rate
        assert (found.rates[i, j, k], found.errors[i, j, k]) == (rate.value, rate.error)


def test_averages_equal_those_of_the_stored_path():
    states = hh.simulate(IRREGULAR, 150, steps_per_period=1000).states[10_000:-1]
    for phase, rows in ((None, states), (0, states[::1000]), (6, states[200::1000])):
        found = hh.ergodic_average(IRREGULAR, 150, phase_ms=phase)
        assert found.value == approx(rows.mean(axis=0))
        assert found.error == approx(rows.reshape(20, -1, 5).mean(axis=1).std(0, ddof=1) / 20**0.5)


def test_error_bars_match_the_scatter_and_xi_has_the_corrected_variance():
    def squared_deviation(phase, states):
        return (states[:, 4] - DIRICHLET.mean_input(phase)) ** 2

    options = {"phase_ms": 5, "scheme": "strang", "steps_per_period": 20}
    runs = [
        hh.ergodic_average(DIRICHLET, 410, squared_deviation, seed=s, **options) for s in range(60)
    ]
    values = np.array([run.value for run in runs])
    assert values.mean() == approx(3**2 / 2, rel=0.03)
    assert np.mean([run.error for run in runs]) == approx(values.std(), rel=0.25)


def test_averages_forget_the_start():
    first = hh.ergodic_average(DIRICHLET, 1000)
    second = hh.ergodic_average(DIRICHLET, 1000, start=(80, 0.9, 0.9, 0.1, -20), seed=1)
    assert (abs(first.value - second.value) < 4 * np.hypot(first.error, second.error)).all()


def test_lyapunov_exponents():
    membrane = hh.Membrane()
    rest = np.array(membrane.rest_state())

    def slope(x):
        opening, closing = hh.gate_rates(x[0])
        return np.array([-membrane.current(*x), *(opening - (opening + closing) * x[1:])])

    jacobian = [(slope(rest + h) - slope(rest - h)) / 2e-6 for h in 1e-6 * np.eye(4)]
    resting = hh.lyapunov_exponent(hh.preset("regular", amplitude=0).companion(), 100, burn_in=40)
    assert resting.value == approx(np.linalg.eigvals(jacobian).real.max(), rel=0.01)
    chaotic = hh.lyapunov_exponent(IRREGULAR.companion(), 600)
    assert chaotic.value > 3 * chaotic.error


def test_the_values_of_kde2d():
    points, ranges = [(0, 0.30), (2, 0.32), (5, 0.35)], [(0, 4), (0.3, 0.34)]
    for width in ({"kde2d_width": (10, 0.07)}, {"sigma": (2.5, 0.0175)}):
        values = hh.kernel_density(points, ranges=ranges, grid=3, method="exact", **width).values
        expected = [1.673653735, 1.806677978, 1.433773616, 0.686631614]
        assert [*values.diagonal(), values[0, 2]] == approx(expected, abs=1e-9)


@given(
    st.lists(st.tuples(st.floats(-1, 2), st.floats(-1, 2)), min_size=1, max_size=5),
    st.tuples(st.floats(1e-3, 3), st.floats(0.02, 3)),
)
def test_binning_is_close_even_for_single_points_within_or_beyond_the_grid(points, sigma):
    options = {"sigma": sigma, "ranges": [(0, 1), (0, 1)], "grid": 41}
    exact = hh.kernel_density(points, method="exact", **options)
    binned = hh.kernel_density(points, **options).values
    highest = max(naive.density(points, sigma, *point) for point in points)
    assert abs(binned - exact.values).max() <= 0.002 * highest and binned.min() >= 0
    assert exact.values[7, 30] == approx(naive.density(points, sigma, exact.x[7], exact.y[30]))


def test_bandwidth_rules():
    assert hh.optimal_bandwidth(1000, (2, 2, 2)) == approx([1000 ** (-1 / 7)] * 3)
    assert hh.optimal_bandwidth(1000, (1, 2), (3, 5)) == approx(
        (3 * 1000 ** (-2 / 7), 5 * 1000 ** (-1 / 7))
    )


def test_phase_densities_use_the_states_at_their_phases():
    states = hh.simulate(IRREGULAR, 140, steps_per_period=1000).states[10_000:, [2, 3]]
    found = hh.phase_densities(IRREGULAR, 140, plane=("m", "h"), phases=4, grid=30)
    options = {"kde2d_width": (0.08, 0.06), "ranges": [(-0.1, 1.1), (0, 0.8)], "grid": 30}
    for j, density in enumerate(found):
        expected = hh.kernel_density(states[250 * j :: 1000][:130], **options)
        assert density.points == 130 and np.allclose(density.values, expected.values)


def test_the_pooled_density_is_the_mean_over_phases():
    options = {"ranges": {"n": (0, 1)}, "grid": 60}
    pooled = hh.pooled_densities(DIRICHLET, 60, planes=[("V", "n")], **options)["V", "n"].values
    phases = hh.phase_densities(DIRICHLET, 60, phases=200, **options)[:-1]
    assert abs(np.mean([d.values for d in phases], axis=0) - pooled).max() < 0.01 * pooled.max()


def test_published_heights_of_densities():
    regular = hh.phase_densities(REGULAR)
    assert [density.values.max() for density in regular] == approx([1.21] * 26, abs=0.02)
    first = regular[0]
    for v, n in ((-10.49, 0.710), (-8.61, 0.393), (-8.21, 0.314)):
        near = first.values[np.ix_(abs(first.x - v) < 10, abs(first.y - n) < 0.04)]
        assert near.sum() * 150 / 499**2 == approx(1 / 3, abs=0.01)
    kernel = hh.phase_densities(DIRICHLET, 500)
    assert kernel[0].values.max() == approx(2.13, abs=0.2)
    assert kernel[4].values.max() == approx(0.40, abs=0.07)
    for model, heights, share in (
        (REGULAR, [0.367, 0.987, 0.374, 50.7, 126, 57.5], 0.03),
        (DIRICHLET, [0.26, 1.28, 0.23, 45, 70, 40.5], 0.1),
    ):
        pooled = hh.pooled_densities(model).values()
        assert [density.values.max() for density in pooled] == approx(heights, rel=share)
        assert {density.points for density in pooled} == {100_001}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hh.kernel_density([(0, 0)]), "either sigma or kde2d_width"),
        (lambda: hh.kernel_density([(0, 0)], sigma=0), "positive"),
        (lambda: hh.kernel_density([(0, np.nan)], sigma=1), r"points\[0, 1\]"),
        (lambda: hh.phase_densities(REGULAR, steps_per_period=1001), "multiple"),
        (lambda: hh.phase_densities(REGULAR, plane=("V", "xi")), "xi has no usual"),
        (lambda: hh.pooled_densities(REGULAR, sigma={"V": 1}, kde2d_width={"V": 4}), "both"),
        (lambda: hh.ergodic_average(REGULAR, 11), "burn-in"),
        (lambda: hh.ergodic_average(REGULAR, 20, lambda s, x: 1.0), "for each state"),
        (lambda: hh.firing_statistics([2, 1], 1, 20), "rising"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(InputError, match=words):
        call()
