"""The peers' side of `benchmarks.hodgkin_huxley`. Each function runs in its peer's environment."""

import sys
import time

_EQUATIONS = """
dv/dt = (tau*(a*sin(2*pi*t/period) - x) - ionic)/ms + gamma*sqrt(tau/ms)*xi_shared : 1
dx/dt = tau*(a*sin(2*pi*t/period) - x)/ms + gamma*sqrt(tau/ms)*xi_shared : 1
dn/dt = (0.1/exprel(1 - v/10)*(1 - n) - 0.125*exp(-v/80)*n)/ms : 1
dm/dt = ((1 - m)/exprel(2.5 - v/10) - 4*exp(-v/18)*m)/ms : 1
dh/dt = (0.07*exp(-v/20)*(1 - h) - h/(exp(3 - v/10) + 1))/ms : 1
ionic = 36*n**4*(v + 12) + 120*m**3*h*(v - 120) + 0.3*(v - 10.6) : 1
"""


def brian2(folder: str, paths: str, periods: str) -> None:
    """Build the regular preset as a program in `folder`, run it once, and print its spike count."""
    import brian2 as b

    b.set_device("cpp_standalone", directory=folder)
    b.defaultclock.dt = 0.005 * b.ms
    constants = {"a": 25, "tau": 0.75, "gamma": 0.5, "period": 5 * b.ms}
    neurons = b.NeuronGroup(
        int(paths),
        _EQUATIONS,
        method="euler",
        threshold="m > h",
        refractory="m > h",
        namespace=constants,
    )
    neurons.n, neurons.m, neurons.h = 0.35, 0.01, 0.7
    spikes = b.SpikeMonitor(neurons)
    b.Network(neurons, spikes).run(int(periods) * constants["period"])
    print(spikes.num_spikes)


def kdepy(problem: str, answer: str) -> None:
    """Save the density for a saved problem, and print the best of seven times."""
    import numpy as np
    from KDEpy import FFTKDE

    with np.load(problem) as saved:
        points, sigma, x, y = (saved[name] for name in ("points", "sigma", "x", "y"))
    # Its kernels are round, so each axis is counted in its own bandwidth.
    grid = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2) / sigma
    times = []
    for _ in range(7):
        start = time.perf_counter()
        values = FFTKDE(bw=1).fit(points / sigma).evaluate(grid)
        times.append(time.perf_counter() - start)
    np.save(answer, values.reshape(len(x), len(y)) / sigma.prod())
    print(min(times))


if __name__ == "__main__":
    {"brian2": brian2, "kdepy": kdepy}[sys.argv[1]](*sys.argv[2:])
