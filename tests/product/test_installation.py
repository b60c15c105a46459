"""The wheel, installed without extras into a fresh environment, with its folders read-only."""

import json
import math
import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FILES = {
    "distances.csv": "0,3,4\n3,0,5\n4,5,0\n",
    "stimulus.csv": "8\n11\n8\n",
    "trains.txt": "1 2\n1.5\n",
    "weights.csv": "0,0\n0,0\n",
    "units.nwb": "",
}
# A command line, a key of its JSON, and the value known by hand or from the literature.
JOBS = [
    ("chromatic complete:3", "coefficients", ["0", "2", "-3", "1"]),
    ("strip square:2", "recurrence", [["3", "-3", "1"]]),
    ("embed distances.csv", "dimension", 2),
    ("bandwidth 6 2 2", "bandwidth", 2),
    ("inhibit stimulus.csv --neighbours 3/4 --exact", "unique", False),
    ("spikes distances trains.txt --time-unit s --q 1", "distances", [[0, 1.5], [1.5, 0]]),
    ("hh simulate --periods 3 --seed 1202 --noise r", "spike_times", [pytest.approx(2.384)]),
    ("mea simulate raw.bin --array 2x2 --cells 2 --duration 0.1", "rate_hz", 40000),
]


def install(home):
    """Returns the folder of the installed packages."""
    pip = [sys.executable, "-m", "pip"]
    subprocess.run([*pip, "wheel", "-q", "--no-deps", "-w", home, ROOT], check=True)
    venv.create(home / "env")
    pip += ["--python", home / "env/bin/python"]
    subprocess.run([*pip, "install", "-q", "--no-compile", *home.glob("*.whl")], check=True)
    (site,) = home.glob("env/lib/*/site-packages")
    return site


def make_read_only(package):
    for folder in [package, *(path for path in package.rglob("*") if path.is_dir())]:
        # Permissions do not bind root, but a file in the place of the cache folder does.
        (folder / "__pycache__").touch()
        folder.chmod(0o555)


def test_the_installed_wheel(tmp_path):
    """One test, so that parallel workers do not each install it."""
    site = install(tmp_path)
    for package in ("deltasum", "graphs", "numeric", "symbolic"):
        make_read_only(site / package)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)

    def run(line, code=0):
        command = [tmp_path / "env/bin/deltasum", *line.split()]
        variables = {"HOME": str(tmp_path), "PATH": os.defpath}
        done = subprocess.run(command, cwd=tmp_path, env=variables, text=True, capture_output=True)
        assert done.returncode == code, (line, done.stderr)
        return done

    for line, key, expected in JOBS:
        assert json.loads(run(f"{line} --json").stdout)[key] == expected, line

    lone = "--weights weights.csv --drive 2 --gamma 0.1 --threshold 10 --start 0 --duration 10"
    (spikes,) = json.loads(run(f"lif simulate {lone} --json").stdout)["runs"]
    assert spikes["times_ms"] == pytest.approx([10 * math.log(2)] * 2)

    zeros = json.loads(run("zeros petersen --engine frontier --plot zeros.png --json").stdout)
    assert sum(zero["multiplicity"] for zero in zeros["zeros"]) == 10
    assert (tmp_path / "zeros.png").stat().st_size
    kept = [path for path in tmp_path.glob(".cache/numba/deltasum/*") if path.name != "wanted"]
    assert kept, "kernels are cached in the user's folder"

    assert "[neuro]" in run("spikes distances units.nwb", code=2).stderr
    assert "[cluster]" in run("chromatic petersen --scheduler tcp://127.0.0.1:1", code=2).stderr
