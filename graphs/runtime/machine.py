"""The cores and memory that this process may use."""

import os
from pathlib import Path

_DEFAULT_MEMORY_SHARE = 0.7
_CGROUP = Path("/sys/fs/cgroup")
_UNITS = ("B", "KiB", "MiB", "GiB", "TiB", "PiB")


def core_count() -> int:
    """Cores this process is allowed to run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def default_memory() -> int:
    """Bytes a job may fill when the user sets no limit: a share of the machine or container."""
    return int(_DEFAULT_MEMORY_SHARE * min([_physical_memory(), *_imposed_limits()]))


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


def _imposed_limits() -> list[int]:
    """Limits of the process's control groups, and of ``ulimit -v``."""
    try:
        groups = Path("/proc/self/cgroup").read_text().splitlines()
    except OSError:
        return []
    import resource

    files = {_CGROUP / "memory.max", _CGROUP / "memory/memory.limit_in_bytes"}
    for group in groups:
        path = Path(group.split(":", 2)[-1].lstrip("/"))
        for level in (path, *path.parents):
            files |= {
                _CGROUP / level / "memory.max",
                _CGROUP / "memory" / level / "memory.limit_in_bytes",
            }
    limits = [resource.getrlimit(resource.RLIMIT_AS)[0]]
    for file in files:
        try:
            limits.append(int(file.read_text()))
        except (OSError, ValueError):
            continue  # absent, or "max"
    return [limit for limit in limits if limit > 0]
