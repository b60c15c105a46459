"""Print Brian2's spike times and firing rates of the textbook neuron, which the tests hold.

Run it with a Python that has Brian2 (2.9.0 needs NumPy below 2.3); it imports nothing of ours.
"""

import json

import numpy as np

EQUATIONS = """
dv/dt = (I - 120*m**3*h*(v - 50) - 36*n**4*(v + 77) - 0.3*(v + 54.4))/ms : 1
dm/dt = (1/exprel(-(v + 40)/10)*(1 - m) - 4*exp(-(v + 65)/18)*m)/ms : 1
dh/dt = (0.07*exp(-(v + 65)/20)*(1 - h) - h/(1 + exp(-(v + 35)/10)))/ms : 1
dn/dt = (0.1/exprel(-(v + 55)/10)*(1 - n) - 0.125*exp(-(v + 65)/80)*n)/ms : 1
I = (level + slope*(t - on)/ms)*int(t >= on)*int(t < off) : 1
level : 1
slope : 1
on : second
off : second
"""
SETTLING_MS = 300
INPUTS = {  # level, slope, on, off
    "constant": (10, 0, 0, 200),
    "step": (7, 0, 20, 80),
    "rebound": (-5, 0, 10, 40),
    "ramp": (0, 0.2, 0, 100),
}
CURRENTS = (2, 3, 6, 6.2, 6.3, 7, 10, 20, 50, 100, 200)


def main() -> None:
    import brian2 as b

    b.defaultclock.dt = 0.002 * b.ms
    level, slope, on, off = np.transpose([*INPUTS.values(), *((i, 0, 0, 1000) for i in CURRENTS)])
    group = b.NeuronGroup(len(level), EQUATIONS, "rk4", threshold="m > h", refractory="m > h")
    group.v, group.n, group.m, group.h = -65, 0.32, 0.05, 0.6
    group.level, group.slope = level, slope
    group.on, group.off = (on + SETTLING_MS) * b.ms, (off + SETTLING_MS) * b.ms
    monitor, voltage = b.SpikeMonitor(group), b.StateMonitor(group, "v", True, dt=0.01 * b.ms)
    b.Network(group, monitor, voltage).run((SETTLING_MS + 1000) * b.ms)
    trains = [train / b.ms - SETTLING_MS for train in monitor.spike_trains().values()]
    late = [train[train > 500] for train in trains[len(INPUTS) :]]
    rates = [round(1000 / np.diff(t).mean(), 4) if len(t) > 1 else 0 for t in late]
    record = {name: train.round(3).tolist() for name, train in zip(INPUTS, trains, strict=False)}
    record["rest_and_peak_mv"] = voltage.v[0][100 * SETTLING_MS - 1], voltage.v[0].max()
    record["rates_hz"] = dict(zip(CURRENTS, rates, strict=True))
    record["swing_mv"] = np.ptp(voltage.v[len(INPUTS) :, -20_000:], axis=1).round(2).tolist()
    print(json.dumps(record))


if __name__ == "__main__":
    main()
