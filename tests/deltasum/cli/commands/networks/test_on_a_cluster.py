"""The spikes cross the network once, however many tasks need them."""

import logging

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from deltasum.cluster import cluster_executor
from numeric import lif

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster():
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, processes=False, protocol="tcp", **settings
    ) as made:
        yield made


@pytest.fixture
def received(cluster, monkeypatch):
    """The size of each message with tasks that reaches the scheduler."""
    sizes, handlers = [], cluster.scheduler.stream_handlers
    original = handlers["update-graph"]

    async def counting(**message):
        sizes.append(sum(map(len, distributed.protocol.dumps(message))))
        await original(**message)

    monkeypatch.setitem(handlers, "update-graph", counting)
    return sizes


def test_reconstruction(cluster, received):
    network = lif.preset("inhibitory", 20, inputs=4)
    runs = lif.simulate_runs(network, 4, 10_000)
    model = {"gamma": 0.05, "threshold": 20, "delay": 2, "signs": "dale"}
    with cluster_executor(cluster.scheduler_address) as executor:
        found = lif.reconstruct(runs, executor=executor, **model)
    assert_array_equal(found.weights, lif.reconstruct(runs, **model).weights)
    times = np.concatenate([run.times_ms for run in runs])
    assert len(received) > 40 and sum(size > times.nbytes for size in received) == 1
