"""Imposed limits set the defaults. The control groups are mocks in a temporary folder."""

import pytest

from graphs.runtime import machine

resource = pytest.importorskip("resource")
GIB = 2**30


@pytest.fixture
def container(tmp_path, monkeypatch):
    """A machine of 64 cores and 100 GiB, with these lines in /proc/self/cgroup and these files."""
    monkeypatch.setattr(machine, "_CGROUP", tmp_path)
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(machine, "_physical_memory", lambda: 100 * GIB)
    monkeypatch.setattr("os.sched_getaffinity", lambda pid: range(64), raising=False)
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (resource.RLIM_INFINITY,) * 2)

    def make(own, files):
        for name, text in ({"own": own} | files).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        machine._cpu_quotas.cache_clear()

    yield make
    machine._cpu_quotas.cache_clear()


OLDER = "5:memory:/job\n3:cpu,cpuacct:/job\n1:name=systemd:/other"


@pytest.mark.parametrize(
    ("own", "files", "cores"),
    [
        ("0::/", {"cpu.max": "200000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
        ("0::/", {"cpu.max": "nonsense"}, 64),
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "800000 100000"}, 3),
        ("0::/a", {"b/cpu.max": "100000 100000"}, 64),
        (OLDER, {"cpu/job/cpu.cfs_quota_us": 200000, "cpu/job/cpu.cfs_period_us": 50000}, 4),
        (OLDER, {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, 64),
    ],
)
def test_a_cpu_quota_sets_the_workers(container, own, files, cores):
    container(own, files)
    assert machine.core_count() == cores


@pytest.mark.parametrize(
    ("own", "files", "gibibytes"),
    [
        ("0::/", {"memory.max": "max", "memory.high": "max"}, 70),
        ("0::/", {"memory.max": 20 * GIB, "memory.high": 10 * GIB}, 7),
        ("0::/a/b", {"a/memory.high": 10 * GIB, "a/b/memory.max": 20 * GIB}, 7),
        ("0::/seen/only/by/the/host", {"memory.max": 10 * GIB}, 7),
        (OLDER, {"memory/job/memory.limit_in_bytes": 10 * GIB}, 7),
        (OLDER, {"memory/memory.limit_in_bytes": 2**63 - 4096}, 70),
        ("0::/", {"memory.max": GIB // 2}, 0.25),
    ],
)
def test_a_memory_limit_sets_the_memory(container, own, files, gibibytes):
    container(own, files)
    assert machine.default_memory() == pytest.approx(gibibytes * GIB)


@pytest.mark.parametrize("name", ["RLIMIT_DATA", "RLIMIT_AS"])
def test_ulimit_counts_even_without_control_groups(container, monkeypatch, name):
    limits = {getattr(resource, name): 10 * GIB}
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (limits.get(kind, -1), -1))
    assert machine.default_memory() == pytest.approx(7 * GIB)
