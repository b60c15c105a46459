"""Which distance reads which code: the simulated experiments of Reimer's thesis (2007, §4.2).

Poisson rates are read best from counts, regular trains from intervals, and the phase of a
modulated rate from spike times. Dotted lines are the levels for shuffled labels.
"""

import warnings

import numpy as np
from common import arguments

from deltasum.plots.figure import new_figure, save_figure
from deltasum.plots.spike_decoding import draw_mean, label_axes
from numeric import spikes

EXPERIMENTS = {"poisson": "Poisson rates", "regular": "regular rates", "phases": "phases of a sine"}
Q = [0, 1, 2, 4, 8, 16, 32, 64, 128, 256]
METRICS = [spikes.Metric("spike", q=Q), spikes.Metric("interval", q=Q), spikes.Metric("euclid")]


def main() -> None:
    options = arguments(__doc__)
    # With z = −2, chance is above 100/K at q = 0. The dotted lines show that, so no need to warn.
    warnings.simplefilter("ignore", UserWarning)
    count = 2 if options.quick else 40
    figure = new_figure(13.5, 3.9)
    panels = figure.subplots(1, len(METRICS), sharey=True)
    for index, (preset, title) in enumerate(EXPERIMENTS.items()):
        runs = spikes.simulate_trials(**spikes.preset(preset), neurons=count)
        for axes, metric in zip(panels, METRICS, strict=True):
            sweeps = spikes.sweep(runs, metric, z=-2, shuffles=10)
            draw_mean(axes, sweeps, "percent_correct", title, f"C{index}")
            if index == len(EXPERIMENTS) - 1:
                label_axes(axes, sweeps[0], "percent_correct", f"{metric.name} distance")
            mean = np.mean([each.percent_correct.values for each in sweeps], axis=0)
            best = f"{metric.parameter} = {sweeps[0].values[mean.argmax()]:g}"
            print(f"{title}, {metric.name} distance: {mean.max():.0f} % correct at {best}")
    figure.suptitle(f"Means of {count} runs ± 2 standard errors")
    save_figure(figure, options.output / "spike_codes.png")


if __name__ == "__main__":
    main()
