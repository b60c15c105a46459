"""Signs of principal minors."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from flint import fmpq, fmpq_mat

from symbolic.inhibition.system import ZERO, Rationals, floats

Sparse = list[dict[int, fmpq]]

_ELIMINATION_BUDGET = 3_000_000  # products, each weighted by its length in words


def leading_minors(rows: Sparse) -> Iterator[fmpq]:
    """The leading principal minors, up to the first that is not positive. They stop early if the
    elimination grows long, as it does for a large dense matrix but not for a banded one."""
    rows, minor, work = [dict(row) for row in rows], fmpq(1), 0
    for k, head in enumerate(rows):
        pivot = head.pop(k, ZERO)
        minor *= pivot
        yield minor
        if pivot <= 0:
            return
        for row in rows[k + 1 :]:
            if factor := row.pop(k, ZERO) / pivot:
                work += len(head) * (4 + factor.q.bit_length() // 64)
                for j, value in head.items():
                    row[j] = row.get(j, ZERO) - factor * value
            if work > _ELIMINATION_BUDGET:
                return


def first_bad_minor(matrix: list[Rationals], names: Sequence[int]) -> list[int] | None:
    """A principal minor that is not positive, though it is without its last index; or None.

    Each subset is reached through the Schur complement of the one before, in O(2ⁿ) operations.
    """
    for k in reversed(range(len(names))):
        head, pivot = matrix[k][k + 1 :], matrix[k][k]
        if pivot <= 0:
            return [names[k]]
        complement = [
            [value - factor * top for value, top in zip(row[k + 1 :], head, strict=True)]
            for row in matrix[k + 1 :]
            for factor in [row[k] / pivot]
        ]
        if head and (bad := first_bad_minor(complement, names[k + 1 :])):
            return [names[k], *bad]
    return None


def bad_pair(rows: Sparse) -> list[int] | None:
    """Two indices whose minor is not positive, in a matrix with ones on its diagonal."""
    pairs = ((i, j) for i, j in combinations(range(len(rows)), 2) if j in rows[i])
    return next(([i, j] for i, j in pairs if rows[i][j] * rows[j].get(i, ZERO) >= 1), None)


def dominating_congruence(rows: Sparse) -> fmpq_mat | None:
    """A G for which the symmetric GMGᵀ has a positive, strictly dominant diagonal, which shows
    that M is positive definite. It is a rounded inverse Cholesky factor, checked exactly."""
    size = len(rows)
    exact, rounded = fmpq_mat(size, size), np.zeros((size, size))
    try:
        for i, row in enumerate(rows):
            rounded[i, list(row)] = floats(row.values())
            for j, value in row.items():
                exact[i, j] = value
        factor = np.linalg.inv(np.linalg.cholesky(rounded))
    except (OverflowError, np.linalg.LinAlgError):
        return None
    whole = np.rint(factor / abs(factor).max(axis=1, keepdims=True) * 2**40).astype(np.int64)
    congruence = fmpq_mat(whole.tolist())
    product = (congruence * exact * congruence.transpose()).numer_denom()[0].tolist()
    dominant = all(2 * row[i] > sum(map(abs, row)) for i, row in enumerate(product))
    return congruence if dominant else None
