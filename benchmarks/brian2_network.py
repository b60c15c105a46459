"""Simulate networks in Brian2's C++ standalone mode. It runs in Brian2's own environment.

Usage: python brian2_network.py JOB.npz RESULT.npz BUILD_FOLDER. Runs are disjoint copies of the
network, so that one compilation serves them all. The result's `seconds` is the main loop's alone.
"""

import sys

import brian2 as b
import numpy as np


def main() -> None:
    job_path, result_path, folder = sys.argv[1:]
    job = np.load(job_path)
    b.set_device("cpp_standalone", directory=folder)
    b.defaultclock.dt = float(job["step"]) * b.ms
    runs, size = job["drives"].shape
    neurons = b.NeuronGroup(
        runs * size,
        "dv/dt = (drive - gamma * v) / ms : 1\ndrive : 1 (constant)",
        threshold="v >= top",
        reset="v = 0",
        method="exact",
        namespace={"gamma": float(job["gamma"]), "top": float(job["threshold"]), "ms": b.ms},
    )
    neurons.v, neurons.drive = job["potentials"].ravel(), job["drives"].ravel()
    receivers, senders = np.nonzero(job["weights"])
    offsets = size * np.arange(runs)[:, None]
    shared_delay = float(job["delay"]) * b.ms if job["delay"].ndim == 0 else None
    synapses = b.Synapses(neurons, neurons, "w : 1", on_pre="v += w", delay=shared_delay)
    synapses.connect(i=(senders + offsets).ravel(), j=(receivers + offsets).ravel())
    synapses.w = np.tile(job["weights"][receivers, senders], runs)
    if shared_delay is None:
        synapses.delay = np.tile(job["delay"][receivers, senders], runs) * b.ms
    monitor = b.SpikeMonitor(neurons)
    b.Network(neurons, synapses, monitor).run(float(job["duration"]) * b.ms, namespace={})
    seconds = b.device._last_run_time
    np.savez(result_path, times=monitor.t[:] / b.ms, neurons=monitor.i[:], seconds=seconds)


if __name__ == "__main__":
    main()
