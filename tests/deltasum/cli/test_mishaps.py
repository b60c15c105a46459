"""Full disks, closed pipes, faults, old processors and hidden packages each get one line."""

import os
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from deltasum.cli.common.console import warnings_as_notes
from deltasum.shadowing import require_own

ROOT = Path(__file__).resolve().parents[3]
needs_dev_full = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")


def python(*arguments, **options):
    variables = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": ""}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, *arguments], env=variables, text=True, **options)


@needs_dev_full
def test_a_full_disk_does_not_make_a_claim_false():
    with open("/dev/full", "w") as full:
        done = python("-m", "deltasum", "verify", "path:2", "q^2-q", stdout=full)
        both = python("-m", "deltasum", "bandwidth", "6", "2", "2", stdout=full, stderr=full)
    assert done.stderr == "deltasum: the output: cannot be written (No space left on device)\n"
    assert done.returncode == both.returncode == 2


@needs_dev_full
def test_a_full_device_as_a_file(cli):
    assert cli("zeros", "cycle:3", "--csv", "/dev/full").refused("/dev/full", "cannot be written")


def test_a_file_size_limit_leaves_the_old_file(cli, tmp_path):
    resource = pytest.importorskip("resource")
    (table := tmp_path / "zeros.csv").write_text("old")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (8, before[1]))
    try:
        outcome = cli("zeros", "cycle:3", "--csv", table)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert outcome.refused("zeros.csv", "cannot be written")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_ensembles_output_fills_the_disk(cli, tmp_path):
    resource = pytest.importorskip("resource")
    job = ("ensemble", "gnm:6,8", "--samples", 4, "--workers", 1, "--output", tmp_path / "e.jsonl")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (300, before[1]))
    try:
        outcome = cli(*job)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert outcome.refused("e.jsonl", "cannot be written")
    assert cli(*job).code == 0, "what was written does not stand in the way"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no EPIPE")
def test_a_reader_that_has_left():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        done = python("-m", "deltasum", "chromatic", "path:2", stdout=pipe)
    assert (done.returncode, done.stderr) == (141, "")


def test_an_unexpected_error_does_not_exit_1(monkeypatch):
    broken = "import sys; sys.modules['typer'] = None; import deltasum.__main__ as m; m.main()"
    done = python("-c", broken)
    assert done.returncode == 70 and done.stderr.count("\n") == 1 and "typer" in done.stderr
    monkeypatch.setenv("DELTASUM_TRACEBACK", "1")
    assert "Traceback" in python("-c", broken).stderr


def test_deprecations_are_not_our_notes(capsys):
    class LibraryDeprecation(UserWarning): ...

    with warnings_as_notes():
        warnings.simplefilter("always")
        for category in (DeprecationWarning, FutureWarning, LibraryDeprecation):
            warnings.warn("use another name", category, stacklevel=1)
        warnings.warn("this argument is deprecated", stacklevel=1)
        warnings.warn("the file is not UTF-8", stacklevel=1)
    assert capsys.readouterr().err == "deltasum: note: the file is not UTF-8\n"


@pytest.mark.parametrize(("graph", "engine"), [("square:7x7", "frontier"), ("gnp:12,0.7", "dense")])
def test_a_processor_without_fma(cli, monkeypatch, graph, engine):
    def plan(has_it):
        monkeypatch.setattr("graphs.runtime.standalone.has_fused_multiply_add", lambda: has_it)
        return cli("plan", graph, "--polynomial", "tutte", "--engine", engine, "--json")

    quick, slow = plan(True), plan(False)
    assert not quick.err and slow.err.count("FMA") == 1
    assert slow.records[0]["seconds"] > 3 * quick.records[0]["seconds"]


def test_a_users_own_graphs_py(tmp_path):
    for name in ("graphs", "numeric", "symbolic"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('this was run')")
    assert python("-m", "deltasum", "chromatic", "path:2", cwd=tmp_path).stdout == "q^2 - q\n"
    last_line = python("-c", "import deltasum", cwd=tmp_path).stderr.splitlines()[-1]
    assert str(tmp_path / "graphs.py") in last_line and "rename it" in last_line


def test_a_users_own_numeric_py_matters_only_when_ours_is_needed(tmp_path):
    (tmp_path / "numeric.py").write_text("mine = 1")
    script = "import numeric, deltasum; print(numeric.mine); deltasum.polynomial_zeros"
    done = python("-c", script, cwd=tmp_path)
    assert done.stdout == "1\n" and "numeric.py hides" in done.stderr.splitlines()[-1]
    require_own("graphs", "numeric", "symbolic")


@pytest.mark.parametrize("script", ["import symbolic", "from numeric.spikes import metrics"])
def test_a_script_that_begins_with_an_inner_package(tmp_path, script):
    (tmp_path / "graphs.py").write_text("raise SystemExit('this was run')")
    last_line = python("-c", script, cwd=tmp_path).stderr.splitlines()[-1]
    assert str(tmp_path / "graphs.py") in last_line and "rename it" in last_line
