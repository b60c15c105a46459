"""Timing, peak memory, peers and tables, for all benchmarks."""

import multiprocessing
import resource
import shutil
import subprocess
import sys
import time
import venv
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def best_seconds(work: Callable[[], object], budget: float = 1.0, most: int = 7) -> float:
    """The quickest of as many runs as start within `budget` seconds."""
    times: list[float] = []
    while len(times) < most and (not times or sum(times) < budget):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def in_fresh_process(work: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    """A top-level function's result, and the peak bytes of a process that ran only it."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, *arguments).result()


def _with_peak(work: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    return work(*arguments), peak_bytes()


def peak_bytes() -> int:
    """The most resident memory that this process has had."""
    status = Path("/proc/self/status")
    if status.exists():  # Linux's getrusage would include the parent's peak
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def program_seconds(command: Sequence[str], text: str = "", limit: float = 120) -> float | None:
    """The wall time of a program given `text`: None if it is not installed, inf past the limit."""
    if shutil.which(command[0]) is None:
        return None
    start = time.perf_counter()
    try:
        subprocess.run(
            command, input=text, text=True, capture_output=True, check=True, timeout=limit
        )
    except subprocess.TimeoutExpired:
        return float("inf")
    return time.perf_counter() - start


def peer_python(name: str, *requirements: str) -> Path:
    """The interpreter of an environment of its own, for a peer whose needs differ from ours."""
    folder = ROOT / ".benchmark-envs" / name
    python, ready = folder / "bin/python", folder / "ready"
    if not ready.exists():
        print(f"installing {' '.join(requirements)}", file=sys.stderr)
        venv.create(folder, with_pip=True, clear=True)
        subprocess.run([python, "-m", "pip", "install", "-qq", *requirements], check=True)
        ready.touch()
    return python


class Report:
    """A Markdown table, printed row by row."""

    def __init__(self, *columns: str) -> None:
        print()
        self.row(*columns)
        self.row(*["---"] * len(columns))

    def row(self, *cells: object) -> None:
        shown = ("–" if c is None else f"{c:.3g}" if isinstance(c, float) else c for c in cells)
        print("|", " | ".join(map(str, shown)), "|", flush=True)
