"""Where to draw the vertices of a large network."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

_COORDINATES = (("Longitude", "Latitude"), ("lon", "lat"), ("x", "y"))
_PIVOTS, _MOST_RELAXED, _ROUNDS = 50, 4000, 40


def positions(graph: nx.Graph) -> dict[Hashable, NDArray[np.float64]]:
    """The file's own coordinates if most vertices have them; otherwise a drawing by distance."""
    points = ((vertex, _own(vertex, data)) for vertex, data in graph.nodes(data=True))
    known: dict[Hashable, Any] = {vertex: point for vertex, point in points if point is not None}
    if len(known) <= len(graph) / 2:
        return dict(zip(graph, _by_distance(graph), strict=True)) if graph else {}
    centre: Any = np.mean(list(known.values()), axis=0)
    for layer in list(nx.bfs_layers(graph, list(known)))[1:]:
        known |= {v: np.mean([known[u] for u in graph[v] if u in known], axis=0) for v in layer}
    return {vertex: known.get(vertex, centre) for vertex in graph}


def _own(vertex: Hashable, data: dict[str, Any]) -> NDArray[np.float64] | None:
    for given in (data.get("pos"), *([data.get(x), data.get(y)] for x, y in _COORDINATES), vertex):
        try:
            point = np.array(given, float)
        except (TypeError, ValueError):
            continue
        if point.shape == (2,) and np.isfinite(point).all():
            return point
    return None


def _by_distance(graph: nx.Graph) -> NDArray[np.float64]:
    """Classical scaling of the distances to a few pivots, then stress majorisation.

    networkx's own layouts take minutes on thousands of vertices.
    """
    size, random = len(graph), np.random.default_rng(0)
    pivots = random.permutation(size)[:_PIVOTS]
    matrix, relaxed = nx.to_scipy_sparse_array(graph, weight=None), size <= _MOST_RELAXED
    distances = shortest_path(matrix, unweighted=True, indices=None if relaxed else pivots)
    distances = np.minimum(distances, distances[np.isfinite(distances)].max() + 2)
    squares = (distances[pivots] if relaxed else distances).T ** 2
    squares -= squares.mean(axis=0)
    vectors, lengths, _ = np.linalg.svd(
        squares - squares.mean(axis=1)[:, None], full_matrices=False
    )
    points = random.normal(0, 0.1, (size, 2))
    points[:, : len(lengths)] += vectors[:, :2] * np.sqrt(
        lengths[:2] * np.sqrt(size / len(pivots)) / 2
    )
    if not relaxed or size == 1:
        return points
    pulls = np.divide(1, distances, np.zeros_like(distances), where=distances > 0).astype(
        np.float32
    )
    weights, z = pulls**2, (points @ [1, 1j]).astype(np.complex64)
    for _ in range(_ROUNDS):
        pushes = pulls / (np.abs(z[:, None] - z) + 1e-4)
        near = (weights - pushes) @ np.column_stack([z.real, z.imag]) @ np.array([1, 1j], z.dtype)
        z = (near + pushes.sum(axis=1) * z) / weights.sum(axis=1)
    return np.column_stack([z.real, z.imag]).astype(float)
