"""Which cell caused which peak, when peak times are exact (§2.3)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from graphs.runtime.errors import InputError
from numeric.mea.delay_graphs import Characteristic

Peak = tuple[int, int]
"""An electrode and a time."""


@dataclass(frozen=True, eq=False)
class Labelling:
    """The cells behind some peaks.

    A cell is known by its *characteristic*: its pairs of electrode and offset in samples.

    Attributes:
        instances: For each characteristic, the times of its spikes on its lowest electrode.

    Example:
        >>> Labelling({((0, 0), (1, 2)): np.array([10])}).causes[1, 12]
        {((0, 0), (1, 2))}
    """

    instances: Mapping[Characteristic, np.ndarray]

    @cached_property
    def causes(self) -> dict[Peak, set[Characteristic]]:
        """γ: the characteristics that have an instance through each peak."""
        causes = defaultdict(set)
        for characteristic, times in self.instances.items():
            for electrode, offset in characteristic:
                for time in (times + offset).tolist():
                    causes[electrode, time].add(characteristic)
        return dict(causes)


def characteristic_of(peaks: Iterable[Peak]) -> Characteristic:
    """The normalised characteristic of one spike's peaks, or of a cell's contacts and delays.

    >>> characteristic_of([(2, 14), (1, 10), (3, 12)])
    ((1, 0), (2, 4), (3, 2))
    """
    ordered = sorted(peaks)
    return tuple((electrode, time - ordered[0][1]) for electrode, time in ordered)


def labelling_errors(true: Labelling, estimated: Labelling) -> tuple[float, float]:
    """The source's two errors of a labelling, (2.12) and (2.13).

    Args:
        true: The labels that are right.
        estimated: Those of a sorter.

    Returns:
        ζ, the missing and false characteristics for each true one, and Γ, the share of the peaks
        that are wrongly labelled.

    Raises:
        InputError: If there is no true peak.

    Example:
        >>> cell = ((0, 0), (1, 2))
        >>> true, found = Labelling({cell: np.array([10, 50])}), Labelling({cell: np.array([10])})
        >>> labelling_errors(true, found)
        (0.0, 0.5)
    """
    if not true.causes:
        raise InputError("there is no true peak to compare with")
    wrong = sum(estimated.causes.get(peak) != causes for peak, causes in true.causes.items())
    differing = true.instances.keys() ^ estimated.instances.keys()
    return len(differing) / len(true.instances), wrong / len(true.causes)
