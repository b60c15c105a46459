"""A strip's transfer matrix at many complex q at once."""

from typing import Protocol

import numpy as np

from graphs.runtime.progress import Progress
from numeric.strips.arnoldi import Product
from numeric.zeros.secular import Complexes
from symbolic.strips.matrix import TransferMatrix, powers_about
from symbolic.strips.strip import Strip, mean_zero
from symbolic.strips.transfer import transfer

_MOST_DENSE_STATES = 400


class Operator(Protocol):
    """T and f of `TransferMatrix`, at up to `batch` values of q.

    One product takes `cost` multiplications.
    """

    states: int
    cost: int
    batch: int

    def closing(self, q: Complexes) -> Complexes:
        """f, in a row for each q."""

    def at(self, q: Complexes) -> Product:
        """Multiplication by T."""


class DenseOperator:
    """A small matrix. Its entries are in powers of q − origin, of which less cancels."""

    def __init__(self, matrix: TransferMatrix, origin: int) -> None:
        self.states, self.cost, self._origin = len(matrix), len(matrix) ** 2, origin
        self.batch = int(np.clip(2**18 // self.cost, 8, 256))
        powers = powers_about(matrix, origin)
        self._step = powers[:, :, :-1].astype(float).reshape(len(powers), -1)
        self._closing = powers[:, :, -1].astype(complex)

    def closing(self, q: Complexes) -> Complexes:
        return self._monomials(q) @ self._closing

    def at(self, q: Complexes) -> Product:
        monomials = self._monomials(q)
        parts = np.stack([monomials.real, monomials.imag], axis=-1)  # the table is real
        matrices = (self._step.T @ parts).view(complex).reshape(len(q), self.states, self.states)
        return lambda rows: (matrices @ rows[:, :, None])[:, :, 0]

    def _monomials(self, q: Complexes) -> Complexes:
        return np.vander(q - self._origin, len(self._step), increasing=True)


def operator_of(strip: Strip, progress: Progress) -> Operator:
    """The operator that suits the strip's size."""
    found = transfer(strip, progress)
    if not isinstance(found, TransferMatrix):
        from numeric.strips.sparse import SparseOperator

        sparse = SparseOperator(found)
        # With much symmetry, the steps pass through far more terms than the matrix has entries.
        if sparse.cost < len(found) ** 2 or len(found) > _MOST_DENSE_STATES:
            return sparse
        found = found.matrix
    return DenseOperator(found, round(mean_zero(strip)))
