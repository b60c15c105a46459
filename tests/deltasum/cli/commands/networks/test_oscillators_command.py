import numpy as np
import pytest
from pytest import approx


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: cli("oscillators", *line.split())


def test_there_and_back(run, tmp_path):
    assert "locked at" in run("simulate --size 6 --lag 0.1 --runs 12 --csv r --weights-csv w").out
    (found,) = run("reconstruct r --lag 0.1 --truth w --json --plot found.png").records
    assert found["largest_error"] < 1e-10 and (tmp_path / "found.png").exists()
    (found,) = run("reconstruct r --method linear --truth w --json").records
    assert 1e-6 < found["largest_error"] < 0.2 and found["roc_area"] == 1


def test_a_network_of_ones_own(run, tmp_path):
    (tmp_path / "w").write_text("sender,receiver,weight\nsun,firefly,2\n")
    (tmp_path / "f").write_text("oscillator,frequency\nsun,3\nfirefly,4\n")
    (found,) = run("simulate --weights w --frequencies f --json --plot phases.png").records
    assert found["oscillators"] == ["firefly", "sun"] and found["frequencies"][0] == approx(3)
    assert found["phases"][0] == approx([0, -np.pi / 6])
    assert run("simulate --weights w --frequencies f --strength 50").refused("do not lock")


def test_an_incomplete_run(run, tmp_path):
    (tmp_path / "r").write_text(
        "run,oscillator,drive,phase,frequency\n0,a,0,0,1\n0,b,0,0,1\n1,a,0.1,0,1\n"
    )
    assert run("reconstruct r").refused("run '1' lacks oscillator 'b'")
