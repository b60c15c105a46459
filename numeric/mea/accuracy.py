"""How well sorted units agree with the cells that really fired."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.arguments import finite, finite_array
from numeric.mea.pairs import close_pairs

_SPURIOUS_BELOW = 0.5


@dataclass(frozen=True, eq=False)
class Comparison:
    """How well each unit agrees with each true cell.

    Attributes:
        agreement: Cells × units: hits / (hits + misses + false spikes).

    Example:
        >>> found = Comparison(np.array([[0.9, 0.1]]))
        >>> found.accuracy.tolist(), found.spurious.tolist()
        ([0.9], [False, True])
    """

    agreement: np.ndarray

    @property
    def accuracy(self) -> np.ndarray:
        """Each cell's agreement with its best unit."""
        return self.agreement.max(axis=1, initial=0)

    @property
    def spurious(self) -> np.ndarray:
        """For each unit, whether it agrees with no cell by as much as one half."""
        return self.agreement.max(axis=0, initial=0) < _SPURIOUS_BELOW


def compare(cells: Sequence[Any], units: Sequence[Any], tolerance_ms: float = 0.4) -> Comparison:
    """Match two lists of spike trains. A spike is matched at most once in a pair of trains.

    Args:
        cells: The true spike times of each cell, in seconds.
        units: The spike times of each sorted unit, in seconds.
        tolerance_ms: How far apart two spikes may be and still match.

    Returns:
        The agreement of every cell with every unit.

    Raises:
        InputError: If a time is no number, or the tolerance is negative.

    Example:
        >>> compare([[0.1, 0.2, 0.3]], [[0.1001, 0.2, 0.7]]).accuracy.tolist()
        [0.5]
    """
    reach = finite(tolerance_ms, "tolerance_ms", 0) / 1000
    truth = [np.sort(finite_array(train, "a cell's spike times")) for train in cells]
    found = [finite_array(train, "a unit's spike times") for train in units]
    sizes = np.array([len(train) for train in found], dtype=int)
    times = np.concatenate([np.empty(0), *found])
    order = np.argsort(times)
    times, owners = times[order], np.repeat(np.arange(len(found)), sizes)[order]
    agreement = np.zeros((len(truth), len(found)))
    for row, train in zip(agreement, truth, strict=True):
        spikes, others = close_pairs(train, times, reach)
        hits, last_spike, last_other = [0] * len(found), [-1] * len(found), [-1] * len(found)
        # In time order, taking the earliest free partner gives a largest matching.
        for spike, other, unit in np.column_stack([spikes, others, owners[others]]).tolist():
            if spike > last_spike[unit] and other > last_other[unit]:
                hits[unit] += 1
                last_spike[unit], last_other[unit] = spike, other
        row[:] = hits / np.maximum(len(train) + sizes - hits, 1)
    return Comparison(agreement)
