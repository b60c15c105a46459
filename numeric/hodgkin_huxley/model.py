"""The driven neuron, and the thesis's three settings of it."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from graphs.runtime.errors import InputError
from numeric.arguments import finite, one_of, positive
from numeric.hodgkin_huxley.membrane import Membrane
from numeric.hodgkin_huxley.signals import Signal

COORDINATES = ("V", "n", "m", "h", "xi")
PLANES = (("V", "n"), ("V", "m"), ("V", "h"), ("n", "m"), ("n", "h"), ("m", "h"))
START = (0.0, 0.35, 0.01, 0.7, 0.0)


@dataclass(frozen=True, kw_only=True)
class Model:
    """A neuron with a noisy periodic input.

    dξ = τ(a·S(t/T) − ξ) dt + γ√τ dW and dV = dξ − F dt, with the usual gates n, m, h.

    Attributes:
        signal: S, of period 1.
        amplitude: a, in mV.
        period_ms: The period T of the input.
        tau: τ, a rate in 1/ms.
        gamma: γ, the strength of the noise in mV.
        membrane: The constants of the membrane.
        deterministic: Whether this is the companion dV = (a·R′(t) − F) dt, where a·R is the
            periodic mean of ξ.

    Example:
        >>> Model(signal=Signal.sine(), amplitude=25, period_ms=5).companion().deterministic
        True
    """

    signal: Signal
    amplitude: float
    period_ms: float
    tau: float = 0.75
    gamma: float = 0.0
    membrane: Membrane = field(default_factory=Membrane)
    deterministic: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.signal, Signal):
            raise InputError("signal must be a Signal; see Signal.from_function and from_samples")
        if not isinstance(self.membrane, Membrane):
            raise InputError("membrane must be a Membrane")
        for name in ("amplitude", "gamma"):
            object.__setattr__(self, name, finite(getattr(self, name), name, 0))
        for name in ("period_ms", "tau"):
            object.__setattr__(self, name, positive(getattr(self, name), name))
        if self.deterministic and self.gamma:
            raise InputError("the deterministic companion has no noise, so gamma must be 0")

    def companion(self) -> "Model":
        """The deterministic neuron that gets this one's mean input current."""
        return replace(self, gamma=0.0, deterministic=True)

    def target(self, time_ms: ArrayLike) -> np.ndarray:
        """a·S(t/T), the level towards which ξ is drawn."""
        return self.amplitude * self.signal(np.asarray(time_ms) / self.period_ms)

    def mean_input(self, time_ms: ArrayLike) -> np.ndarray:
        """a·R(t), the mean of ξ in the periodic regime. Its variance there is γ²/2."""
        response = self.signal.filtered(self.tau * self.period_ms)
        return self.amplitude * response(np.asarray(time_ms) / self.period_ms)

    def mean_current(self, time_ms: ArrayLike) -> np.ndarray:
        """a·R′(t) = τ(a·S − a·R), the companion's input in µA/cm²."""
        return self.tau * (self.target(time_ms) - self.mean_input(time_ms))

    def input_moments(self, time_ms: ArrayLike, start: float = 0) -> tuple[np.ndarray, np.ndarray]:
        """The mean and variance of ξ, which is normal, given its value at time 0."""
        decay = np.exp(-self.tau * np.asarray(time_ms))
        mean = self.mean_input(time_ms) + (start - self.mean_input(0)) * decay
        return mean, self.gamma**2 * (1 - decay**2) / 2


_PRESETS = {
    "regular": Model(signal=Signal.sine(), amplitude=25, period_ms=5, gamma=0.5),
    "irregular": Model(signal=Signal.sine(), amplitude=14, period_ms=5, gamma=0.5),
    "dirichlet": Model(signal=Signal.dirichlet(4), amplitude=6, period_ms=10, gamma=3),
}


def preset(name: str, **changes: Any) -> Model:
    """The setting ``regular``, ``irregular`` or ``dirichlet``, with any fields changed.

    Args:
        name: The setting.
        **changes: New values for fields of `Model`.

    Returns:
        The model.

    Raises:
        InputError: If there is no such setting.

    Example:
        >>> preset("dirichlet", amplitude=4).period_ms
        10.0
    """
    return replace(_PRESETS[one_of(name, "the preset", _PRESETS)], **changes)
