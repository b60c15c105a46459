"""Spikes, true weights, reconstructed weights and errors (Van Bussel, Kriener and Timme, 2010).

The settings are those of the paper's Figures 1 to 3: 20 neurons that lock, 20 that fire
irregularly, and a balanced network of 250.
"""

import numpy as np
from common import arguments

from deltasum.plots.figure import save_figure
from deltasum.plots.networks import plot_connectivity
from numeric import lif

if __name__ == "__main__":
    options = arguments(__doc__)
    for name, size, count, duration, method in (
        ("locked", 20, 30, 500, "locked"),
        ("irregular", 20, 1, 600, "general"),
        ("balanced", 30 if options.quick else 250, 40, 500 if options.quick else 2500, "general"),
    ):
        network = lif.preset(name, size)
        runs = lif.simulate_runs(network, count, duration)
        model = {"gamma": network.gamma, "threshold": network.threshold, "delay": network.delay}
        found = lif.reconstruct(runs, method=method, **model)
        error, unknown = np.nanmax(abs(found.weights - network.weights)), np.isnan(found.weights)
        print(f"{name}, N = {size}: largest error {error:.1e} mV, {unknown.sum()} weights unknown")
        figure = plot_connectivity(found, "mV", truth=network.weights, run=runs[0])
        save_figure(figure, options.output / f"network-{name}.png")
