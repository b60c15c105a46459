"""The model: dV_i/dt = I_i − γ_i·V_i + Σ_j Σ_k a_ij·δ(t − t_jk − τ_ij), reset at a threshold."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import finite
from numeric.connectivity.arrays import LARGEST, bounded, square


@dataclass(frozen=True, eq=False)
class Parameters:
    """All of the model but weights and drives: a value for each neuron, a delay for each pair."""

    gamma: np.ndarray
    threshold: np.ndarray
    reset: np.ndarray
    refractory: np.ndarray
    delay: np.ndarray

    @classmethod
    def checked(
        cls, size: int, gamma: Any, threshold: Any, reset: Any, refractory: Any, delay: Any
    ) -> "Parameters":
        """From users' numbers or arrays."""
        top, bottom = bounded(threshold, "threshold", size), bounded(reset, "reset", size)
        if (top - bottom < 1 / LARGEST).any():
            i = int(np.argmin(top - bottom))
            raise InputError(f"the threshold, {top[i]:g}, must be above the reset, {bottom[i]:g}")
        return cls(
            bounded(gamma, "gamma", size, least=1e-9),
            top,
            bottom,
            bounded(refractory, "refractory", size, least=0),
            bounded(delay, "delay", size, size, least=0),
        )

    def free_periods(self, drive: np.ndarray) -> np.ndarray:
        """See `Network.free_periods`."""
        headroom = np.maximum(drive / self.gamma - self.threshold, 0)
        with np.errstate(divide="ignore", over="ignore"):
            return np.log1p((self.threshold - self.reset) / headroom) / self.gamma + self.refractory


@dataclass(frozen=True, eq=False)
class Network:
    """``weights[i, j]`` is the jump of V_i, in mV, when a spike of neuron j arrives.

    `drive` (mV/ms), `gamma` (1/ms), `threshold` and `reset` (mV) and `refractory` (ms) are one
    number, or one for each neuron. `delay` (ms) is one number, or a matrix like the weights.
    `simulate_runs` draws each run's drives uniformly from drive·(1 ± `spread`/2).
    """

    weights: Any = field(repr=False)
    _: KW_ONLY
    drive: Any
    gamma: Any
    threshold: Any
    delay: Any
    reset: Any = 0.0
    refractory: Any = 0.0
    spread: float = 0.0

    def __post_init__(self) -> None:
        weights = square(self.weights, "weights").copy()
        object.__setattr__(self, "weights", bounded(weights, "weights", *weights.shape))
        bounded(self.drive, "drive", self.size)
        if not 0 <= finite(self.spread, "spread") <= 1:
            raise InputError(f"spread is a share of the drive, from 0 to 1, not {self.spread}")
        cells = parameters_of(self)
        gaps = cells.threshold - cells.reset
        for i, j in np.argwhere(weights >= gaps[:, None])[:1]:
            raise InputError(
                f"weights[{i}, {j}] is {weights[i, j]:g}, and must be below threshold − reset, "
                f"{gaps[i]:g}"
            )

    @property
    def size(self) -> int:
        """The number of neurons."""
        return len(self.weights)

    def free_periods(self) -> np.ndarray:
        """Each neuron's period without input, in ms; infinite if its drive cannot make it fire.

        >>> Network([[0]], drive=1.5, gamma=0.05, threshold=20, delay=2).free_periods().round(3)
        array([21.972])
        """
        return parameters_of(self).free_periods(self.drive)


def parameters_of(network: Network) -> Parameters:
    """A network's parameters as arrays."""
    values = network.gamma, network.threshold, network.reset, network.refractory, network.delay
    return Parameters.checked(network.size, *values)
