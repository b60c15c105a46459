"""How much data a sparse reconstruction needs (Van Bussel, Kriener and Timme, 2010, Figure 4).

The paper finds that E connections take about E^0.504 runs to reach Q_0.95 ≥ 0.9.
"""

from dataclasses import replace

import numpy as np
from common import arguments
from matplotlib.ticker import LogLocator

from deltasum.plots.figure import new_figure, save_figure
from numeric import lif
from numeric.connectivity import quality

PUBLISHED = 0.504


def draw_quality(axes, size, inputs):
    network = lif.preset("inhibitory", size, inputs=inputs)
    runs = lif.simulate_runs(network, size, 4000, start=0)
    model = {"gamma": network.gamma, "threshold": network.threshold, "delay": network.delay}
    counts = range(2, size + 1, 2)
    found = [lif.reconstruct(runs[:n], method="locked", sparse=True, **model) for n in counts]
    for alpha in (0.9, 0.95, 0.99):
        qualities = [quality(network.weights, each.weights, alpha) for each in found]
        axes.plot(counts, qualities, ".-", label=f"α = {alpha}")
    axes.set(xlabel="runs", ylabel="quality Q_α", title=f"{size} neurons with {inputs} inputs each")
    axes.legend()


def mean_runs(size, inputs, trials):
    needed = []
    for seed in range(trials):
        network = replace(lif.preset("locked", size, inputs=inputs, seed=seed), spread=0.001)
        runs = lif.simulate_runs(network, size, 300, start=0, seed=seed)
        needed.append(lif.runs_needed(network, runs))
    return np.mean(needed)


def draw_scaling(axes, sizes, densities, trials):
    networks = [(size, round(density * size)) for size in sizes for density in densities]
    edges = np.array([size * inputs for size, inputs in networks])
    needed = [mean_runs(size, inputs, trials) for size, inputs in networks]
    x, y = np.log(edges), np.log(needed)
    exponent = x @ y / (x @ x)
    (slope, intercept), covariance = np.polyfit(x, y, 1, cov=True)
    print(f"M = E^{exponent:.3f}; published: E^{PUBLISHED}")
    error = covariance[0, 0] ** 0.5
    print(f"with a free factor: {np.exp(intercept):.2f}·E^({slope:.3f} ± {error:.3f})")
    span = np.array([edges.min(), edges.max()])
    axes.loglog(edges, needed, "o", label=f"means of {trials} networks")
    axes.loglog(span, span**exponent, label=f"E^{exponent:.3f}")
    axes.loglog(span, span**PUBLISHED, "k--", label=f"published: E^{PUBLISHED}")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")
    axes.set(xlabel="connections E", ylabel="runs M", title="Runs that reach Q_0.95 ≥ 0.9")
    axes.legend()


if __name__ == "__main__":
    options = arguments(__doc__)
    figure = new_figure(10, 4.2)
    left, right = figure.subplots(1, 2)
    if options.quick:
        draw_quality(left, 12, 3)
        draw_scaling(right, (12, 16), (0.15, 0.3), 1)
    else:
        draw_quality(left, 50, 12)
        draw_scaling(right, (20, 25, 30, 35, 40), (0.1, 0.2, 0.3), 20)
    save_figure(figure, options.output / "reconstruction-scaling.png")
