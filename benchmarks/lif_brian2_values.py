"""Print what Brian2 makes of membrane noise and synaptic currents, which the tests hold.

Run it with a Python that has Brian2 (2.9.0 needs NumPy below 2.3); it imports nothing of ours.
"""

import json

import numpy as np

NOISE = "+ noise*sqrt(2*0.05/ms)*xi"
EQUATIONS = f"""
dv/dt = (drive - 0.05*v + charge/3)/ms {NOISE} : 1
dcharge/dt = -charge/(3*ms) : 1
drive : 1 (constant)
noise : 1 (constant)
"""
WEIGHTS = np.array([[0, -4, 2], [5, 0, -3], [-2, 6, 0]])
COPIES, STEP_MS, NOISY_MS = 400, 0.01, 2000


def main() -> None:
    import brian2 as b

    b.prefs.codegen.target = "numpy"
    b.defaultclock.dt = STEP_MS * b.ms

    def spikes(copies: int, drive: list[float], noise: float, duration: float) -> list[np.ndarray]:
        model = (EQUATIONS, "euler") if noise else (EQUATIONS.replace(NOISE, ""), "exact")
        group = b.NeuronGroup(3 * copies, *model, threshold="v >= 20", reset="v = 0")
        group.drive, group.noise = np.tile(drive, copies), noise
        synapses = b.Synapses(group, group, "w : 1", on_pre="charge += w", delay=2 * b.ms)
        receivers, senders = np.nonzero(np.kron(np.eye(copies), WEIGHTS))
        synapses.connect(i=senders, j=receivers)
        synapses.w = WEIGHTS[receivers % 3, senders % 3]
        monitor = b.SpikeMonitor(group)
        b.Network(group, synapses, monitor).run(duration * b.ms, namespace={})
        return [train / b.ms for train in monitor.spike_trains().values()]

    b.seed(0)
    record = {"times_ms": [t.round(2).tolist() for t in spikes(1, [1.5, 1.3, 1.1], 0, 150)]}
    trains = spikes(COPIES, [1.5, 0.9, 0.8], 2, NOISY_MS)
    intervals = [np.concatenate([np.diff(t) for t in trains[k::3]]) for k in range(3)]
    record["intervals"] = [len(each) for each in intervals]
    record["means_ms"] = [round(each.mean(), 2) for each in intervals]
    record["deviations_ms"] = [round(each.std(), 2) for each in intervals]
    print(json.dumps(record))


if __name__ == "__main__":
    main()
