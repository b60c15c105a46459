import logging
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from deltasum.cluster import cluster_executor
from deltasum.ensemble_runs import run_ensemble
from deltasum.files.graphs.ensemble_store import read_members
from numeric.ensembles import Member, compute_members, ensemble_samples
from tests.deltasum.ensemble_mocks import Deadly

FAMILIES, COUNT = ["gnm:7,12", "gnm:7,14"], 60
SAMPLES = ensemble_samples(FAMILIES, COUNT)
DEADLY = Deadly("cycle:4")


@pytest.fixture(scope="module")
def expected():
    return list(compute_members(SAMPLES))


def lines(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def wait_until(condition):
    deadline = time.monotonic() + 100
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(("stop", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_stopped_run_resumes(stop, code, tmp_path, expected):
    path = tmp_path / "results.jsonl"
    options = ["--samples", "5000", "--workers", "2", "--output", path]
    command = [sys.executable, "-m", "deltasum", "ensemble", *FAMILIES, *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as run:
        try:
            wait_until(lambda: lines(path) > 10)
            workers = psutil.Process(run.pid).children()
        finally:
            run.send_signal(stop)
        messages = run.communicate()[1]
    assert run.returncode == code
    assert stop == signal.SIGKILL or not messages
    assert len(workers) >= 2
    wait_until(lambda: all(map(has_ended, workers)))

    kept = path.read_bytes().rpartition(b"\n")[0]
    assert run_ensemble(SAMPLES, path, workers=1) == expected
    assert path.read_bytes().startswith(kept)
    assert lines(path) == 1 + len(read_members(path))


def test_a_graph_that_kills_its_process_is_the_only_loss(tmp_path, expected):
    before = multiprocessing.active_children()
    *members, deadly = run_ensemble([*SAMPLES[:20], DEADLY], tmp_path / "r.jsonl", workers=2)
    assert members == expected[:20]
    assert "killed" in deadly.too_large
    assert multiprocessing.active_children() == before


def test_a_graph_beyond_its_share_gets_all_the_memory(tmp_path, monkeypatch):
    def needy(sample, limits):
        shares.append((limits.memory, limits.workers))
        return Member(sample, too_large="no room" if limits.memory < needs.get(sample, 0) else None)

    shares, needs = [], {SAMPLES[3]: 2**28, SAMPLES[5]: 2**29}
    monkeypatch.setattr("numeric.ensembles.spreading.compute_member", needy)
    monkeypatch.setattr("deltasum.ensemble_runs.process_pool", ThreadPoolExecutor)
    members = run_ensemble(SAMPLES[:20], tmp_path / "r.jsonl", workers=2, memory=2**28)
    assert [member.sample for member in members if member.too_large] == [SAMPLES[5]]
    assert shares == [(2**27, 1)] * 20 + [(2**28, 2)] * 2


def test_dask_workers_are_killed_mid_run(tmp_path, expected, cli):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        victims, path = [cluster.workers[0].pid], tmp_path / "results.jsonl"

        def kill_one(stage, done):
            if done > 0.1 and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        with cluster_executor(cluster.scheduler_address) as executor:
            assert run_ensemble(SAMPLES, path, executor=executor, progress=kill_one) == expected
            assert (victims, lines(path)) == ([], 1 + len(SAMPLES))

            spread = ["--output", tmp_path / "dask.jsonl", "--scheduler", cluster.scheduler_address]
            outcome = cli("ensemble", *FAMILIES, "--samples", COUNT, "--memory", "64M", *spread)
            assert (outcome.code, outcome.out) == (0, cli("ensemble", path).out)

            cluster.scheduler.allowed_failures = 0
            path = tmp_path / "deadly.jsonl"
            deadly, *members = run_ensemble([DEADLY, *SAMPLES[:6]], path, executor=executor)
            assert members == expected[:6]
            assert "killed" in deadly.too_large
