import csv
import logging
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    """Times in seconds. The neuron a excites b, and c fires regularly, so the GLM has work too."""
    monkeypatch.chdir(tmp_path)
    random = np.random.default_rng(0)
    a, b = random.uniform(0, 100, (2, 1000))
    trains = {"a": a, "b": np.append(b, a[:200] + 0.002 + random.exponential(0.001, 200))}
    trains["c"] = random.gamma(5, 0.02, 1000).cumsum()
    rows = (f"{name},{t}\n" for name, train in trains.items() for t in np.unique(train.round(4)))
    Path("spikes.csv").write_text("neuron,time_s\n" + "".join(rows))
    Path("true.csv").write_text("sender,receiver,weight\na,b,1\nc,a,1\nb,c,\n")


def test_every_output(cli):
    options = "--truth true.csv --csv pairs.csv --plot pairs.png --json"
    (found,) = cli("connectivity", "spikes.csv", *options.split()).records
    assert found["neurons"] == ["a", "b", "c"]
    assert np.argwhere(found["connected"]).tolist() == [[1, 0]]
    assert np.argmax(found["scores"]) == 3
    assert [found[k] for k in ("true_positives", "false_positives", "false_negatives")] == [1, 0, 1]
    rows = list(csv.DictReader(Path("pairs.csv").read_text().splitlines()))
    (row,) = (row for row in rows if row["connected"] == "1")
    assert (len(rows), row["sender"], row["receiver"]) == (6, "a", "b")
    assert float(row["weight"]) == found["weights"][1][0] == pytest.approx(0.2, rel=0.25)
    assert Path("pairs.png").read_bytes().startswith(b"\x89PNG")


def test_a_cluster_gives_the_same_answer(cli):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp", **settings) as own:
        spread = cli("connectivity", "spikes.csv", "--json", "--scheduler", own.scheduler_address)
        assert own.workers[0].state.executed_count >= 6
    (far,), (near,) = spread.records, cli("connectivity", "spikes.csv", "--json").records
    assert far["methods"] == near["methods"] and "glm" in far["methods"]
    assert_allclose(far["scores"], near["scores"], rtol=1e-6)


def test_the_exact_method_calls_no_weight_of_these_spikes_known(cli):
    outcome = cli("lif", "reconstruct", "spikes.csv", "--csv", "weights.csv")
    assert outcome.code == 0 and "deltasum connectivity" in outcome.err
    rows = csv.DictReader(Path("weights.csv").read_text().splitlines())
    assert {row["status"] for row in rows} == {"misfit"}


def test_bad_input(cli):
    assert cli("connectivity", "spikes.csv", "--fdr", 5).refused("--fdr", "0.05")
    Path("true.csv").write_text("sender,receiver,weight\na,d,1\n")
    assert cli("connectivity", "spikes.csv", "--truth", "true.csv").refused("true.csv", "no node")
    Path("one.csv").write_text("neuron,time_s\na,1\na,2\n")
    assert cli("connectivity", "one.csv").refused("one.csv", "at least two")
