"""How nearly Euclidean measured distances are."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from deltasum.plots.figure import literal, new_figure
from numeric.scaling import Scaling

_MOST_LABELS = 40
_MOST_PAIRS = 20_000


def plot_scaling(scaling: Scaling, labels: Sequence[str] = (), title: str = "") -> Figure:
    """The first two axes, the eigenvalues, and the fitted distances against the given ones."""
    figure = new_figure(12, 4.5)
    points, spectrum, fit = figure.subplots(1, 3)
    verdict = "within" if scaling.within_tolerance else "outside"
    heading = f"classical scaling in floating point, {verdict} the tolerance {scaling.tolerance:g}"
    figure.suptitle(f"{literal(title)}: {heading}" if title else heading.capitalize())
    _draw_points(points, scaling, labels)
    values = scaling.eigenvalues
    negative = values < -scaling.tolerance * values[0]
    spectrum.axhline(0, color="0.6", linewidth=0.8)
    spectrum.bar(np.arange(len(values)) + 1, values, color=np.where(negative, "C3", "C0").tolist())
    spectrum.set(xlabel="axis", ylabel="eigenvalue")
    spectrum.set_title(f"negative share {100 * round(scaling.negative_share, 12):.2g} %")
    spectrum.xaxis.set_major_locator(MaxNLocator(integer=True))
    _draw_fit(fit, scaling)
    return figure


def _draw_points(axes: Axes, scaling: Scaling, labels: Sequence[str]) -> None:
    x, y = np.pad(scaling.coordinates, ((0, 0), (0, 2)))[:, :2].T
    axes.scatter(x, y, 25 if len(x) <= _MOST_LABELS else 8)
    if 0 < len(subset := scaling.offending_subset()) < len(x):
        axes.scatter(x[subset], y[subset], 90, "none", edgecolors="C3", label="offending subset")
        axes.legend()
    for index, label in enumerate(labels if len(labels) <= _MOST_LABELS else ()):
        axes.annotate(literal(label[:24]), (x[index], y[index]), (5, 5), textcoords="offset points")
    axes.set(xlabel="axis 1", ylabel="axis 2", title=f"positive axes: {scaling.dimension}")
    reach = 1.2 * max(np.abs(x).max(), np.abs(y).max()) or 1
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")


def _draw_fit(axes: Axes, scaling: Scaling) -> None:
    first, second = np.triu_indices(len(scaling.distances), 1)
    pairs = np.random.default_rng(0).permutation(len(first))[:_MOST_PAIRS]
    first, second = first[pairs], second[pairs]
    gram = scaling.coordinates @ scaling.coordinates.T
    fitted = np.sqrt(
        np.maximum(gram[first, first] + gram[second, second] - 2 * gram[first, second], 0)
    )
    axes.axline((0, 0), slope=1, color="0.6", linewidth=0.8)
    axes.scatter(scaling.distances[first, second], fitted, 20 if len(pairs) < 500 else 2)
    axes.set(xlabel="given distance", ylabel="fitted distance", title="fit on all positive axes")
