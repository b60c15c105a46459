"""Spreading points over a grid."""

import numpy as np

from graphs.runtime.jit import inlined, kernel


@inlined
def _weights(offset: float) -> tuple[float, float, float]:
    return 0.5 * (0.5 - offset) ** 2, 0.75 - offset**2, 0.5 * (0.5 + offset) ** 2


@kernel
def add_points(x: np.ndarray, y: np.ndarray, counts: np.ndarray) -> None:
    """Share each point, given in cells, among 3 × 3 nodes by the quadratic B-spline.

    That keeps its mean and adds a variance of exactly 1/4 wherever it lies, which the kernel can
    make up for. Points beyond the inner nodes are dropped.
    """
    rows, columns = counts.shape
    for k in range(len(x)):
        if 1 <= x[k] <= rows - 2 and 1 <= y[k] <= columns - 2:
            i, j = int(x[k] + 0.5), int(y[k] + 0.5)
            along_x, along_y = _weights(x[k] - i), _weights(y[k] - j)
            for a in range(3):
                for b in range(3):
                    counts[i + a - 1, j + b - 1] += along_x[a] * along_y[b]
