"""From the cells that the curve crosses to lines through its points."""

from collections.abc import Iterator, Sequence

import networkx as nx
import numpy as np

from numeric.strips.grid import Grid, Nodes, crossed_sides
from numeric.strips.special_points import endpoints_near
from numeric.strips.ties import ties_between
from numeric.zeros.secular import Complexes

_SIDES = np.array([[(0, 0), (1, 0)], [(1, 0), (1, 1)], [(0, 1), (1, 1)], [(0, 0), (0, 1)]])


def trace(
    grid: Grid, cells: Nodes, crossings: Sequence[float]
) -> tuple[list[Complexes], list[complex]]:
    """The arcs above the real axis, which reach it at `crossings`; and the points where they end."""
    crossed = crossed_sides(grid.corners(cells))
    crossed[cells[:, 1] == 0, 0] = False  # the real axis has been searched more closely
    cells, crossed = cells[crossed.any(axis=1)], crossed[crossed.any(axis=1)]
    sides, numbers = np.unique(
        (cells[:, None, None] + _SIDES)[crossed], axis=0, return_inverse=True
    )
    ends = grid.at(sides)
    points = ties_between(grid.spectrum, ends[:, 0], ends[:, 1])
    in_cells = np.split(points[numbers.ravel()], np.cumsum(crossed.sum(axis=1)))[:-1]
    points = points[~np.isnan(points)]

    curve, loose = nx.Graph(), {}
    for index, members in enumerate(in_cells):
        members = members[~np.isnan(members)]
        if len(members) == 1:
            loose[index] = complex(members[0])
        elif len(members) == 2:
            curve.add_edge(*members.tolist())
        elif len(members):  # arcs meet
            curve.add_edges_from((complex(members.mean()), point) for point in members.tolist())
    for crossing in crossings:
        if len(points) and abs(points - crossing).min() < 2 * grid.step:
            lows = {i: point for i, point in loose.items() if abs(point - crossing) < 2 * grid.step}
            curve.add_edges_from((complex(crossing), loose.pop(i)) for i in lows)
            if not lows:
                curve.add_edge(complex(crossing), complex(points[abs(points - crossing).argmin()]))

    endpoints: list[complex] = []
    found = endpoints_near(grid.spectrum, grid.corners(cells[list(loose)]))
    for point, end in zip(loose.values(), found.tolist(), strict=True):
        if abs(end.imag) > 1e-7:
            end = complex(end.real, abs(end.imag))
            end = next((known for known in endpoints if abs(known - end) < 1e-7), end)
            endpoints += [end] * (end not in endpoints)
            curve.add_edge(point, end)
    return [np.array(path) for path in _paths(curve)], endpoints


def _paths(curve: nx.Graph) -> Iterator[list[complex]]:
    """Every edge once, in lines that stop only at ends and junctions."""
    stops = {point for point, degree in curve.degree if degree != 2}
    for start in sorted(curve, key=lambda point: point not in stops):
        while curve[start]:
            path = [start]
            while len(path) == 1 or (path[-1] not in stops and curve[path[-1]]):
                path.append(next(iter(curve[path[-1]])))
                curve.remove_edge(*path[-2:])
            yield path
