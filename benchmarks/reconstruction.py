"""Spiking networks: python -m benchmarks.reconstruction [exact simulator grid large].

``large`` is N = 1000, and runs only when it is named. Brian2 needs a C++ compiler.
"""

import subprocess
import sys
import time
from dataclasses import replace

import numpy as np

from benchmarks.harness import ROOT, Report, best_seconds, in_fresh_process, peer_python
from graphs.runtime.machine import format_bytes
from numeric import lif
from numeric.connectivity import roc_area
from tests.numeric.connectivity.recordings import correlogram_scores

BUILDS = ROOT / ".benchmark-envs" / "brian2-builds"


def model_of(network: lif.Network) -> dict:
    return {name: getattr(network, name) for name in ("gamma", "threshold", "delay")}


def timed_reconstruction(name: str, size: int, runs: int, duration: float, method: str) -> tuple:
    warm = lif.preset("irregular", 5)
    lif.reconstruct(lif.simulate(warm, 50), **model_of(warm))
    network = lif.preset(name, size)
    if method == "locked":  # a large network locks only if its drives differ little
        network = replace(network, spread=0.001)
    spikes = lif.simulate_runs(network, runs, duration, start=0 if method == "locked" else None)
    start = time.perf_counter()
    found = lif.reconstruct(spikes, method=method, **model_of(network))
    seconds = time.perf_counter() - start
    error = float(np.nanmax(np.abs(found.weights - network.weights)))
    return int(np.median(found.equations)), int(np.isnan(found.weights).sum()), error, seconds


def exact_table(*jobs: tuple) -> None:
    table = Report(
        "preset", "N", "runs × ms", "method", "equations a neuron", "unknown", "largest error",
        "seconds", "peak memory",
    )  # fmt: skip
    for name, size, runs, duration, method in jobs:
        results, peak = in_fresh_process(timed_reconstruction, name, size, runs, duration, method)
        table.row(name, size, f"{runs} × {duration}", method, *results, format_bytes(peak))


def exact() -> None:
    exact_table(
        ("irregular", 20, 1, 300, "general"),
        ("locked", 20, 30, 500, "locked"),
        ("irregular", 100, 10, 200, "general"),
        ("locked", 250, 300, 250, "locked"),
        ("balanced", 250, 40, 2500, "general"),
    )


def large() -> None:
    exact_table(("balanced", 1000, 60, 2500, "general"))


def in_brian2(
    network: lif.Network, runs: int, duration: float, step: float, build: str
) -> tuple[list[lif.Run], float]:
    """Its runs, and the seconds of its main loop. Builds are kept, so a second call is quick."""
    python = peer_python("brian2", "brian2==2.9.0", "numpy<2.3")
    starts = [run.state for run in lif.simulate_runs(network, runs, 0)]
    drives = np.array([state.drive for state in starts])
    BUILDS.mkdir(exist_ok=True)
    job, result = BUILDS / "job.npz", BUILDS / "result.npz"
    arrays = {"drives": drives, "potentials": [state.potentials for state in starts]}
    np.savez(
        job, weights=network.weights, duration=duration, step=step, **arrays, **model_of(network)
    )
    script = ROOT / "benchmarks" / "brian2_network.py"
    subprocess.run([python, script, job, result, BUILDS / build], check=True)
    with np.load(result) as made:
        times, (run, neurons) = made["times"], np.divmod(made["neurons"], network.size)
        spikes = [lif.Run(times[run == r], neurons[run == r], drives[r]) for r in range(runs)]
        return spikes, float(made["seconds"])


def simulator() -> None:
    table = Report("network", "ms", "spikes", "Brian2's", "seconds", "Brian2's", "times as fast")
    balanced = lif.preset("balanced", 1000)
    delays = np.random.default_rng(0).uniform(1, 3, balanced.weights.shape)
    for build, (title, network, duration) in enumerate((
        ("N = 50, 12 inputs", lif.preset("inhibitory"), 20000),
        ("N = 1000, 100 inputs", balanced, 3000),
        ("the same, each delay its own", replace(balanced, delay=delays), 3000),
    )):  # fmt: skip
        theirs, their_seconds = in_brian2(network, 1, duration, 0.01, f"speed{build}")
        ours = lif.simulate_runs(network, 1, duration)
        seconds = best_seconds(lambda n=network, d=duration: lif.simulate_runs(n, 1, d), 0.5)
        counts = len(ours[0].times_ms), len(theirs[0].times_ms)
        table.row(title, duration, *counts, seconds, their_seconds, their_seconds / seconds)


def grid() -> None:
    table = Report(
        "preset, N = 50", "step (ms)", "fitted", "r.m.s. error (mV)", "largest", "unknown",
        "within 2 s.e.", "ROC area", "correlogram's",
    )  # fmt: skip
    for name in ("inhibitory", "balanced"):
        network = lif.preset(name, 50, inputs=12)
        for step in (0.1, 0.01):
            runs, _ = in_brian2(network, 20, 1500, step, f"{name}{step}")
            scores = (correlogram_scores(runs, 50, network.delay, w) for w in (0.2, 0.5, 1, 2, 4))
            baseline = max(roc_area(network.weights, each) for each in scores)
            bare = [lif.Run(run.times_ms, run.neurons) for run in runs]
            for fitted, found in (
                ("nothing", lif.reconstruct(runs, **model_of(network))),
                ("γ, τ, drives", lif.reconstruct(bare, threshold=network.threshold)),
            ):
                solved = found.standard_errors > 0
                errors = np.abs(found.weights - network.weights)[solved]
                covered = float((errors <= 2 * found.standard_errors[solved]).mean())
                table.row(
                    name, step, fitted, float(np.sqrt(np.mean(errors**2))), float(errors.max()),
                    int(np.isnan(found.weights).sum()), covered,
                    f"{roc_area(network.weights, found.weights):.4f}", baseline,
                )  # fmt: skip


if __name__ == "__main__":
    sections = {section.__name__: section for section in (exact, simulator, grid, large)}
    for chosen in sys.argv[1:] or ("exact", "simulator", "grid"):
        sections[chosen]()
