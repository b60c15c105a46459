"""Spike-train distances beside spiketraindist and pymuvr, their memory, and whole analyses.

python -m benchmarks.spike_metrics [small] [large] [memory] [others] [decoding]
"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import (
    SHARED,
    Report,
    best_seconds,
    in_fresh_process,
    peak_bytes,
    peer_python,
    program_seconds,
)
from graphs.runtime.machine import format_bytes
from numeric import spikes

SWEEP = [2.0**power for power in range(-1, 9)]
_PEERS = Path(__file__).with_name("spike_metrics_peers.py")
_OURS = {"spiketraindist": spikes.spike_time_distances, "pymuvr": spikes.van_rossum_distances}


def beside_peers(count: int, costs: list[float]) -> None:
    """All pairs of `count` trains. At q ≤ 2 no spike is out of reach, which is our slowest case."""
    report = Report(
        f"{count} trains", "peer", "peer, s", "1 core, s", "ratio", "2 cores, s", "ratio", "differ"
    )
    trains = _trains(count)
    jobs = [("spiketraindist", f"spike time, q = {q:g}", q) for q in costs]
    for peer, job, value in [*jobs, ("pymuvr", "van Rossum, τ = 0.1", 0.1)]:
        theirs, upper = _peer(peer, trains, value)
        run = partial(_OURS[peer], trains, value)
        gap = float(np.abs(run()[np.triu_indices(count, 1)] - upper).max())
        one, two = (best_seconds(partial(run, workers=n), most=30) for n in (1, 2))
        report.row(job, peer, theirs, one, theirs / one, two, theirs / two, gap)


def memory() -> None:
    """How far a call raises the peak memory of a process that has loaded its kernels."""
    report = Report("2000 trains", "result", "rise of the peak", "ratio")
    for job, peer, value in (
        ("spike time, one q", "spiketraindist", 16),
        ("spike time, ten q", "spiketraindist", SWEEP),
        ("van Rossum", "pymuvr", 0.1),
    ):
        _OURS[peer](_trains(40), value)  # so that the fresh process does not compile
        (size, before), peak = in_fresh_process(_result_size, peer, value)
        report.row(job, format_bytes(size), format_bytes(peak - before), (peak - before) / size)


def others() -> None:
    """The distances that have no peer here, on one core."""
    report, trains = Report("200 trains", "1 core, s"), _trains(200)
    labelled = [{neuron: train[neuron::4] for neuron in range(4)} for train in trains]
    for job, run in {
        "spike time, ten q from 0.5 to 256": partial(spikes.spike_time_distances, trains, SWEEP),
        "interval, q = 16": partial(spikes.interval_distances, trains, 16, 1),
        "Euclidean, τ = 62.5 ms": partial(spikes.euclidean_distances, trains, 0.0625, 1),
        "4 neurons, q = 16, k = 1": partial(spikes.multi_neuron_distances, labelled, 16, 1),
        "ISI": partial(spikes.isi_distances, trains, 1),
        "SPIKE": partial(spikes.spike_profile_distances, trains, 1),
    }.items():
        run()
        report.row(job, best_seconds(partial(run, workers=1), budget=0.3))


def decoding() -> None:
    """``deltasum spikes decode`` with its defaults, from the start of the process to its end."""
    report, data = Report("recording", "all cores, s"), SHARED / "data/spikes"
    deltasum = [sys.executable, "-m", "deltasum", "spikes"]
    with tempfile.TemporaryDirectory() as folder:
        retina = Path(folder, "retina.csv")
        subprocess.run([*deltasum, "simulate", "--preset", "retina", "--csv", retina], check=True)
        jobs: dict[str, list[object]] = {"simulated retina, 5760 trials": [retina]}
        if data.is_dir():
            jobs["cockroach, 3 × 60 trials"] = [
                *(data / "cockroach_spikes.csv", "--trials", data / "cockroach_trials.csv"),
                *("--duration", 2),
            ]
            jobs["monkey, 4 × 420 trials"] = [
                *(data / "monkey_it_objects.csv", "--label", "object", "--duration", 0.5)
            ]
        spikes.spike_time_distances(_trains(40), 1)  # so that no process compiles
        for job, arguments in jobs.items():
            report.row(job, program_seconds([*deltasum, "decode", *map(str, arguments)]))


def _trains(count: int) -> list[np.ndarray]:
    """50 uniform spikes in 1 s each."""
    return list(np.sort(np.random.default_rng(0).random((count, 50))))


def _result_size(peer: str, value: object) -> tuple[int, int]:
    trains = _trains(2000)
    _OURS[peer](trains[:40], value)
    before = peak_bytes()
    return _OURS[peer](trains, value).nbytes, before


def _peer(name: str, trains: list[np.ndarray], parameter: float) -> tuple[float, np.ndarray]:
    python = _pymuvr() if name == "pymuvr" else peer_python(name, "spiketraindist==0.0.1")
    with tempfile.TemporaryDirectory() as folder:
        problem, answer = Path(folder, "problem.npy"), Path(folder, "answer.npy")
        np.save(problem, trains)
        command = [python, "-P", _PEERS, name, problem, answer, str(parameter)]
        return float(subprocess.check_output(command)), np.load(answer)


def _pymuvr() -> Path:
    """It needs a C++ compiler, and its setup.py imports NumPy without asking for it."""
    python = peer_python("pymuvr", "numpy<2", "setuptools", "wheel")
    install = ["install", "-qq", "--no-build-isolation", "pymuvr==1.3.3"]
    subprocess.run([python, "-m", "pip", *install], check=True)
    return python


if __name__ == "__main__":
    sections = {
        "small": partial(beside_peers, 200, [0.5, 16, 256]),
        "large": partial(beside_peers, 2000, [0.5, 16]),
        "memory": memory,
        "others": others,
        "decoding": decoding,
    }
    for name in sys.argv[1:] or sections:
        sections[name]()
