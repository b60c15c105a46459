"""The choices that a user can make, checked once."""

from dataclasses import dataclass

from graphs.runtime.errors import InputError
from numeric.arguments import finite, one_of, positive, whole

POLARITIES = ("auto", "negative", "positive")
REFERENCES = ("auto", "median", "none")
_FEWEST_SPIKES = 6


@dataclass(frozen=True)
class Detection:
    """How peaks are found in voltages.

    Attributes:
        threshold: The least height of a peak, in σ of its channel's filtered noise.
        band_hz: The frequencies at which the filter passes half the amplitude.
        polarity: Whether spikes are ``negative`` or ``positive``. With ``auto`` they are negative,
            unless most of the tall ones clearly point up.
        reference: Subtract the channels' ``median``, or ``none``. With ``auto`` it is subtracted if
            there are 8 channels or more, and it lowers their noise by a fifth.

    Example:
        >>> Detection(threshold=5).polarity
        'auto'
    """

    threshold: float = 3.5
    band_hz: tuple[float, float] = (600.0, 3000.0)
    polarity: str = "auto"
    reference: str = "auto"

    def __post_init__(self) -> None:
        if finite(self.threshold, "the threshold", 2.5) > 1000:
            raise InputError(f"the threshold is in σ, at most 1000, not {self.threshold:g}")
        one_of(self.polarity, "the polarity", POLARITIES)
        one_of(self.reference, "the reference", REFERENCES)


@dataclass(frozen=True)
class Matching:
    """What counts as a unit.

    Attributes:
        radius_um: How far its contacts may be from its strongest; by default 4 pitches.
        max_delay_ms: How much earlier or later than its strongest they may be.
        tolerance_ms: A pattern is first recognised by delays that recur to within ± this.
        min_rate_hz: How often it must fire. It needs 6 spikes in any case.
        min_electrodes: How many contacts it must have.
        refractory_ms: Shorter intervals count as violations. This moves no spike.

    Example:
        >>> Matching(min_rate_hz=1).fewest_spikes(duration_ms=60_000)
        60.0
    """

    radius_um: float | None = None
    max_delay_ms: float = 1.0
    tolerance_ms: float = 0.05
    min_rate_hz: float = 0.2
    min_electrodes: int = 1
    refractory_ms: float = 1.0

    def __post_init__(self) -> None:
        if not 0.005 <= finite(self.tolerance_ms, "the tolerance") <= 1:
            raise InputError(f"the tolerance is from 0.005 to 1 ms, not {self.tolerance_ms:g}")
        if not self.tolerance_ms <= finite(self.max_delay_ms, "the largest delay") <= 10:
            raise InputError(
                f"the largest delay is from the tolerance to 10 ms, not {self.max_delay_ms:g}"
            )
        if finite(self.min_rate_hz, "the least rate", 0) > 1000:
            raise InputError(f"the least rate is at most 1000 Hz, not {self.min_rate_hz:g}")
        if positive(self.refractory_ms, "the refractory time") > 100:
            raise InputError(f"the refractory time is at most 100 ms, not {self.refractory_ms:g}")
        whole(self.min_electrodes, "the least number of electrodes")
        if self.radius_um is not None:
            positive(self.radius_um, "the radius")

    def fewest_spikes(self, duration_ms: float) -> float:
        """ν: how often a unit must fire."""
        return max(_FEWEST_SPIKES, self.min_rate_hz * duration_ms / 1000)
