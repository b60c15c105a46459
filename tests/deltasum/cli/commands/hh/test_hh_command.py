import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from pytest import approx

from deltasum.files.fields.signals import read_signal
from graphs.runtime.errors import InputError
from numeric import hodgkin_huxley as hh


def record(cli, line, *more):
    (only,) = cli("hh", *line.split(), *more, "--json").records
    return only


def test_simulate_gives_the_thesis_path(cli):
    found = record(cli, "simulate --preset regular --periods 30 --seed 1202 --noise r")
    assert found["spike_times"][:3] == [2.384, 17.02, 32.028]
    assert (found["locking"], found["output_period_ms"]) == ([1, 3], 15)


def test_options_reach_the_model_and_the_states_reach_the_file(cli, tmp_path):
    line = "simulate --signal dirichlet:2 --amplitude 9 --period 8 --tau 0.6 --gamma 1 --seed 4 "
    line += "--constant g_leak=0.2,e_sodium=115 --scheme strang --step 0.01 --periods 100 "
    found = record(cli, line + "--keep-every 50 --start 1,0.3,0.1,0.6,2 --csv", tmp_path / "x.csv")
    membrane, signal = hh.Membrane(g_leak=0.2, e_sodium=115), hh.Signal.dirichlet(2)
    model = hh.Model(signal=signal, amplitude=9, period_ms=8, tau=0.6, gamma=1, membrane=membrane)
    options = {"steps_per_period": 800, "scheme": "strang", "start": (1, 0.3, 0.1, 0.6, 2)}
    trace = hh.simulate(model, 100, seed=4, keep_every=50, **options)
    assert found["spike_times"] == trace.spike_times_ms.tolist()
    written = np.loadtxt(tmp_path / "x.csv", delimiter=",", skiprows=1)
    assert np.allclose(written, np.column_stack([trace.time_ms, trace.states]))


def test_text_output(cli):
    out = cli("hh", "simulate", "--preset", "dirichlet", "--deterministic", "--check-step").out
    assert "locking (spikes:periods): 4:5" in out and "with half the step" in out
    assert cli("hh", "simulate", "--periods", 1, "--amplitude", 0).out == "spike times (ms): none\n"


def test_the_other_commands(cli):
    assert record(cli, "threshold --deterministic")["spiking"] == approx(11.934, abs=1e-3)
    rates = record(cli, "rates --preset dirichlet --deterministic --amplitudes 4:7:4 --periods 70")
    assert [row["rate"] for row in rates["rates"]] == [0.5, 0.5, 0.8, 1]
    one, two = (record(cli, f"ensemble --paths 20 --periods 6 --workers {n}") for n in (1, 2))
    assert (
        one == two and one["spike_times"][0] == record(cli, "simulate --periods 6")["spike_times"]
    )
    means = record(cli, "average --amplitude 0 --periods 2000 --lyapunov")["means"]
    assert means["xi^2"] == approx(0.125, rel=0.08) and means["lyapunov_per_ms"] < 0


def test_both_conventions_of_bandwidth(cli, tmp_path):
    line = "density --plane V,n --grid 40 --range n=0:1 --periods 20"
    wide = record(cli, f"{line} --sigma V=5,n=0.05 --csv", tmp_path / "d.csv")
    assert wide == record(cli, f"{line} --kde2d-width V=20 --kde2d-width n=0.2")
    values = np.loadtxt(tmp_path / "d.csv", delimiter=",", skiprows=1, usecols=5)
    assert values.sum() * 150 / 39**2 == approx(1, abs=0.01)


@pytest.mark.parametrize(
    "line",
    [
        "simulate --periods 3",
        "simulate --periods 9 --view orbits --deterministic",
        "simulate --view firing",
        "ensemble --paths 3 --periods 3",
        "rates --amplitudes 10,20 --periods 9",
        "rates --amplitudes 10,20 --gammas 0,1 --input-periods 4,5 --periods 9",
        "density --periods 9 --plane n,m",
        "density --periods 9 --phases 1",
    ],
)
def test_plots(cli, tmp_path, line):
    assert cli("hh", *line.split(), "--plot", tmp_path / "p.png").code == 0
    assert (tmp_path / "p.png").stat().st_size > 5000


@pytest.mark.parametrize(
    "text",
    [
        "0\n1\n0\n-1\n",
        "0,1,0,-1\n",
        "phase;value\r\n0;0\r\n0,25;1\r\n0,5;0\r\n0,75;-1\r\n",
        "0 0\n0.25 1\n0.5 0\n0.75 -1\n1 0\n",
        "value,time_ms\n0,0\n1,1.25\n0,2.5\n-1,3.75\n0,5\n",
    ],
)
def test_a_sampled_sine_is_the_sine(cli, tmp_path, text):
    (tmp_path / "s.csv").write_text(text)
    found = record(cli, "simulate --periods 7 --signal", tmp_path / "s.csv")
    assert found["spike_times"] == record(cli, "simulate --periods 7")["spike_times"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,0\n0.1,1\n0.5,0\n0.75,1\n", "line 2.*equal steps"),
        ("0,0\n0.5,1\n1,2\n", "line 3.*not at the value it began"),
        ("0,0\n3,1\n6,0\n", "run to 6"),
        ("1,2,3\n4,5,6\n", "3 columns"),
        ("1e308\n-1e308\n", "s.csv.*within"),
        ("phase\n0\n0.5\n", "no values"),
        ("1\n1e999\n", "line 2.*too large"),
    ],
)
def test_bad_signals(tmp_path, text, words):
    (tmp_path / "s.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        read_signal(tmp_path / "s.csv", 5)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("simulate --preset fast", "regular"),
        ("simulate --gamma nan", "gamma"),
        ("simulate --step 0", "--step"),
        ("simulate --signal missing.csv", "missing.csv"),
        ("simulate --constant g_calcium=1", "g_sodium"),
        ("simulate --burn-in 30", "burn-in"),
        ("density --step 0.003", "must divide"),
        ("density --plane V", "two different"),
        ("density --range V=-1e308:1e308", "within"),
        ("rates --amplitudes 1:2", "FIRST:LAST:COUNT"),
    ],
)
def test_refusals(cli, line, words):
    assert cli("hh", *line.split()).refused(words)


def test_an_animation_has_a_frame_for_each_phase(cli, tmp_path):
    record(cli, "density --periods 9 --phases 4 --grid 50 --animation", tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as animation:
        assert animation.n_frames == 4


@given(st.binary(max_size=30) | st.text("0159.,;-e\n", max_size=30).map(str.encode))
def test_any_bytes_give_a_signal_or_a_clear_error(tmp_path, data):
    (tmp_path / "s.csv").write_bytes(data)
    with contextlib.suppress(InputError):
        assert np.isfinite(read_signal(tmp_path / "s.csv")(0.3))


def test_a_diverging_run_writes_nothing(cli, tmp_path):
    outcome = cli("hh", "simulate", "--steps-per-period", 70, "--csv", tmp_path / "x.csv")
    assert outcome.refused("try a step of") and not outcome.out and not list(tmp_path.iterdir())
    assert cli("hh", "simulate", "--periods", 10**15).refused("limit", code=3)
