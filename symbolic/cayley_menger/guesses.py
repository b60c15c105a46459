"""Floating-point guesses about squared distances. They guide exact work, and prove nothing."""

import numpy as np

_MOST_POINTS_FOR_TRIANGLES = 400
_MOST_POINTS_TO_PRUNE = 250


def centred_gram(squares: np.ndarray) -> np.ndarray:
    """The inner products as seen from the centroid."""
    means = squares.mean(axis=0)
    return (means[:, None] + means - means.mean() - squares) / 2


def looks_euclidean(squares: np.ndarray, tolerance: float) -> bool:
    """Whether no eigenvalue of the Gram matrix is below −tolerance times the largest."""
    values = np.linalg.eigvalsh(centred_gram(squares))
    return bool(values[0] >= -tolerance * values[-1])


def workable_exponent(squares: np.ndarray, tolerance: float, most: float, steps: int) -> float:
    """About the largest p up to `most` at which squares^p looks Euclidean, by bisection."""
    works, fails = 0.0, most
    if looks_euclidean(squares**most, tolerance):
        return most
    for _ in range(steps):
        middle = (works + fails) / 2
        if looks_euclidean(squares**middle, tolerance):
            works = middle
        else:
            fails = middle
    return works


def suspect_subset(squares: np.ndarray, tolerance: float) -> list[int]:
    """A few points that do not look Euclidean; none if no such points are found."""
    if triangle := _worst_triangle(squares, tolerance):
        return triangle
    subset = _first_failure(squares, tolerance)
    while 3 < len(subset) <= _MOST_POINTS_TO_PRUNE:
        # The inverse's diagonal tells what each point's removal does to the determinant.
        matrix = np.pad(squares[np.ix_(subset, subset)], (1, 0), constant_values=1)
        matrix[0, 0] = 0
        try:
            spare = int(np.argmax(np.linalg.inv(matrix).diagonal()[1:]))
        except np.linalg.LinAlgError:
            break
        fewer = subset[:spare] + subset[spare + 1 :]
        if looks_euclidean(squares[np.ix_(fewer, fewer)], tolerance):
            break
        subset = fewer
    return sorted(subset)


def _worst_triangle(squares: np.ndarray, tolerance: float) -> list[int]:
    lengths, count = np.sqrt(squares), len(squares)
    worst, triangle = 0.0, []
    for middle in range(min(count, _MOST_POINTS_FOR_TRIANGLES**3 // count**2)):
        excess = lengths - lengths[middle] - lengths[middle, :, None]
        i, j = divmod(int(excess.argmax()), count)
        if excess[i, j] > worst:
            worst, triangle = excess[i, j], sorted((i, middle, j))
    if triangle and not looks_euclidean(squares[np.ix_(triangle, triangle)], tolerance):
        return triangle
    return []


def _first_failure(squares: np.ndarray, tolerance: float) -> list[int]:
    """Add the point farthest from the hull of those before, until one or two more cannot fit."""
    origin = int(np.argmax(squares.max(axis=0)))
    residual = (squares[origin, :, None] + squares[origin] - squares) / 2
    chosen, floor = [origin], 1e-13 * squares.max()
    while True:
        heights = residual.diagonal()
        lengths = np.sqrt(np.maximum(heights, 0))
        excess = np.abs(residual) - np.outer(lengths, lengths)
        worst = divmod(int(excess.argmax()), len(squares))
        if excess[worst] > floor:
            subset = list(dict.fromkeys([*chosen, *worst]))
            if not looks_euclidean(squares[np.ix_(subset, subset)], tolerance):
                return subset
        pivot = int(heights.argmax())
        if heights[pivot] <= floor:
            return []
        chosen.append(pivot)
        residual = residual - np.outer(residual[pivot], residual[pivot] / heights[pivot])
