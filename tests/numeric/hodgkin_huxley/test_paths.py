import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from graphs.runtime.errors import InputError, TooLargeError
from numeric import hodgkin_huxley as hh
from tests.numeric.hodgkin_huxley import naive

REGULAR, IRREGULAR, DIRICHLET = map(hh.preset, ("regular", "irregular", "dirichlet"))
STRONG = hh.preset("dirichlet", amplitude=200)
SCHEMES = ("euler", "rush-larsen", "strang")


def thesis_run(model, periods, **options):
    return hh.simulate(model, periods, seed=1202, noise="r", **options)


@pytest.mark.parametrize(
    ("model", "periods", "onsets", "final"),
    [
        (
            REGULAR,
            30,
            "2.384 17.02 32.028 46.91 62.012 77.022 92.022 107.032 122.034 137.1",
            (-8.5690033, 0.31456819, 0.01573896, 0.60596917, -11.0020937),
        ),
        (
            IRREGULAR,
            30,
            "7.878 23.4 38.512 58.202 91.982 107.878 123.254 143.776",
            (-9.1403273, 0.46863346, 0.01625764, 0.40721444, -6.1559272),
        ),
        (
            DIRICHLET,
            20,
            "1.288 20.3 30.832 41.084 51.304 61.324 80.296 90.772 101.196 111.064 121.196 "
            "140.464 151.216 161.176 180.484 190.548",
            (8.8832273, 0.37364762, 0.07887749, 0.51933417, 19.5965626),
        ),
    ],
)
def test_the_thesis_traces(model, periods, onsets, final):
    trace = thesis_run(model, periods)
    assert trace.spike_times_ms == approx([float(time) for time in onsets.split()], abs=1e-9)
    assert trace.final_state == approx(final, abs=1e-6)
    assert (trace.states[-1] == trace.final_state).all()


def test_the_other_thesis_runs():
    single = thesis_run(hh.preset("regular", period_ms=10, amplitude=12, tau=0.5), 3)
    assert (*single.spike_times_ms, single["V"].max()) == approx((12.56, 111.852), abs=1e-3)
    for amplitude, expected in ((4, (10, 10.976, 190.192)), (7, (20, 1.112, 190.44))):
        times = thesis_run(hh.preset("dirichlet", amplitude=amplitude), 20).spike_times_ms
        assert (len(times), times[0], times[-1]) == approx(expected)
    assert len(thesis_run(REGULAR, 300, keep_every=None).spike_times_ms) == 100


def test_steps_counted_in_output_periods_give_the_path_of_figure_2_6():
    times = thesis_run(IRREGULAR, 30, steps_per_period=2500 / 3).spike_times_ms
    assert times == approx(
        [7.962, 24.102, 43.164, 58.362, 73.464, 88.602, 108.624, 127.836, 144.534]
    )


def test_the_companion_with_a_sine():
    trace = hh.simulate(REGULAR.companion(), 30)
    assert trace.spike_times_ms[:3] == approx([1.75, 17.032, 32.024])
    assert np.diff(trace.spike_times_ms[3:]) == approx(15, abs=0.0021)
    cycle = trace["V"][trace.time_ms > 120]
    assert (cycle.min(), cycle.max()) == approx((-15.626, 110.626), abs=1e-3)


def test_the_companion_misses_every_fifth_spike():
    trace = hh.simulate(DIRICHLET.companion(), 100)
    assert trace.spike_times_ms[-4:] % 50 == approx([10.296, 20.904, 31.172, 41.596], abs=0.0041)
    peaks = trace["V"][-12501:-1].reshape(5, -1).max(axis=1)
    assert peaks == approx([21.67, 112.22, 105.26, 103.12, 101.23], abs=0.02)


def test_no_noise_is_the_companion_only_from_the_periodic_mean():
    quiet, start = hh.preset("regular", gamma=0), (0, 0.35, 0.01, 0.7, REGULAR.mean_input(0))
    companion = hh.simulate(quiet.companion(), 5, scheme="strang").states
    assert abs(hh.simulate(quiet, 5, scheme="strang", start=start).states - companion).max() < 1e-7
    assert abs(hh.simulate(quiet, 5, scheme="strang").states - companion).max() > 10


