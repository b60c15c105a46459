"""The textbook neuron against Brian2 2.9.0 (Runge-Kutta at 0.002 ms, spikes where m passes h).

`benchmarks/hodgkin_huxley_brian2_values.py` prints these values.
"""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from numeric import hodgkin_huxley as hh

CONSTANT = [1.862, 16.63, 31.27, 45.91, 60.548, 75.186, 89.824, 104.462, 119.1, 133.74, 148.378]
CONSTANT += [163.016, 177.654, 192.292]
STEP, REBOUND, RAMP = [22.33, 39.458, 56.6, 73.75], [44.802], [70.056, 82.306, 94.044]
RATES_HZ = {2: 0, 3: 0, 6.2: 0, 6.3: 52.2722, 7: 58.3071, 10: 68.3139, 20: 86.4646}
RATES_HZ |= {50: 117.0325, 100: 147.2677, 200: 0}
SWINGS_MV = [0, 0, 0, 103.57, 105.93, 105.33, 98.73, 76.87, 40.47, 0]
MODERN = hh.Membrane(convention="modern")


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(line, table=""):
        Path("i.csv").write_text(table, encoding="utf-8")
        return cli("hh", *line.split())

    return invoke


@pytest.mark.parametrize(
    ("options", "table", "expected"),
    [
        ("10 --duration 200", "", CONSTANT),
        ("10 --duration 200 --constant E_Na=50,eK=-77,e_leak=-54.4", "", CONSTANT),
        ("7 --on 20 --off 80", "", STEP),
        ("-5 --on 10 --off 40", "", REBOUND),
        ("i.csv", "0 0\n20 0\n20 7\n80 7\n80 0\n200 0\n", STEP),
        ("i.csv --hold --duration 200", "I (µA/cm²);Time (s)\n7;0,02\n0;0,08\n", STEP),
        ("i.csv", ",t,current\n0,0,0\n1,100,20\n", RAMP),
    ],
)
def test_spike_times_are_brian2s(run, options, table, expected):
    (record,) = run(f"simulate --convention modern --json --current {options}", table).records
    assert record["spike_times"] == approx(expected, abs=0.01)


def test_potentials_are_brian2s(run):
    line = "simulate --convention modern --current 10 --json --csv v.csv --plot v.png --check-step"
    (record,) = run(line).records
    assert (record["rest_mv"], record["peak_mv"]) == approx((-64.99972, 40.2666), abs=0.005)
    assert record["step_error"]["spike_shift_ms"] < 0.01
    assert np.loadtxt("v.csv", delimiter=",", skiprows=1)[0, [1, 5]] == approx([-65, 10], abs=0.001)
    (again,) = run(
        "simulate --current i.csv --convention modern --json", Path("v.csv").read_text()
    ).records
    assert again["spike_times"] == record["spike_times"]


def test_rates_are_brian2s(run):
    outcome = run(
        f"fi --convention modern --json --plot f.png --currents {','.join(map(str, RATES_HZ))}"
    )
    (record,) = outcome.records
    assert record["rates_hz"] == approx(list(RATES_HZ.values()), abs=0.02)
    assert record["swing_mv"] == approx(SWINGS_MV, abs=0.05)
    assert record["spikes"][:2] == [0, 1]
    assert "from 100 µA/cm², V swings" in outcome.err


def test_the_conventions_differ_by_65_mv_alone():
    original = hh.preset("regular", membrane=hh.Membrane(e_sodium=115))
    modern, shift = hh.preset("regular", membrane=MODERN), np.array([65, 0, 0, 0, 0])
    for states in (
        lambda model: hh.simulate(model, 4).states,
        lambda model: hh.simulate(model, 4, scheme="strang").final_state,
        lambda model: hh.simulate_ensemble(model, 4, 2).final_states,
        lambda model: hh.solve_companion(model, 1, tolerance=1e-11).states,
    ):
        assert np.allclose(states(modern) + shift, states(original), rtol=0, atol=1e-5)
    ours, theirs = (hh.pooled_densities(m, 14, grid=40)["V", "n"] for m in (modern, original))
    assert np.allclose(ours.x + 65, theirs.x) and np.allclose(ours.values, theirs.values)


@pytest.mark.parametrize(
    ("line", "table", "words"),
    [
        ("simulate --constant e_sodium=50,e_potassium=-77,e_leak=-54.4", "", "--convention modern"),
        ("fi --constant e_leak=-54.4", "", "e_leak = -54.4 would suit a rest at -65 mV"),
        ("rates --convention modern --constant e_sodium=115", "", "subtract 65 mV"),
        ("fi --constant E_Na=-115,E_K=12,E_L=-10.6", "", "change the sign"),
        ("fi --convention modern --constant E_Na=0.05", "", "in volts"),
        ("fi --duration 20", "", "at least 100 ms"),
        ("simulate --duration 200", "", "need --current"),
        ("simulate --current 10 --amplitude 3", "", "--amplitude is for the periodic input"),
        ("simulate --current 10 --step 20", "", "--on 20 --off 80"),
        ("simulate --current 10 --on 20 --off 10", "", "stops at 10 ms"),
        ("simulate --current 10 --duration -1", "", "--duration"),
        ("simulate --current 1e9", "", "a weaker current"),
        ("simulate --current i.csv", "1\n2\n", "two columns"),
        ("simulate --current i.csv", "t,I (nA)\n0,1\n9,1\n", "µA/cm²"),
        (
            "simulate --current i.csv",
            "0,1\n9,1\n8,1\n",
            "line 3, column 1: the times must not fall",
        ),
    ],
)
def test_refusals(run, line, table, words):
    assert run(line, table).refused(words)


def test_doubts(run):
    assert "--hold" in run("simulate --current i.csv", "0,0\n20,7\n80,0\n").err
    assert "rest in the modern" in run("simulate --current 0 --start -65,0.32,0.05,0.6").err
    (record,) = run("simulate --current 10 --constant E_Na=70 --unusual-constants --json").records
    assert record["peak_mv"] < 70
