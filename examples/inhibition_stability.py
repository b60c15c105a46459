"""Walter's theory in four pictures: bounds that close in, bounds that do not, the strength at
which a chain stops being stable, and the affine pieces of a field of two neurons."""

from fractions import Fraction
from itertools import islice

import numpy as np
from common import arguments
from matplotlib.axes import Axes

from deltasum.plots.figure import new_figure, save_figure
from symbolic import inhibition

STIMULUS = (3, 6, 8, 9, 8, 6, 3)


def bounds(axes: Axes, strength: Fraction) -> None:
    field, middle = inhibition.chain(len(STIMULUS), strength), len(STIMULUS) // 2
    pairs = islice(inhibition.enclosures(field, STIMULUS), 14)
    iterates = [bound[middle] for pair in pairs for bound in (pair.upper, pair.lower)]
    axes.plot(iterates, ".-", linewidth=0.6, label="iterates")
    levels = [z[middle] for z in inhibition.solutions(field, STIMULUS).points]
    axes.hlines(levels, 0, max(len(iterates) - 1, 1), "tab:red", label="solutions")
    verdict = "stable" if inhibition.stability(field).stable else "not stable"
    axes.set(title=f"Chain of 7, a = {strength}: {verdict}", xlabel="step", ylabel="middle neuron")
    axes.legend(loc="upper right")


def thresholds(axes: Axes) -> None:
    lengths = range(2, 21)
    axes.plot(lengths, [float(inhibition.chain_threshold(n)) for n in lengths], "o")
    axes.axhline(0.5, color="0.6", linewidth=0.8)
    axes.set(title="A chain is stable below", xlabel="neurons", ylabel="a", xticks=lengths[::2])


def pieces(axes: Axes, samples: int) -> None:
    field, grid = inhibition.complete(2, Fraction(1, 2), thresholds=1), np.linspace(-1, 5, samples)
    points = np.stack(np.meshgrid(grid, grid), axis=-1).reshape(-1, 2)
    number = np.full(len(points), -1)
    while (number < 0).any():
        first = int(number.argmin())
        piece = inhibition.affine_piece(field, points[first])
        rows, limits = (np.array(part, float) for part in zip(*piece.inequalities, strict=True))
        number[(number < 0) & (points @ rows.T <= limits + 1e-12).all(axis=1)] = number.max() + 1
    axes.pcolormesh(grid, grid, number.reshape(samples, samples), cmap="Set3", vmax=11)
    axes.set(title=f"The {number.max() + 1} pieces of K₂(1/2), S = 1", xlabel="x₁", ylabel="x₂")


def main() -> None:
    chosen = arguments(__doc__)
    figure = new_figure(10, 8)
    panels = figure.subplots(2, 2).flat
    bounds(panels[0], Fraction(9, 20))
    bounds(panels[1], Fraction(3, 5))
    thresholds(panels[2])
    pieces(panels[3], 100 if chosen.quick else 600)
    save_figure(figure, path := chosen.output / "inhibition_stability.png")
    print(path)


if __name__ == "__main__":
    main()