gates = st.floats(0, 1)
voltages = st.floats(-30, 120) | st.sampled_from([10.0, 25.0, 9.0, 11.0, 26.0, 10 + 1e-9])


@given(voltages, gates, gates, gates, st.floats(0, 30), st.floats(0, 3), st.integers(0, 99))
def test_euler_equals_the_printed_scheme(v, n, m, h, amplitude, gamma, seed):
    membrane = hh.Membrane(30, 100, 0.4, -10, 110, 9)
    signal = hh.Signal(0.5, (1, -0.3), (0.2,))
    model = hh.Model(
        signal=signal, amplitude=amplitude, period_ms=0.2, gamma=gamma, membrane=membrane
    )
    start, normals = (v, n, m, h, 1.5), hh.standard_normals(150, seed=seed)
    states = hh.simulate(model, 3, steps_per_period=50, start=start, seed=seed).states
    assert np.allclose(states, naive.euler_maruyama(model, 0.004, normals, start), 1e-10, 1e-10)


@given(st.floats(-300, 300) | voltages, gates, gates, gates, st.floats(1e-3, 2), st.floats(-50, 50))
def test_rush_larsen_equals_its_formula(v, n, m, h, step, current):
    trace = hh.simulate_current(
        current, step, step_ms=step, scheme="rush-larsen", start=(v, n, m, h)
    )
    expected = naive.rush_larsen_step(hh.Membrane(), (v, n, m, h), current * step, step)
    assert trace.final_state[:4] == approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(("scheme", "order"), [("euler", 1), ("rush-larsen", 1), ("strang", 2)])
