"""The cores and memory that this process may use."""

import math
import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

_DEFAULT_MEMORY_SHARE = 0.7
_INTERPRETER_BYTES = 2**28  # with the libraries loaded, and numba compiling
_DASK_BYTES = 2**25
_DASK_PAUSES_AT = 0.8  # of a worker's limit
_CGROUP, _OWN_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_UNITS = ("B", "KiB", "MiB", "GiB", "TiB", "PiB")


def core_count() -> int:
    """Cores this process may keep busy, by its affinity, its CPU quota and its Dask worker."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    threads = [worker.state.nthreads] if (worker := _dask_worker()) else []
    return min([cores or 1, *_cpu_quotas(), *threads])


def default_memory() -> int:
    """Bytes a job may fill when the user sets no limit: a share of the machine or container."""
    limits = [_physical_memory(), *_group_memory_limits(), *_ulimits()]
    return int(min(_room_within(min(limits)), worker_memory()))


def worker_memory() -> float:
    """Bytes a job may fill in a task of a Dask worker that has a limit; elsewhere, infinity."""
    limit = (worker := _dask_worker()) and worker.memory_manager.memory_limit
    if not limit:
        return math.inf
    return _room_within(max(_DASK_PAUSES_AT * limit - _DASK_BYTES, limit / 2))


def _room_within(limit: float) -> float:
    """Under a small limit, the usual share would leave too little for the interpreter."""
    return min(_DEFAULT_MEMORY_SHARE * limit, max(limit - _INTERPRETER_BYTES, limit / 8))


def free_temporary_disk() -> int:
    """Bytes free where temporary files go."""
    import shutil
    import tempfile

    try:
        return shutil.disk_usage(tempfile.gettempdir()).free
    except OSError:
        return 0


def format_bytes(count: float) -> str:
    """A size for people to read.

    >>> format_bytes(3 * 2**29)
    '1.5 GiB'
    """
    for unit in _UNITS[:-1]:
        if count < 1000:
            return f"{count:.3g} {unit}"
        count /= 1024
    return f"{count:.3g} {_UNITS[-1]}"


def format_seconds(seconds: float) -> str:
    """A duration for people to read.

    >>> format_seconds(5400)
    '1.5 h'
    """
    for unit, length in (("years", 31557600), ("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 1.5 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.2g} s"


def _physical_memory() -> int:
    if hasattr(os, "sysconf"):
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    import psutil

    return int(psutil.virtual_memory().total)


def _dask_worker() -> Any:
    """The worker whose task this thread is running, if any."""
    try:
        return sys.modules["distributed"].get_worker()
    except (KeyError, AttributeError, ValueError):
        return None


def _ulimits() -> list[int]:
    """``ulimit -v`` and ``ulimit -d``."""
    if sys.platform == "win32":
        return []
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return [limit for limit in limits if limit > 0]


def _group_memory_limits() -> list[int]:
    names = ("memory.max", "memory.high", "memory.limit_in_bytes")
    return [n for folder in _groups("memory") for name in names for n in _numbers(folder / name)]


@cache
def _cpu_quotas() -> list[int]:
    """In cores, rounded up. A quota is so many microseconds in each period."""
    quotas = []
    for folder in _groups("cpu"):
        older = _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        match _numbers(folder / "cpu.max") or older:
            case [quota, period]:
                quotas.append(math.ceil(quota / period))
    return quotas


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's control group and of those above it, in versions 1 and 2."""
    try:
        lines = _OWN_GROUPS.read_text(errors="surrogateescape").splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, name = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            root, group = _CGROUP / (controller if controllers else ""), Path(name.lstrip("/"))
            yield from (root / level for level in (group, *group.parents))


def _numbers(file: Path) -> list[int]:
    """The positive numbers in a file. No limit is written as "max" or as −1."""
    try:
        return [int(word) for word in file.read_bytes().split() if word.isdigit() and int(word)]
    except OSError:
        return []
