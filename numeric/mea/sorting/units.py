"""What a sort returns."""

from dataclasses import dataclass

import numpy as np

from numeric.mea.sorting.channels import Fault


@dataclass(frozen=True, eq=False)
class Unit:
    """A putative cell. `spike_times` are in seconds, those of its earliest clear peak.

    `delays_ms`, `presence` (the share of spikes seen) and `amplitudes_uv` (after filtering; None
    if only times were given) have an entry for each of `electrodes`, the strongest first.
    `refractory_violations` counts the intervals that are shorter than the refractory time.
    """

    spike_times: np.ndarray
    electrodes: tuple[int, ...]
    delays_ms: tuple[float, ...]
    presence: tuple[float, ...]
    amplitudes_uv: tuple[float, ...] | None
    rate_hz: float
    refractory_violations: int


@dataclass(frozen=True, eq=False)
class Sorting:
    """Units in the order of their strongest electrodes, and what else the sort found.

    `explained` is the share of the `peaks` that belong to a unit. The fields from `rate_hz` on
    describe voltages, and are empty if only times were given.
    """

    units: tuple[Unit, ...]
    duration_s: float
    peaks: int
    explained: float
    positions: np.ndarray | None
    rate_hz: float | None = None
    noise_uv: np.ndarray | None = None
    polarity: str | None = None
    reference: str | None = None
    faults: tuple[Fault, ...] = ()

    @property
    def spike_times(self) -> list[np.ndarray]:
        """Each unit's spikes, in seconds."""
        return [unit.spike_times for unit in self.units]
