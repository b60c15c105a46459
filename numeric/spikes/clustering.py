"""Stimulus-dependent clustering: each trial goes to the class that is nearest on average."""

import math
import numbers
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

import numpy as np

from graphs.runtime.errors import InputError
from graphs.runtime.threads import in_threads
from numeric.arguments import check_memory, finite_array, positive
from numeric.spikes.information import informations, percents
from numeric.spikes.labels import decodable_classes

DEFAULT_ZERO = 1e-5
TIE = 1e-12
_LARGEST_LOGARITHM = 600
_BATCH_CELLS = 2**17
_LANE_BATCH = 50
_PLAIN_PRODUCTS = 2e7  # milliseconds of NumPy; loading numba takes hundreds


@dataclass(frozen=True, eq=False)
class Clustering:
    """The class to which each trial was assigned.

    Attributes:
        classes: The stimuli, in the order of the rows.
        assignments: ``assignments[i, c]`` is the share of trial i that went to ``classes[c]``; ties
            split a trial.
        confusion: How many trials of each class (row) went to each class (column).
        percent_correct: The mean share of a class that was assigned correctly, in percent.
        information: The information between true and assigned class, in bits.
    """

    classes: tuple[Hashable, ...]
    assignments: np.ndarray
    confusion: np.ndarray
    percent_correct: float
    information: float


def cluster(
    distances: Any, labels: Iterable[Any], *, z: float = 1, zero: float = DEFAULT_ZERO
) -> Clustering:
    """Assign each trial to the class with the least (mean of D^z)^(1/z) over its other trials.

    z = −∞ takes the nearest member, and z = ∞ the farthest. For z < 0, a distance of 0 counts as
    `zero`.

    Args:
        distances: The square matrix of the distances D between the trials.
        labels: The stimulus of each trial.
        z: The exponent of the mean.
        zero: What a distance of 0 counts as if z < 0.

    Returns:
        The assignment, with its confusion matrix and scores.

    Raises:
        InputError: If the matrix does not fit the labels.

    Example:
        >>> counts = np.array([0, 2, 3, 5])
        >>> cluster(abs(counts[:, None] - counts), ["a", "a", "b", "b"]).confusion
        array([[1.5, 0.5],
               [0.5, 1.5]])
    """
    matrix = checked_matrix(distances)
    classes, codes = decodable_classes(labels, len(matrix))
    classifier = Classifier(matrix, len(classes), z, zero)
    members = np.eye(len(classes))[:, codes]
    assignments = classifier.assign(members[:, None])[:, 0].T
    table = members @ assignments
    return Clustering(
        classes, assignments, table, float(percents(table)), float(informations(table))
    )


def checked_matrix(distances: Any) -> np.ndarray:
    """A square matrix of distances."""
    matrix = finite_array(distances, "distances", 2)
    if len(matrix) != matrix.shape[1]:
        raise InputError(f"distances must be square, not of shape {matrix.shape}")
    if matrix.min(initial=0) < 0:
        raise InputError(f"distances{np.argwhere(matrix < 0)[0].tolist()} is negative")
    return matrix


def checked_exponent(z: Any) -> float:
    """The exponent of the mean, which may be infinite."""
    if not isinstance(z, numbers.Real) or not abs(cast(float, z)) >= 0.01:
        raise InputError(f"z must be a number at least 0.01 away from 0, not {z!r:.40}")
    return float(z)


class Classifier:
    """One matrix, made ready to be clustered under many labellings."""

    def __init__(self, distances: np.ndarray, classes: int, z: float, zero: float) -> None:
        self.classes, self.z = classes, checked_exponent(z)
        zero, largest = positive(zero, "zero"), float(distances.max())
        check_memory(64.0 * len(distances) * classes, f"{classes} classes", "merge some of them")
        terms, self.replaced_zeros = distances.copy(), False
        if self.z < 0:
            zeros = terms <= TIE * largest  # or what rounding has left of a zero
            np.fill_diagonal(zeros, False)
            terms[zeros], self.replaced_zeros = zero, bool(zeros.any())
            largest = max(largest, zero)
        np.fill_diagonal(terms, largest)
        terms /= largest or 1.0
        span = -math.log(terms.min(where=terms > 0, initial=1.0))
        # Powers that would leave the range of doubles are taken relative to each class's extreme.
        self._in_range = math.isfinite(z) and abs(z) * span < _LARGEST_LOGARITHM
        if self._in_range and self.z != 1:
            terms **= self.z
        np.fill_diagonal(terms, 0)
        self._terms = terms

    def confusions(
        self, codes: np.ndarray, weights: np.ndarray | None = None, workers: int = 1
    ) -> np.ndarray:
        """A confusion matrix for each row of class codes. A trial counts `weights` times."""
        counted = np.ones(codes.shape) if weights is None else weights
        work: Callable[[np.ndarray, np.ndarray], np.ndarray]
        if self._in_range and len(codes) * self.classes * self._terms.size > _PLAIN_PRODUCTS:
            from numeric.spikes.confusion_lanes import lane_confusions

            work = partial(lane_confusions, self._terms, self.classes, self.z, TIE * abs(self.z))
            step = _LANE_BATCH
        else:
            work, step = self._tables, 1 + _BATCH_CELLS // (codes.shape[1] * self.classes)
        batches = [slice(first, first + step) for first in range(0, len(codes), step)]
        workers = workers if len(batches) > 1 else 1
        tables = in_threads(lambda batch: work(codes[batch], counted[batch]), batches, workers)
        return np.concatenate(list(tables))

    def assign(self, members: np.ndarray) -> np.ndarray:
        """Shares by class, labelling and trial, from each trial's weight in each class."""
        others = members.sum(axis=-1, keepdims=True) - members
        with np.errstate(divide="ignore", invalid="ignore"):
            if self._in_range:
                sums = members.reshape(-1, members.shape[-1]) @ self._terms.T
                means = sums.reshape(members.shape) / others
                # The roots are in the order of these, or its reverse, and far slower to take.
                means, tie = (means if self.z > 0 else 1 / means), TIE * abs(self.z)
            else:
                means, tie = self._extreme_means(members, others), TIE
        means[others == 0] = np.inf  # a resampled class may hold only copies of the trial itself
        nearest = means <= means.min(axis=0) * (1 + tie)
        return nearest / nearest.sum(axis=0)

    def _tables(self, codes: np.ndarray, weights: np.ndarray) -> np.ndarray:
        members = (codes == np.arange(self.classes)[:, None, None]) * weights
        return members.transpose(1, 0, 2) @ self.assign(members).transpose(1, 2, 0)

    def _extreme_means(self, members: np.ndarray, others: np.ndarray) -> np.ndarray:
        means = np.empty_like(members)
        for group in np.ndindex(members.shape[:2]):
            (chosen,) = np.nonzero(members[group])
            block = self._terms[:, chosen]
            block[chosen, np.arange(len(chosen))] = np.inf if self.z < 0 else 0
            extreme = block.min(axis=1) if self.z < 0 else block.max(axis=1)
            if math.isfinite(self.z):
                powers = np.nan_to_num((block / extreme[:, None]) ** self.z)
                extreme *= (powers @ members[group][chosen] / others[group]) ** (1 / self.z)
            means[group] = extreme
        return means
