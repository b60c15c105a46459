"""k-means in which no cluster holds two zeros of the same polynomial."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphs.runtime.errors import InputError
from numeric.arguments import whole
from numeric.ensembles.fits import Points, finite_points


@dataclass(frozen=True, eq=False)
class ZeroClusters:
    """The zeros of several polynomials, sorted into clusters.

    Attributes:
        centres: The centre of each cluster, going up the imaginary axis.
        labels: ``labels[i][j]`` is the cluster of zero j of polynomial i.
        cost: The sum of the squared distances of the zeros from their centres.
    """

    centres: Points
    labels: tuple[NDArray[np.intp], ...]
    cost: float


def cluster_zeros(
    zero_sets: Sequence[ArrayLike], clusters: int | None = None, *, restarts: int = 8, seed: int = 0
) -> ZeroClusters:
    """Group the zeros of several polynomials, with at most one of each in a cluster.

    For fixed centres the best labels are one assignment problem for each polynomial, which is
    solved exactly. As in any k-means, the centres are a local optimum.

    Args:
        zero_sets: The zeros of each polynomial.
        clusters: How many to make; by default as many as the largest set has zeros.
        restarts: The best of so many local optima is taken.
        seed: The same seed gives the same result.

    Returns:
        The centres, and each zero's cluster.

    Raises:
        InputError: There are too few clusters for the largest set, or more than there are zeros.

    Example:
        >>> cluster_zeros([[1j, 3j], [3.2j, 2.2j]]).labels
        (array([0, 1]), array([1, 0]))
    """
    sets = [finite_points(zeros, "zeros") for zeros in zero_sets]
    pooled = np.concatenate([np.zeros(0, complex), *sets])
    least = max(map(len, sets), default=0)
    count = least if clusters is None else whole(clusters, "clusters", 0)
    if not least <= count <= len(pooled):
        raise InputError(f"these zeros make from {least} to {len(pooled)} clusters, not {count}")
    restarts, generator = whole(restarts, "restarts"), np.random.default_rng(whole(seed, "seed", 0))
    fullest = [zeros for zeros in sets if len(zeros) == count]
    # A full set of zeros is already a feasible set of centres, and usually a good one.
    starts = [fullest[i] for i in generator.permutation(len(fullest))[: (restarts + 1) // 2]]
    starts += [generator.permutation(pooled)[:count] for _ in range(restarts - len(starts))]
    return min((_descend(sets, pooled, start) for start in starts), key=lambda found: found.cost)


def _descend(sets: list[Points], pooled: Points, centres: Points) -> ZeroClusters:
    from scipy.optimize import linear_sum_assignment

    centres, previous = centres.copy(), np.inf
    while True:
        labels = [linear_sum_assignment(abs(zeros[:, None] - centres) ** 2)[1] for zeros in sets]
        flat = np.concatenate([np.zeros(0, np.intp), *labels])
        sums, sizes = np.zeros_like(centres), np.bincount(flat, minlength=len(centres))
        np.add.at(sums, flat, pooled)
        np.divide(sums, sizes, out=centres, where=sizes > 0)
        cost = float((abs(pooled - centres[flat]) ** 2).sum())
        if cost >= previous:
            order = np.lexsort((centres.real, centres.imag))
            rank = np.argsort(order)
            return ZeroClusters(centres[order], tuple(rank[each] for each in labels), cost)
        previous = cost
