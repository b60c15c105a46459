"""The numberings of G(n,K,b) that Hanisch's proofs use."""

import numpy as np

from graphs.runtime.errors import InputError
from symbolic.bandwidth.family import Vertex, WindowGraph
from symbolic.bandwidth.numbering import ClassNumbering, all_classes


def lexicographic_ordering(graph: WindowGraph) -> list[Vertex]:
    """The vertices in the order of a dictionary, which is optimal if b is small against n.

    Args:
        graph: G(n,K,b).

    Returns:
        The vertices, as increasing tuples.

    Raises:
        TooLargeError: There are too many vertices to list.

    Example:
        >>> lexicographic_ordering(WindowGraph(3, 2, 2))
        [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)]
    """
    return graph.vertices()


def lexicographic_width(graph: WindowGraph) -> int:
    """The width of `lexicographic_ordering`, without listing it.

    The first window spreads most: over all vertices that start before its last one does.
    """
    n, b, stride = graph.n, graph.b, graph.stride
    full = min(stride, n - b + 1)  # so many starting points have a whole window ahead of them
    shortened = graph.subsets(n - full + 1) - graph.subsets(n - stride + 1)
    return full * graph.subsets(b, 1) + shortened


def palindrome_ordering(graph: WindowGraph) -> list[Vertex]:
    """The simple palindrome ordering, which is optimal if 2b ≥ n + min K − 1.

    The vertices left of the centre come first, then those in every window, and then the rest in
    the lexicographic order of their reversed tuples. Half of the centred vertices go left.

    Args:
        graph: G(n,K,b).

    Returns:
        The vertices, as increasing tuples.

    Raises:
        TooLargeError: There are too many vertices to list.

    Example:
        >>> palindrome_ordering(WindowGraph(3, 2, 2))
        [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)]
    """
    left, universal, right, centred = [], [], [], []
    for vertex in graph.vertices():
        lean = vertex[0] + vertex[-1] - graph.n
        if vertex[0] >= graph.n - graph.b and vertex[-1] <= graph.b:
            universal.append(vertex)
        elif lean < 0:
            left.append(vertex)
        elif lean > 0:
            right.append(vertex)
        else:
            centred.append(vertex)
    half = (len(centred) + 1) // 2
    right = sorted(right + centred[half:], key=lambda vertex: vertex[::-1])
    return sorted(left + centred[:half]) + universal + right


def geometric_ordering(graph: WindowGraph) -> ClassNumbering:
    """The sweep of the unit square for β = b/n ≤ 1/2, in whichever of the two cases β falls.

    A vertex is the point (lo/n, hi/n). Vertices are sorted by where their sweep line meets the
    diagonal, and then by their span.

    Args:
        graph: G(n,K,b).

    Returns:
        The numbering, in runs.

    Raises:
        InputError: b is 0 or above n/2.
        TooLargeError: (n+1)·(b+1) is over 3 million.

    Example:
        >>> list(geometric_ordering(WindowGraph(4, 2, 2)))
        [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4), (2, 4)]
    """
    if not 0 < 2 * graph.b <= graph.n:
        raise InputError(f"the geometric ordering needs 0 < b <= n/2, which {graph} does not have")
    classes = all_classes(graph)
    span = classes.hi - classes.lo
    numerator, denominator = _sweep_feet(graph.n, graph.b, classes.lo, span)
    whole, rest = np.divmod(numerator, denominator)
    # Denominators are at most n < 2^22, so doubles order these proper fractions exactly.
    order = np.lexsort((span, rest / denominator, whole))
    return ClassNumbering(graph, classes.lo[order], classes.hi[order], classes.counts[order])


def _sweep_feet(n: int, b: int, x: np.ndarray, d: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The numerator and denominator of n·ξ, for lower ends x and spans d."""
    q, r = divmod(n, b)
    h = q * (b - r)
    # Below the height h: the first piece that does not end to the left of the point.
    i = np.clip(q * (x - r) // (q * b - d) + 1, 0, q)
    parallel = q * x + i * d
    on_ray = (i > 0) & (parallel < q * i * b)
    numerator = np.where(on_ray, i * r * (h - d) + (x - i * r) * h, parallel)
    denominator = np.where(on_ray, h - d, q)
    if h > b:
        return numerator, denominator
    # From that height on: rays from the corner (0, 1).
    i = np.minimum(q, x * (n - h) // (r * (n - d)))
    above = i * (b - r) * (n - d) + x * (n - h)
    return np.where(d >= h, above, numerator), np.where(d >= h, n - d, denominator)
