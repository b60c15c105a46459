from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from deltasum.files.spikes.trials import read_trials
from graphs.runtime.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TRAINS, LABELS = [[0.001, 0.003], [], [0.002]], ("a", "b", "a")
SESSION = [10.001, 10.003, 15, 30.002]
FILES = {
    "labels.csv": "trial,stimulus\n1,a\n2,b\n3,a\n",
    "onsets.csv": "Trial;Stimulus;Onset (ms);stop_s\n"
    "3;a;30000;31\n1;a;10000;10,004\n2;b;20000;21\n",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def read(text, *table, **options):
    Path("spikes.txt").write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_trials("spikes.txt", *table, **options)


def contents(trials):
    return [train.tolist() for train in trials.trains[trials.neurons[0]]], trials.labels


@pytest.mark.parametrize(
    ("text", "table", "options"),
    [
        ("# spike times in ms\n3 1\n\n2\n", "labels.csv", {"unit": "ms"}),
        ("0,001 0,003\r\n\r\n0,002", "labels.csv", {"unit": "s"}),
        ("0.001,0.003\n,\n0.002,\n", "labels.csv", {"unit": "s"}),
        ("trial,time_ms\n3,2\n1,3\n1,1\n", "labels.csv", {}),
        ("# trial spike_times_ms\n3 2\n1 3\n1 1\n", "labels.csv", {}),
        (
            "trial,time_s\n1,10.001\n1,10.003\n1,10.004\n3,30.002\n",
            "onsets.csv",
            {"duration": 0.004},
        ),
        ("time\n" + "\n".join(map(str, SESSION)), "onsets.csv", {"unit": "s"}),
        ("trial,stimulus,spike_times_ms\n1,a,1 3\n2,b,\n3,a,2\n", None, {}),
        ('odour,spike_times_s\na,"[0.001, 0.003]"\nb,[]\na,[0.002]\n', None, {"label": "odour"}),
        ("label;times (s)\na;0,001 0,003\nb;\na;0,002\n", None, {}),
        ("label,spike_times_ms\na,1,3\nb\na,2\n", None, {}),
        ("0,1,0,1\n0,0,0,0\n0,0,1,0\n", "labels.csv", {"bin_width": 0.001}),
        (",0,1,2,3\n0,0,1,0,1\n1,0,0,0,0\n2,0,0,1.0,0\n", "labels.csv", {"bin_width": 0.001}),
        ("0,1,2,3\n0,1,0,1\n0,0,0,0\n0,0,1,0\n", "labels.csv", {"bin_width": 0.001}),
        ("a 0 1 0 1\nb 0 0 0 0\na 0 0 1 0\n", None, {"bin_width": 0.001}),
        ("t0,t1,t2,t3,label\n0,1,0,1,a\n0,0,0,0,b\n0,0,1,0,a\n", None, {"bin_width": 0.001}),
    ],
)
def test_text_forms(text, table, options):
    found = read(text, table, **options)
    by_name = found.take(np.argsort(found.names))
    assert contents(by_name) == (TRAINS, LABELS)


def test_windows():
    text = "trial,label,cue_ms,duration_s,times_ms\n1,a,100,1,50 150 990\n2,b,200,1,250\n"
    assert contents(read(text))[0] == [[0.05, 0.15, 0.99], [0.25]]
    with pytest.warns(UserWarning, match="each trial lasts 0.8 s"):
        assert contents(read(text, onset="cue_ms"))[0] == [[0.05], [0.05]]
    found = read(text, onset="cue", latency=-0.05, duration=0.1)
    assert (contents(found)[0], found.duration) == ([[0], []], 0.1)


def test_a_session_without_trials_compares_its_neurons():
    found = read("unit,time_s\nb,2\na,1\nb,3\n", labelled=False)
    assert (found.names, contents(found)[0]) == (("a", "b"), [[1], [2, 3]])


def test_what_may_be_missing_is_pointed_out():
    with pytest.warns(UserWarning, match="a trial without spikes has no row"):
        read("trial,label,time_s\n1,a,0.1\n")
    with pytest.warns(UserWarning, match="1 pair"):
        read("trial,neuron,label,times_s\n1,1,a,0.1\n1,2,a,\n2,1,b,0.2\n")


@pytest.mark.parametrize(
    ("text", "table", "options", "message"),
    [
        ("1 2\n\n3\n", "labels.csv", {}, "unit of time is not stated"),
        ("1 2\n3 inf\n\n", "labels.csv", {"unit": "s"}, "line 2: 'inf' is not a number"),
        ("NaN 2\n3\n\n", "labels.csv", {"unit": "s"}, "line 1: NaN stands before a time"),
        ("1 2\n3\n", "labels.csv", {"unit": "s"}, "2 trains, but labels.csv has 3"),
        ("1,5\n2,5\n\n", "labels.csv", {"unit": "s"}, "line 1: the comma"),
        ("0 1 0\n1 0 0\n", None, {}, "raster"),
        (
            "".join(f"{i % 3},0.{i}\n" for i in range(30)),
            "labels.csv",
            {"unit": "s"},
            "one spike a row",
        ),
        ("0 1 0\n0 2 0\n", None, {"bin_width": 1}, "line 2, column 2: a raster holds 0 and 1"),
        ("0 1 0\n0 1 0\n0 1\n", None, {"bin_width": 1}, "line 3, column 3"),
        ("trial,time_s\n1,0.1\n4,0.2\n", "labels.csv", {}, "line 3: trial '4' is not in labels"),
        ("trial,time_s\n1,0.1\n2,\n", "labels.csv", {}, "line 3, column 'time_s'"),
        ("trial,time_s\n1,0.1\n2,0,2\n", "labels.csv", {}, "line 3: 3 cells"),
        ("trial,when\n1,0.1\n", "labels.csv", {}, "no column time_s"),
        ("trial,time_s\n1,0.1\n", "labels.csv", {"label": "odour"}, "no column odour"),
        ("trial,time_s\n1,0.1\n", "labels.csv", {"neurons": [7]}, "no neuron '7'"),
        ("trial,time_s\n1,0.1\n", "labels.csv", {"latency": 1}, "--duration"),
        ("trial,time_s\n1,0.1\n", "onsets.csv", {}, "--onset none"),
        ("time_s\n0.1\n", "labels.csv", {}, "no column onset_s"),
        ("trial,times_s\n1,1 2\n2,\n", "labels.csv", {}, "line 4: trial '3' is not in spikes"),
        ("trial,label,times_s\n1,a,1 2\n1,a,3\n", None, {}, "line 3: trial 1 .* comes twice"),
        ("trial,label,times_s\n1,a,NaN 1\n", None, {}, "line 2, column 'times_s'"),
        ("trial,label,time_s\n1,a,1\n1,b,2\n", None, {}, "line 3.*'b' here, but 'a'"),
        ("trial,label,time_s\n", None, {}, "no spikes"),
        ("", None, {}, "no spikes"),
    ],
)
def test_errors(text, table, options, message):
    with pytest.raises(InputError, match=message):
        read(text, table, **options)


def test_nwb():
    pynwb = pytest.importorskip("pynwb")
    file = pynwb.NWBFile("a session", "1", datetime(2020, 1, 1, tzinfo=UTC))
    file.add_trial_column("odour", "what was shown")
    for start, odour in zip((10.0, 20.0, 30.0), LABELS, strict=True):
        file.add_trial(start, start + 1, odour=odour, tags=["x"], timeseries=[])
    for name, times in ((4, []), (7, SESSION)):
        file.add_unit(id=name, spike_times=times)
    with pynwb.NWBHDF5IO("session.nwb", "w") as stream:
        stream.write(file)
    found = read_trials("session.nwb", label="odour")
    assert (found.neurons, found.duration) == (("4", "7"), 1)
    assert contents(found.select(["7"])) == (TRAINS, LABELS)
    with pytest.raises(InputError, match="the file says s"):
        read_trials("session.nwb", unit="ms")


def test_neo():
    neo = pytest.importorskip("neo")
    block, session = neo.Block(), neo.Segment()
    for start, train, label in zip((0, 500, 900), TRAINS, LABELS, strict=True):
        block.segments.append(segment := neo.Segment(stimulus=label))
        times = start + 1000 * np.array(train)
        segment.spiketrains.append(neo.SpikeTrain(times, start + 100, "ms", t_start=start))
    session.spiketrains.append(neo.SpikeTrain(SESSION, 40, "s", name="n"))
    session.epochs.append(neo.Epoch([10, 20, 30], [0.1] * 3, list(LABELS), "s"))
    for source in (block, list(block.segments), session):
        found = read_trials(source)
        assert (contents(found), found.duration) == ((TRAINS, LABELS), 0.1)
    with pytest.raises(InputError, match="a Neo block"):
        read_trials([[0.1]])


def test_phy():
    np.save("spike_times.npy", np.array([[round(30_000 * t)] for t in [1, *SESSION]], np.uint64))
    np.save("spike_clusters.npy", [0, 5, 5, 5, 5])
    Path("cluster_group.tsv").write_text("cluster_id\tgroup\n0\tnoise\n5\tgood\n")
    with pytest.raises(InputError, match="--rate"):
        read_trials(".", "onsets.csv")
    Path("params.py").write_text("raise SystemExit\nsample_rate = 30000.\n")
    found = read_trials(".", "onsets.csv")
    assert (found.neurons, contents(found)) == (("5",), (TRAINS, LABELS))
    np.save("spike_clusters.npy", np.array([None] * 5))
    with pytest.raises(InputError, match=r"spike_clusters\.npy: cannot be read"):
        read_trials(".", "onsets.csv")


def test_raster_array():
    np.save("raster.npy", np.array([[0, 1, 0, 1], [0, 0, 0, 0], [0, 0, 1, 0]], bool))
    found = read_trials("raster.npy", "labels.csv", bin_width=0.001)
    assert (contents(found), found.duration) == ((TRAINS, LABELS), 0.004)


def test_matlab():
    savemat("cells.mat", {"rate": 3, "trains": np.array([[1, 3], [], [2]], dtype=object)})
    assert contents(read_trials("cells.mat", "labels.csv", unit="ms")) == (TRAINS, LABELS)

    def structures(field, values):
        return np.array([(value,) for value in values], dtype=[(field, object)])

    stimuli = structures("w", [structures("ts", TRAINS[:2]), structures("ts", TRAINS[2:])])
    savemat("thesis.mat", {"neuro": structures("p", [structures("st", [stimuli])])})
    assert contents(read_trials("thesis.mat", unit="s")) == (TRAINS, ("1", "1", "2"))


TOOLKIT = (
    "site=1; label=u; time_scale=0.001;\ncategory=1; label=a;\ncategory=2; label=b;\n"
    + "".join(
        f"trace={n}; catid={c}; trialid={t}; siteid=1; start_time=100; end_time=200;\n"
        for n, c, t in ((1, 1, 1), (2, 1, 2), (3, 2, 1))
    )
)


def test_toolkit():
    Path("taste.stam").write_text(TOOLKIT)
    Path("taste.stad").write_text("101 103 \n\n102 250\n")
    found = read_trials("taste.stam")
    assert (contents(found), found.duration) == ((TRAINS, ("a", "a", "b")), 0.1)


@pytest.mark.parametrize(
    ("name", "start", "options"),
    [
        ("x.txt", "", {"unit": "ms"}),
        ("x.csv", "trial,label,times_s\n", {}),
        ("x.csv", "trial,neuron,onset_s,time_s\n", {"duration": 1}),
        ("x.csv", "", {"bin_width": 1}),
        ("x.npy", "", {"bin_width": 1}),
        ("x.stam", TOOLKIT + "trace=", {}),
        ("x.mat", "", {}),
        ("x.nwb", "", {}),
    ],
)
@given(data=st.binary(max_size=30) | st.text('01a.,,;-"[#\n\n ', max_size=30).map(str.encode))
def test_any_bytes_give_trials_or_an_error(name, start, options, data):
    Path(name).write_bytes(start.encode() + data)
    Path("x.stad").write_text("\n" * 9)
    with suppress(InputError):
        assert len(read_trials(name, labelled=False, **options))
