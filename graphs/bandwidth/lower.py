"""Lower bounds on the bandwidth of a connected graph, each with its proof."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

Bound = tuple[int, str]

_VISITS = 2e7  # of vertices and edges, in all searches together
_BLOCK = 1e6


def degree_bound(pattern: sparse.csr_array) -> Bound:
    """A vertex has room for B neighbours on each side."""
    degree = int(np.diff(pattern.indptr).max(initial=0))
    if not degree:
        return 0, "there are no edges"
    return (degree + 1) // 2, f"a vertex has {degree} neighbours, and B fit on each side of it"


def lower_bound(pattern: sparse.csr_array, effort: float, random: np.random.Generator) -> Bound:
    """The best of the bounds from degrees, dense subgraphs and distances."""
    bounds = [degree_bound(pattern), _core_bound(pattern)]
    bounds += _distance_bounds(pattern, effort, random)
    return max(bounds, key=lambda bound: bound[0])


def _core_bound(pattern: sparse.csr_array) -> Bound:
    """Peel off the vertices of least degree, for as many rounds as are cheap."""
    alive, degree = np.ones(pattern.shape[0], np.int32), 0
    for _ in range(2 + int(min(_VISITS / pattern.nnz, 500))):
        degrees = pattern @ alive
        degree = max(degree, int(degrees[alive > 0].min()))
        alive[degrees <= degree] = 0
        if not alive.any():
            break
    return degree, f"a subgraph has least degree {degree}, and one of its vertices comes first"


def _distance_bounds(
    pattern: sparse.csr_array, effort: float, random: np.random.Generator
) -> list[Bound]:
    """The vertices within distance d of v lie within d·B positions of it."""
    size, visits = pattern.shape[0], pattern.shape[0] + pattern.nnz
    sources = random.permutation(size)[: max(2, int(max(effort, 0.1) * _VISITS / visits))]
    weighted, step = pattern.astype(float), max(1, int(_BLOCK / visits))
    balls = []  # around each source, the most crowded: its other vertices, and its radius
    for start in range(0, len(sources), step):
        for distances in dijkstra(weighted, indices=sources[start : start + step]):
            within = np.bincount(distances.astype(np.int64))[1:].cumsum()
            radius = int(np.argmax(within / np.arange(1, len(within) + 1))) + 1
            balls.append((int(within[radius - 1]), radius))
    count, radius = max(balls, key=lambda ball: ball[0] / ball[1])
    proof = f"{count} vertices are within distance {radius} of one, so 2·{radius}·B >= {count}"
    bounds = [(-(-count // (2 * radius)), proof)]
    if len(sources) == size:
        first = min(-(-count // radius) for count, radius in balls)
        proof = (
            f"whichever vertex comes first, over {first - 1}·d others are within some distance d"
        )
        bounds.append((first, proof))
    return bounds
