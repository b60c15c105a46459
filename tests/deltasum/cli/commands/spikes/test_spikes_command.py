import csv
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from deltasum.files.spikes.trials import read_trials
from deltasum.plots.spike_decoding import plot_controls, plot_decoding
from deltasum.plots.spike_trains import plot_distances, plot_tuning
from numeric import spikes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("trains.txt").write_text("430\n\n700 310\n")
    cli("spikes", "simulate", "--rates", "2,15,40", "--size", 6, "--neurons", 3, "--csv", "t.csv")
    return lambda line: cli("spikes", *line.split())


def table(name):
    return list(csv.DictReader(Path(name).read_text().splitlines()))


def test_simulated_trials_are_read_back_exactly(run):
    (record,) = run("simulate --preset phases --size 2 --duration 500ms --json --csv p.csv").records
    trials = read_trials("p.csv")
    assert (list(trials.labels), trials.duration) == (record["labels"], 0.5)
    assert [train.tolist() for train in trials.trains["1"]] == record["spike_times"]["1"]


def test_distances(run):
    line = "distances trains.txt --time-unit ms --q"
    assert run(f"{line} 1").out.splitlines()[1:] == [
        ",1,2,3",
        "1,0,1,1.12",
        "2,1,0,2",
        "3,1.12,2,0",
    ]
    records = run(f"{line} inf,0 --json --csv d.csv").records
    assert [(r["value"], r["distances"][0][2]) for r in records] == [(0, 1), ("inf", 3)]
    assert [table("d.csv")[11][key] for key in ("q", "row", "column", "distance")] == [
        "inf",
        "1",
        "3",
        "3.0",
    ]
    Path("one.txt").write_text("430\n")
    (record,) = run(f"{line} 1 --others one.txt --json").records
    assert_allclose(record["distances"], [[0], [1], [1.12]])


def test_every_metric_reaches_its_function(run):
    metrics = "spike,interval,euclid,van-rossum,multi,isi,spike-profile"
    options = "--q 1 --k 1 --tau 200ms --step 0.1 --edges end --duration 1 --json"
    records = run(f"distances trains.txt --time-unit ms --metric {metrics} {options}").records
    pair = [[0.43], [0.31, 0.7]]
    expected = [1.12, 1.18, 10 / 3, spikes.van_rossum_distances(pair, 0.2)[0, 1], 1.12]
    expected += [f(pair, 1)[0, 1] for f in (spikes.isi_distances, spikes.spike_profile_distances)]
    assert_allclose([record["distances"][0][2] for record in records], expected)


def test_decode(run):
    line = "decode t.csv --neurons 2 --q 0,4,inf --shuffles 99"
    (record,) = run(f"{line} --json --csv out.csv --plot out.svg").records
    (sweep,), rows, trials = record["sweeps"], table("out.csv"), read_trials("t.csv")
    direct = spikes.cluster(spikes.spike_time_distances(trials.trains["2"], 4), trials.labels)
    assert (record["classes"], sweep["confusion"][1]) == (
        ["2", "15", "40"],
        direct.confusion.tolist(),
    )
    assert (sweep["information"]["optimum"], record["p_value"]["information"]) == (0, 0.01)
    assert [row["q"] for row in rows] == ["0.0", "4.0", "inf"]
    assert float(rows[1]["information"]) == pytest.approx(direct.information)
    assert "optimum q = 0" in run(line).out and Path("out.svg").stat().st_size


def test_pairs_bring_their_redundancy(run):
    line = "decode t.csv --metric multi --pairs --q 1 --k 0,1 --merge slow=2,15 --shuffles 0"
    (record,) = run(f"{line} --json --csv out.csv").records
    assert (record["classes"], record["class_sizes"]) == (["40", "slow"], [6, 12])
    assert len(record["sweeps"]) == 3 + len(record["redundancy"]) == 9
    assert (
        float(table("out.csv")[-1]["information_redundancy"])
        == record["redundancy"][-1]["information"]
    )
    assert "redundancy index" in run(line).out


def test_tuning_and_controls(run):
    (record,) = run("tuning t.csv --first 4 --json --csv out.csv").records
    counts = read_trials("t.csv").counts[0].reshape(3, 6)[:, :4]
    assert record["neurons"][0]["mean_count"] == counts.mean(axis=1).tolist()
    assert len(table("out.csv")) == 9
    assert (
        "poisson" in run("controls t.csv --neurons 1 --q 1 --draws 2 --sizes 3 --csv out.csv").out
    )
    kinds = [row["control"] for row in table("out.csv")]
    assert kinds == ["data", *["length"] * 4, "size", "size", "poisson", "poisson"]


def test_warnings_become_notes_once(run):
    Path("twice.txt").write_text("1 1\n2 2\n")
    outcome = run("distances twice.txt --time-unit s")
    assert outcome.code == 0 and outcome.err.count("note: a train has repeated") == 1


def test_figures_show_the_numbers():
    trials = spikes.simulate_trials({"$a$": 3, "b": 20}, 0.5, 4, neurons=9)
    alone = spikes.sweep(trials, spikes.Metric(q=[0, 8]), shuffles=5)
    pair = spikes.sweep(trials.select(["1", "2"]), spikes.Metric("multi", q=[0, 8], k=[0, 1]))
    panels = {a.get_title() or a.get_ylabel(): a for a in plot_decoding(alone + pair).axes}
    assert sum(bar.get_height() for bar in panels["optima"].patches) == 2 * 9
    assert_allclose(panels["k"].images[0].get_array(), [each.information.values for each in pair])
    assert "redundancy index" in panels
    one = trials.select(["1"])
    (tuning,) = spikes.tuning_curves(one)
    bars = plot_tuning(one, [tuning]).axes[1].patches
    assert [bar.get_height() for bar in bars] == tuning.mean_count.tolist()
    controls = spikes.run_controls(one, "euclid", lengths=[0.2], poisson=False, shuffles=0)
    assert list(plot_controls(controls).axes[0].lines[0].get_xdata()) == [2, 3, 4, 5, 6, 7]
    matrix = spikes.spike_time_distances([[1], [], [1]], 0)
    image = plot_distances({"counts": matrix}, ["b", "a", "b"]).axes[0].images[0]
    assert image.get_array()[0].tolist() == [0, 1, 1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("decode missing.csv", ["missing.csv"]),
        ("decode trains.txt --time-unit ms", ["--trials"]),
        ("distances trains.txt --time-unit ms --metric euclid", ["duration"]),
        ("decode t.csv --q -1", ["q must be"]),
        ("decode t.csv --q nan", ["--q"]),
        ("decode t.csv --tau 1", ["--metric euclid or van-rossum"]),
        ("decode t.csv --metric hamming", ["--metric must be one of"]),
        ("decode t.csv --z nan", ["z must be"]),
        ("decode t.csv --duration 2min", ["--duration", "'min'"]),
        ("decode t.csv --duration -1", ["duration must be positive"]),
        ("decode t.csv --pairs", ["--metric multi"]),
        ("decode t.csv --merge 2,15", ["NEW=A,B"]),
        ("decode t.csv --transitions", ["only one trial"]),
        ("controls t.csv --sizes 7", ["has 6 trials"]),
        ("simulate --preset retina --rates 1", ["not both"]),
        ("simulate --rates 1 --phases 0 --depth nan", ["depth"]),
    ],
)
def test_bad_input(run, line, words):
    assert run(line).refused(*words)


def test_absurd_sizes(run):
    assert run("simulate --size 100000000000").refused(code=3)