def test_each_scheme_converges_to_the_adaptive_solution_at_its_order(scheme, order):
    exact = hh.solve_companion(REGULAR, 1, samples_per_period=50, tolerance=1e-11)
    errors = []
    for steps in (1000, 2000):
        options = {"scheme": scheme, "steps_per_period": steps, "keep_every": steps // 50}
        trace = hh.simulate(REGULAR.companion(), 1, **options)
        errors.append(abs(trace.states - exact.states).max())
    assert math.log2(errors[0] / errors[1]) == approx(order, abs=0.1)
    assert trace.spike_times_ms == approx(exact.spike_times_ms, abs=0.02)


def test_any_current():
    driven = hh.simulate_current(REGULAR.mean_current, 35)
    assert np.allclose(driven["V"], hh.simulate(REGULAR.companion(), 7)["V"], atol=1e-7)
    rest = hh.Membrane().rest_state()
    assert hh.simulate_current(0, 20, start=rest).final_state[:4] == approx(rest, abs=1e-10)


def test_step_halving_follows_one_brownian_path():
    coarse, fine = (hh.step_error(REGULAR, 7, steps_per_period=steps) for steps in (500, 8000))
    assert coarse.spike_counts == fine.spike_counts == (3, 3)
    assert 0 < fine.voltage_mv < coarse.voltage_mv / 6
    assert fine.spike_shift_ms < 0.003


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_restart_continues_the_path(scheme):
    normals = hh.standard_normals(2500 * 40, seed=4)
    first = hh.simulate(IRREGULAR, 11, seed=4, scheme=scheme)
    rest = hh.simulate(IRREGULAR, 29, noise=normals[27500:], start=first.final_state, scheme=scheme)
    assert (rest.final_state == hh.simulate(IRREGULAR, 40, seed=4, scheme=scheme).final_state).all()


@pytest.mark.parametrize("every", [1, 7, 2**16, 2**16 + 1, 70_000, 140_000, 10**30])
def test_thinning_and_streaming_keep_the_same_path(every):
    full, thin = hh.simulate(DIRICHLET, 56), hh.simulate(DIRICHLET, 56, keep_every=every)
    assert np.array_equal(thin.states, full.states[::every])
    assert np.array_equal(thin.time_ms, full.time_ms[::every])
    inside = full["m"] > full["h"]
    assert np.array_equal(thin.spike_times_ms, full.time_ms[1:][inside[1:] & ~inside[:-1]])
    streamed = [piece.states for piece in hh.stream(DIRICHLET, 56, keep_every=every)]
    assert np.array_equal(np.vstack(streamed), thin.states)


def test_a_long_run_takes_no_more_memory():
    def peak(periods):
        tracemalloc.start()
        hh.ergodic_average(REGULAR, periods)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    hh.ergodic_average(REGULAR, 12)
    assert peak(3000) < 1.1 * peak(300)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_ensemble_is_its_single_paths_however_it_is_spread(scheme):
    options = {"scheme": scheme, "seed": 9}
    with ThreadPoolExecutor(2) as executor:
        spreads = {"workers": 1}, {"workers": 3}, {"executor": executor}
        ensembles = [hh.simulate_ensemble(DIRICHLET, 4, 35, **options, **how) for how in spreads]
    for path in range(35):
        single = hh.simulate(DIRICHLET, 4, path=path, keep_every=None, **options)
        for ensemble in ensembles:
            assert np.array_equal(ensemble.final_states[path], single.final_state)
            assert np.array_equal(ensemble.spike_times_ms[path], single.spike_times_ms)


@pytest.mark.parametrize(("scheme", "steps"), [("euler", 1000), ("rush-larsen", 4)])
def test_xi_has_its_normal_law(scheme, steps):
    options = {"scheme": scheme, "steps_per_period": steps, "start": (0, 0.35, 0.01, 0.7, 5)}
    xi = hh.simulate_ensemble(REGULAR, 0.25, 4000, **options).final_states[:, 4]
    mean, variance = REGULAR.input_moments(1.25, 5)
    assert xi.mean() == approx(mean, abs=0.06 if scheme == "euler" else 0.02)
    assert xi.var() == approx(variance, rel=0.08)


@pytest.mark.parametrize(
    ("model", "steps"), [(REGULAR, 70), (DIRICHLET.companion(), 160), (STRONG, 2500)]
)
def test_divergence_suggests_a_step_that_works(model, steps):
    with pytest.raises(hh.DivergenceError, match=r"try a step of .* rush-larsen") as caught:
        hh.simulate(model, 10, steps_per_period=steps)
    advised = round(model.period_ms / caught.value.step_ms)
    assert hh.simulate(model, 10, steps_per_period=advised, keep_every=None).spike_times_ms.size
    for scheme in SCHEMES[1:]:
        states = hh.simulate(model, 10, steps_per_period=steps, scheme=scheme).states
        assert np.isfinite(states).all() and 0 <= states[:, 1:4].min() <= states[:, 1:4].max() <= 1


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("changes", [{"amplitude": 1e290}, {"gamma": 1e9}])
def test_absurd_input_is_an_error_and_never_nan(scheme, changes):
    with pytest.raises(hh.DivergenceError, match="smaller amplitude"):
        hh.simulate_ensemble(hh.preset("regular", **changes), 1, 20, scheme=scheme)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scheme": "heun"}, "scheme must be one of"),
        ({"start": (0, 2, 0, 0)}, "gates"),
        ({"start": (0, 1)}, "not 2 numbers"),
        ({"noise": [0.0] * 5}, "5 numbers, but there are 2,500 steps"),
        ({"keep_every": 0}, "keep_every"),
        ({"seed": -1}, "seed"),
        ({"steps_per_period": 0}, "steps_per_period"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        hh.simulate(REGULAR, 1, **options)


def test_limits():
    for periods, words in ((10**9, "keep fewer"), (10**12, "fewer periods")):
        with pytest.raises(TooLargeError, match=words):
            hh.simulate(REGULAR, periods)
    with pytest.raises(TooLargeError, match="paths"):
        hh.simulate_ensemble(REGULAR, 1, 10**7)
