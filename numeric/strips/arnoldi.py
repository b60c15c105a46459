"""Arnoldi's method, for many matrices at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from numeric.zeros.secular import Complexes

Product = Callable[[Complexes], Complexes]
"""Multiplies row i by the matrix at the i-th q."""

Reals = NDArray[np.float64]

_EXHAUSTED = 1e-14


class Ritz(NamedTuple):
    """Approximate eigenpairs, a row for each matrix. The eigenvectors have length 1.

    `coordinates[:, :, j]` is eigenvector j in the basis, `components` are the eigenvectors' first
    entries, and `weights` their shares in the starting vector.
    """

    values: Complexes
    coordinates: Complexes
    components: Complexes
    weights: Complexes
    residuals: Reals


class Krylov(NamedTuple):
    """For each matrix A, orthonormal rows `basis` with A·basis[j] = Σ hessenberg[i, j]·basis[i]."""

    basis: Complexes
    hessenberg: Complexes

    @classmethod
    def starting_at(cls, vectors: Complexes) -> "Krylov":
        sizes = lengths(vectors)
        basis = vectors / np.where(sizes > 0, sizes, 1)[:, None]
        return cls(basis[:, None], np.zeros((len(vectors), 1, 0), complex))

    def extended(self, times: Product, dimension: int) -> "Krylov":
        """After more steps. Once a space is exhausted, its further rows are 0."""
        count, rows, size = self.basis.shape
        basis = np.empty((count, dimension + 1, size), complex)
        hessenberg = np.zeros((count, dimension + 1, dimension), complex)
        basis[:, :rows], hessenberg[:, :rows, : rows - 1] = self
        for j in range(rows - 1, dimension):
            vector, earlier = times(basis[:, j]), basis[:, : j + 1]
            before = lengths(vector)
            for _ in range(2):  # once leaves enough behind to find an eigenvalue twice
                overlaps = (earlier @ vector.conj()[:, :, None])[:, :, 0].conj()
                vector -= (overlaps[:, None] @ earlier)[:, 0]
                hessenberg[:, : j + 1, j] += overlaps
            after = lengths(vector)
            alive = after > _EXHAUSTED * before
            hessenberg[:, j + 1, j] = after * alive
            basis[:, j + 1] = vector * (alive / np.where(alive, after, 1))[:, None]
        return Krylov(basis, hessenberg)

    def ritz(self) -> Ritz:
        values, vectors = np.linalg.eig(self.hessenberg[:, :-1])
        try:
            weights = np.linalg.solve(vectors, np.eye(values.shape[1])[0])
        except np.linalg.LinAlgError:  # a Jordan block
            weights = np.linalg.pinv(vectors)[:, :, 0]
        components = (self.basis[:, None, :-1, 0] @ vectors)[:, 0]
        residuals = abs(self.hessenberg[:, -1, -1:] * vectors[:, -1])
        return Ritz(values, vectors, components, weights, residuals)

    def hidden_weight(self, modulus: Reals) -> Reals:
        """About the most weight that an eigenvalue this large can have, and not have shown up."""
        steps = abs(np.diagonal(self.hessenberg, -1, 1, 2))
        return (steps / np.where(modulus > 0, modulus, np.inf)[:, None]).prod(axis=1)


def lengths(rows: Complexes) -> Reals:
    """The Euclidean length of each row."""
    parts = rows.view(float)
    return np.sqrt(np.einsum("ij,ij->i", parts, parts))
