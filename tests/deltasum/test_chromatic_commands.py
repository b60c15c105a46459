import csv
import json
import signal
import subprocess
import sys

import mpmath
import pytest

DELTASUM = [sys.executable, "-m", "deltasum"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], "q^3 - 3*q^2 + 2*q"),
        (["--factored", "--latex"], "q (q - 1) (q - 2)"),
        (["--sympy"], "q**3 - 3*q**2 + 2*q"),
        (["--basis", "falling"], "ff(q, 3)"),
        (["--at", "1/2"], "3/8"),
        (["--number"], "3"),
    ],
)
def test_triangle(cli, options, expected):
    assert cli("chromatic", "triangle", *options).out == expected + "\n"


def test_coefficients_longer_than_python_prints(cli):
    assert len(cli("chromatic", "path:5000", "--at", "11").out.strip()) == 5001


def test_zeros_as_json_csv_and_plot(cli, tmp_path):
    files = ("--csv", tmp_path / "z.csv", "--plot", tmp_path / "z.png")
    (record,) = cli("zeros", "cycle:7", "--digits", 25, "--json", *files).records
    with mpmath.workdps(60):
        for zero in record["zeros"]:
            distance = abs(mpmath.mpc(zero["re"], zero["im"]) - 1)
            assert distance == 0 or abs(distance - 1) <= mpmath.mpf(zero["radius"]) < 2e-25
    with open(tmp_path / "z.csv") as file:
        assert [row["im"] for row in csv.DictReader(file)] == [z["im"] for z in record["zeros"]]
    assert len(record["zeros"]) == 7
    assert (tmp_path / "z.png").read_bytes().startswith(b"\x89PNG")


def test_refusals(cli):
    assert cli("chromatic", "missing.gr").refused("missing.gr", "no such file")
    assert cli("chromatic", "petersn").refused("did you mean petersen")
    assert cli("chromatic", "square:4x4", "--periodic", "z").refused("axis 'z'")
    assert cli("chromatic", "petersen", "--memory", "lots").refused("--memory")
    assert cli("zeros", "petersen", "--plot", "nowhere/z.png").refused("does not exist")
    assert cli("chromatic", "gnm:60,800").refused("terms", "memory", code=3)
    assert cli("plan", "gnm:60,800", "--json").records[0]["feasible"] is False


def test_a_stream_is_answered_graph_by_graph():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([*DELTASUM, "chromatic", "-", "--json"], **pipes) as process:
        for line, expected in (("Bw", ["0", "2", "-3", "1"]), ("A_", ["0", "-1", "1"])):
            print(line, file=process.stdin, flush=True)
            assert json.loads(process.stdout.readline())["coefficients"] == expected
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130


def test_small_jobs_load_nothing_heavy():
    script = (
        "import sys; from deltasum.cli.main import run; run(['chromatic', 'petersen']);"
        "print({'numba', 'numpy', 'sympy', 'matplotlib'} & sys.modules.keys())"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert printed.stdout.splitlines()[-1] == "set()"
