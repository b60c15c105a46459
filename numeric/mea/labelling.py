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
    """For each characteristic, the times of its instances on its lowest electrode."""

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
    """ζ and Γ: wrong characteristics for each true one, and the share of wrongly labelled peaks."""
    if not true.causes:
        raise InputError("there is no true peak to compare with")
    wrong = sum(estimated.causes.get(peak) != causes for peak, causes in true.causes.items())
    differing = true.instances.keys() ^ estimated.instances.keys()
    return len(differing) / len(true.instances), wrong / len(true.causes)
