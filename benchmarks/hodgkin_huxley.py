"""The Hodgkin-Huxley neuron beside Brian2's standalone mode, and its densities beside KDEpy.

python -m benchmarks.hodgkin_huxley [paths] [densities] [memory]
"""

import resource
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.harness import Report, best_seconds, in_fresh_process, peer_python
from graphs.runtime.machine import format_bytes
from numeric import hodgkin_huxley as hh

REGULAR = hh.preset("regular")
STEPS = 1000  # in a period, so that Δ = 0.005 ms
_PEERS = Path(__file__).with_name("hodgkin_huxley_peers.py")


def paths() -> None:
    """One core each, with the noise and the spikes, without compilation."""
    report = Report("job", "Brian2, user s", "deltasum, s", "ratio", "spikes: Brian2, deltasum")
    for count, periods in ((1, 1000), (1000, 10)):
        theirs, their_spikes = _brian2(count, periods)
        run = partial(hh.simulate_ensemble, REGULAR, periods, count, steps_per_period=STEPS)
        spikes = sum(map(len, run(workers=1).spike_times_ms))
        ours = best_seconds(partial(run, workers=1))
        job = f"{count} × {periods * STEPS:,} steps"
        report.row(job, theirs, ours, theirs / ours, f"{their_spikes}, {spikes}")


def densities() -> None:
    """The pooled density of 100 001 states on 500 × 500. Errors are in % of the exact peak."""
    python = peer_python("kdepy", "KDEpy==1.1.12")
    report = Report("plane", "KDEpy, s", "deltasum, s", "ratio", "error: KDEpy", "error: deltasum")
    states = hh.simulate(REGULAR, 110, steps_per_period=STEPS).states[10 * STEPS :]
    for plane, points, sigma, ranges in (
        ("V, n", states[:, [0, 1]], (2.5, 0.0175), [(-30, 120), (0.2, 0.9)]),
        ("m, h", states[:, [2, 3]], (0.02, 0.015), [(-0.1, 1.1), (0, 0.8)]),
    ):
        estimate = partial(hh.kernel_density, points, sigma=sigma, ranges=ranges)
        exact, binned = estimate(method="exact"), estimate()
        with tempfile.TemporaryDirectory() as folder:
            problem, answer = Path(folder, "problem.npz"), Path(folder, "answer.npy")
            np.savez(problem, points=points, sigma=sigma, x=exact.x, y=exact.y)
            theirs = float(_peer(python, "kdepy", problem, answer))
            both = np.load(answer), binned.values
        errors = [float(100 * abs(each - exact.values).max() / exact.values.max()) for each in both]
        ours = best_seconds(estimate)
        report.row(plane, theirs, ours, theirs / ours, *errors)


def memory() -> None:
    """The peak memory of a process that averages over a short run, and over a long one."""
    report = Report("steps", "peak memory")
    _average(12)  # so that neither process compiles
    for periods in (1000, 100_000):
        report.row(f"{periods * STEPS:,}", format_bytes(in_fresh_process(_average, periods)[1]))


def _average(periods: int) -> None:
    hh.ergodic_average(REGULAR, periods)


def _brian2(count: int, periods: int) -> tuple[float, int]:
    """The least user time of three runs of the built program, and the spikes that it found."""
    python = peer_python("brian2", "brian2==2.9.0", "numpy<2.3")
    folder = python.parents[1] / f"hodgkin-huxley-{count}x{periods}"
    built = folder / "spike-count"
    if not built.exists():
        spikes = _peer(python, "brian2", folder, count, periods)
        built.write_text(spikes)
    times = []
    for _ in range(3):
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        subprocess.run([folder / "main"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        times.append(resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before)
    return min(times), int(built.read_text())


def _peer(python: Path, *arguments: object) -> str:
    command = [python, "-P", _PEERS, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split()[-1]


if __name__ == "__main__":
    sections = {"paths": paths, "densities": densities, "memory": memory}
    with threadpool_limits(1):
        for name in sys.argv[1:] or sections:
            sections[name]()
