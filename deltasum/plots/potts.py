"""A Potts model's density of states and thermodynamics."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from deltasum.plots.figure import literal, new_figure
from numeric.thermodynamics import Thermodynamics


def plot_thermodynamics(
    counts: Sequence[int], curves: Thermodynamics, spins: int, title: str
) -> Figure:
    """Four panels: the density of states, then free energy, energy and specific heat per spin."""
    figure = new_figure(8, 6)
    figure.suptitle(literal(title))
    density, *panels = figure.subplots(2, 2).flat
    levels = [k for k, count in enumerate(counts) if count]
    density.plot(levels, [math.log10(counts[k]) for k in levels], ".")
    density.set(xlabel="edges with equal spins", ylabel="log₁₀ of the number of states")
    order = np.argsort(curves.temperature)
    for axes, name in zip(panels, ("free_energy", "energy", "specific_heat"), strict=True):
        values = getattr(curves, name)[order] / max(spins, 1)
        axes.plot(curves.temperature[order], values, ".-" if len(order) < 30 else "-")
        axes.set(xlabel="temperature", ylabel=f"{name.replace('_', ' ')} per spin")
    return figure
