import logging
import os
import signal

import pytest

import graphs
import symbolic
from deltasum.cluster import cluster_executor

distributed = pytest.importorskip("distributed")


def test_a_worker_is_killed_mid_run(cli):
    graph = graphs.family("square:8x8")
    expected = symbolic.tutte_polynomial(graph)
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        victims = [cluster.workers[0].pid]

        def kill_one(stage, done):
            if stage == "evaluating" and 0.3 < done < 0.9 and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        with cluster_executor(cluster.scheduler_address) as executor:
            assert (
                symbolic.tutte_polynomial(graph, executor=executor, progress=kill_one) == expected
            )
        assert not victims
        spread = cli("chromatic", "square:9x9", "--scheduler", cluster.scheduler_address)
    assert (spread.code, spread.out) == (0, cli("chromatic", "square:9x9").out)
