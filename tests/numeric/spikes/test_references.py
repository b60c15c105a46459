"""Values from another implementation, on simulated and on recorded trains."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from deltasum.files.spikes.trials import read_trials
from numeric import spikes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

Q = [0, 1, 2, 4, 8, 16, 32, 64, 128, 256]
# Mean percent correct / bits at each q, or at τ = 1/q from q = 1 on, with z = −2.
SIMULATED = {
    "poisson": {
        "spike": "48/.71 41/.58 42/.60 41/.59 37/.53 28/.37 21/.13 20/.02 20/.01 20/.01",
        "interval": "48/.71 41/.60 42/.62 43/.63 42/.62 39/.57 31/.44 22/.20 20/.03 20/.01",
        "euclid": "48/.70 41/.59 40/.58 34/.50 24/.28 20/.05 20/.01 20/0 20/0",
    },
    "regular": {
        "spike": "92/1.96 96/2.12 97/2.13 97/2.17 97/2.18 95/2.09 74/1.46 23/.10 20/0 20/0",
        "interval": "92/1.96 97/2.17 98/2.21 99/2.26 99/2.29 99/2.29 99/2.26 95/2.1 73/1.49 23/.08",
        "euclid": "92/1.93 99/2.28 95/2.10 74/1.54 67/1.33 20/.03 20/0 20/0 20/0",
    },
    "phases": {
        "spike": "34/.15 30/.12 33/.14 39/.20 49/.36 61/.62 65/.73 62/.67 54/.51 45/.34",
        "interval": "34/.15 27/.12 27/.12 28/.12 30/.12 32/.14 32/.13 29/.11 28/.10 26/.08",
        "euclid": "34/.14 27/.11 29/.11 62/.65 66/.74 62/.66 55/.52 45/.33 37/.20",
    },
}
POISSON_CHANCE = "28/.20 21/.15 20/.15 21/.15 21/.15 21/.14 21/.13 21/.11 21/.09 21/.07"
RUNS = 16


def cells(text):
    return np.array(re.findall(r"([\d.]+) ?/ ?([\d.]+)", text), dtype=float)


def assert_near(found, text):
    assert (np.abs(np.mean(found, axis=0).T - cells(text)) <= [5, 0.1]).all()


@pytest.mark.parametrize("preset", SIMULATED)
def test_simulated_experiments(preset):
    runs = spikes.simulate_trials(**spikes.preset(preset), neurons=RUNS)
    for name, expected in SIMULATED[preset].items():
        metric = spikes.Metric(name, q=None if name == "euclid" else Q)
        shuffles = 5 * ((preset, name) == ("poisson", "spike"))
        found = spikes.sweep(runs, metric, z=-2, shuffles=shuffles, workers=1)
        assert_near([[s.percent_correct.values, s.information.values] for s in found], expected)
        if shuffles:
            chance = [[s.percent_correct.chance, s.information.chance] for s in found]
            assert_near(chance, POISSON_CHANCE)


@pytest.mark.parametrize("animal", ["cockroach", "monkey"])
def test_recordings(shared, animal):
    folder = shared / "data/spikes"
    if animal == "monkey":
        trials = read_trials(folder / "monkey_it_objects.csv", label="object", duration=0.5)
    else:
        files = folder / "cockroach_spikes.csv", folder / "cockroach_trials.csv"
        trials = read_trials(*files, duration=2)
    rows = re.findall(rf"^\| {animal}(.*) \|$", (folder / "README.md").read_text(), re.MULTILINE)
    assert len(rows) == len(trials.neurons) + 1

    def check(row, series, summed):
        found = [spikes.cluster(distances, trials.labels) for distances in series]
        scores = [[each.percent_correct, each.information] for each in found]
        assert (np.abs(scores - cells(row)) <= [0.005, 0.00005]).all()
        assert_allclose(series[summed].sum() / 2, float(row.split("|")[-1]), rtol=0, atol=5e-5)

    for row, trains in zip(rows, trials.trains.values(), strict=False):
        assert sum(map(len, trains)) == int(row.split("|")[1])
        check(row, spikes.spike_time_distances(trains, [0, 4, 16, 64]), 2)
    together = [dict(enumerate(trial)) for trial in zip(*trials.trains.values(), strict=True)]
    q = int(re.search(r"q=(\d+)", rows[-1])[1])
    check(rows[-1], spikes.multi_neuron_distances(together, q, [0, 1, 2]), 1)
