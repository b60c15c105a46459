"""Van Bussel, Kriener and Timme (2010), and Timme (2007): networks from their dynamics."""

from collections.abc import Iterator
from dataclasses import replace
from math import log

import numpy as np

from deltasum.published.result import Result, mean_and_error, within
from numeric import lif, oscillators

_EXACT = 1e-10
_SCATTER = 0.04  # of the exponent, from one size and a few networks
_SIZE, _INPUTS, _NETWORKS = 20, 6, 3


def results() -> Iterator[Result]:
    """Both methods on the paper's small networks, its scaling law, and Kuramoto's model."""
    for name, count, method in (("locked", 30, "locked"), ("irregular", 1, "general")):
        network = lif.preset(name)
        model = {"gamma": network.gamma, "threshold": network.threshold, "delay": network.delay}
        found = lif.reconstruct(lif.simulate_runs(network, count, 600), method=method, **model)
        error = float(np.abs(found.weights - network.weights).max())
        yield within(f"20 {name} neurons: largest error of a weight", 0, error, _EXACT)

    needed, spread = mean_and_error(list(map(_runs_needed, range(_NETWORKS))))
    exponent, error = log(needed) / log(_SIZE * _INPUTS), spread / needed / log(_SIZE * _INPUTS)
    claim = f"M = E^a runs reach Q_0.95 ≥ 0.9: a, from E = {_SIZE * _INPUTS} alone"
    yield within(claim, 0.504, exponent, _SCATTER, error=error)

    kuramoto = oscillators.random_network(16)
    couplings = oscillators.reconstruct(oscillators.measure_responses(kuramoto, 32)).weights
    error = float(np.abs(couplings - kuramoto.weights).max())
    yield within("16 Kuramoto oscillators: largest error of a coupling", 0, error, _EXACT)


def _runs_needed(seed: int) -> float:
    network = replace(lif.preset("locked", _SIZE, inputs=_INPUTS, seed=seed), spread=0.001)
    runs = lif.simulate_runs(network, _SIZE, 300, start=0, seed=seed)
    return lif.runs_needed(network, runs) or float("inf")
