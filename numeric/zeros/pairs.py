"""Sums over all pairs of nodes, a block of rows at a time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

_BLOCK_CELLS = 2**13  # of the all-pairs arrays at a time, so they stay in the cache
_FEWEST_PAIRS = 12  # that repay the search for them


def row_blocks(rows: NDArray[np.intp], columns: int) -> Iterator[NDArray[np.intp]]:
    """`rows` in pieces, for work on all pairs."""
    size = max(_BLOCK_CELLS // columns, 1)
    return (rows[start : start + size] for start in range(0, len(rows), size))


def mirror_images(nodes: NDArray[np.complex128], among: NDArray[np.intp]) -> NDArray[np.intp]:
    """For each node, one above the real axis whose mirror image can take its place; or −1.

    The zeros of a real polynomial come in such pairs, so half of the work can be saved. Nodes near
    the axis stay single, since a pair could never become two real zeros.
    """
    twin = np.full(len(nodes), -1)
    upper, lower = among[nodes[among].imag > 0], among[nodes[among].imag < 0]
    if min(len(upper), len(lower)) < _FEWEST_PAIRS:
        return twin

    def two_nearest(rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.intp]:
        gaps = (
            abs(nodes[block, None].conj() - nodes[columns])
            for block in row_blocks(rows, len(columns))
        )
        return np.vstack([np.argpartition(block, 1)[:, :2] for block in gaps])

    (first, second), back = two_nearest(lower, upper).T, two_nearest(upper, lower)[:, 0]
    spacing = abs(nodes[lower].conj() - nodes[upper[second]])
    paired = (back[first] == np.arange(len(lower))) & (-nodes[lower].imag > 2 * spacing)
    twin[lower[paired]] = upper[first[paired]]
    return twin


class PoleSums:
    """The sums in Aberth's step on the secular equation, with nodes b_j and weights w_j.

    They are taken in real arithmetic and in arrays that are used again, because complex division
    and fresh memory would each cost more than all the rest.
    """

    def __init__(self, nodes: NDArray[np.complex128], weights: NDArray[np.complex128]) -> None:
        count = len(nodes)
        self._nodes, self._sizes = np.array([nodes.real, nodes.imag]), abs(weights)
        self._columns = np.column_stack([weights, np.ones(count)]).view(float)
        self._room = np.empty(7 * count * min(max(_BLOCK_CELLS // count, 1), count))

    def __call__(self, active: NDArray[np.intp], shifts: NDArray[np.complex128]) -> Any:
        """At z_i = b_i + shift_i, for each active i, the sums over j ≠ i of four things.

        They are w_j/(z_i − b_j), w_j/(z_i − b_j)², |w_j/(z_i − b_j)|, and the difference between
        1/(z_i − b_j) and 1/(z_i − z_j).
        """
        moves = np.array([shifts.real, shifts.imag])
        blocks = [self._block(rows, moves) for rows in row_blocks(active, len(shifts))]
        joined = (np.concatenate(part, axis=-2) for part in zip(*blocks, strict=True))
        products, sizes, (x, y) = joined
        real, imaginary, real_squared, mixed, inverse = products.view(complex)
        terms, poles = (real - 1j * imaginary).T
        # With 1/gap = a − ib, its square is 2a² − (a² + b²) − 2i·ab.
        squares = 2 * (real_squared - 1j * mixed) - inverse
        return terms, squares[:, 0], sizes[:, 0], poles - (x - 1j * y)[:, 0]

    def _block(self, rows: NDArray[np.intp], moves: NDArray[np.float64]) -> tuple[Any, ...]:
        count = moves.shape[1]
        room = self._room[: 7 * count * len(rows)].reshape(7, len(rows), count)
        poles, spare, inverse, gaps = room[:2], room[2:4], room[4], room[5:]

        def invert() -> None:
            np.square(gaps, out=spare)
            np.add(spare[0], spare[1], out=inverse)
            inverse[np.arange(len(rows)), rows] = np.inf
            np.reciprocal(inverse, out=inverse)

        np.subtract(self._nodes[:, rows, None], self._nodes[:, None], out=gaps)
        gaps += moves[:, rows, None]
        invert()
        np.multiply(gaps, inverse, out=poles)
        np.multiply(poles, poles[0], out=spare)
        products = room[:5] @ self._columns
        sizes = np.sqrt(inverse, out=inverse) @ self._sizes
        gaps -= moves[:, None]
        invert()
        return products, sizes[:, None], np.vecdot(gaps, inverse)[..., None]
