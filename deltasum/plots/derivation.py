"""The frontier at each step of a derivation."""

import math
from typing import Any

import networkx as nx
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from deltasum.plots.figure import new_figure
from symbolic.classroom.derivation import Derivation

_COLOURS = {"summed out": "0.85", "this step": "#f28e2b", "frontier": "#8fc1f0", "later": "white"}


def plot_derivation(graph: nx.Graph, derivation: Derivation) -> Figure:
    """One panel for each step. Vertices show their spins' numbers; edges still to come are dark."""
    spin: dict[Any, int] = {vertex: k for k, vertex in enumerate(derivation.order, 1)}
    drawn = nx.relabel_nodes(nx.Graph(graph), spin)
    if all(isinstance(v, tuple) and [type(x) for x in v] == [int, int] for v in graph):
        places = {k: (vertex[1], -vertex[0]) for vertex, k in spin.items()}
    elif nx.is_connected(drawn):
        places = nx.kamada_kawai_layout(drawn, weight=None)
    else:
        places = nx.circular_layout(drawn)
    count = max(len(derivation.steps), 1)
    columns = count if count <= 4 else math.ceil(math.sqrt(count))
    rows, side = math.ceil(count / columns), 2 + count / 40
    figure = new_figure(max(side * columns, 5), side * rows + 0.5)
    for step in derivation.steps:
        k, axes = step.spin, figure.add_subplot(rows, columns, step.spin)
        roles = [
            "summed out"
            if j < k
            else "this step"
            if j == k
            else "frontier"
            if j in step.frontier
            else "later"
            for j in drawn
        ]
        nx.draw_networkx(
            drawn,
            places,
            ax=axes,
            node_color=[_COLOURS[role] for role in roles],
            edge_color=[
                "0.85" if min(edge) < k else _COLOURS["this step"] if min(edge) == k else "0.2"
                for edge in drawn.edges
            ],
            edgecolors="0.3",
            node_size=170,
            font_size=7,
        )
        terms = len(step.result) - len(step.dropped)
        axes.set_title(f"spin {k}: {terms} term{'s' * (terms != 1)} left", fontsize=9)
        axes.margins(0.12)
        axes.set_axis_off()
    keys = [
        Line2D([], [], marker="o", ls="", mfc=colour, mec="0.3") for colour in _COLOURS.values()
    ]
    figure.legend(keys, list(_COLOURS), loc="outside lower center", ncols=4, frameon=False)
    return figure
