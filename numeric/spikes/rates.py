"""Firing rates that change in time, in spikes/s."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import finite, positive

_SPEED_STEP = 0.625  # mm/s between the thesis's stimuli
_DECAY = 100.0  # β, in 1/s


@dataclass(frozen=True)
class SineRate:
    """mean·(1 + depth·cos(2π·frequency·t + phase)), with the frequency in Hz.

    Attributes:
        mean: In spikes/s.
        depth: From 0 to 1.
        frequency: In Hz.
        phase: In radians.

    Example:
        >>> float(SineRate(20)(0))
        30.0
    """

    mean: float
    depth: float = 0.5
    frequency: float = 4.0
    phase: float = 0.0

    def __post_init__(self) -> None:
        finite(self.mean, "the mean rate", 0)
        positive(self.frequency, "frequency")
        finite(self.phase, "phase")
        if finite(self.depth, "depth", 0) > 1:
            raise InputError(f"depth must be at most 1, not {self.depth}")

    def __call__(self, time: Any) -> Any:
        return self.mean * (1 + self.depth * np.cos(self._angle(time)))

    @property
    def peak(self) -> float:
        """The highest rate."""
        return self.mean * (1 + self.depth)

    def integral(self, start: float, stop: float) -> float:
        """The mean number of spikes between two times."""
        swing = (np.sin(self._angle(stop)) - np.sin(self._angle(start))) / self.frequency
        return float(self.mean * (stop - start + self.depth * swing / math.tau))

    def _angle(self, time: Any) -> Any:
        return math.tau * self.frequency * np.asarray(time) + self.phase


@dataclass(frozen=True)
class RetinaRate:
    """A retinal cell's answer to motion: a gamma-shaped burst on top of a steady rate.

    Attributes:
        velocity: In mm/s, from −2.5 to 2.5. The burst comes earlier and is larger at higher speed.

    Example:
        >>> round(RetinaRate(2.5).integral(0, 0.5) / 0.5, 6)
        11.6
    """

    velocity: float

    def __post_init__(self) -> None:
        if abs(finite(self.velocity, "velocity")) > 4 * _SPEED_STEP:
            raise InputError(f"velocity must be from -2.5 to 2.5 mm/s, not {self.velocity}")

    def __call__(self, time: Any) -> Any:
        shape, burst, steady = self._terms
        scaled = _DECAY * np.maximum(time, 0)
        return steady + burst * _DECAY * scaled ** (shape - 1) * np.exp(-scaled) / math.gamma(shape)

    @property
    def peak(self) -> float:
        """The highest rate."""
        return float(self((self._terms[0] - 1) / _DECAY))

    def integral(self, start: float, stop: float) -> float:
        """The mean number of spikes between two times."""
        from scipy.special import gammainc

        shape, burst, steady = self._terms
        before, after = gammainc(shape, _DECAY * np.maximum([start, stop], 0))
        return float(steady * (stop - start) + burst * (after - before))

    @property
    def _terms(self) -> tuple[float, float, float]:
        """The thesis's α, h and v, which its table steps evenly with speed."""
        level = abs(self.velocity) / _SPEED_STEP
        return 10 - level, 0.2 + 0.4 * level, 2 * level
