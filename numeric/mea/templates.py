"""The waveform that one cell leaves on one electrode (2.3)."""

from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import finite_array


@dataclass(frozen=True)
class Template:
    """A waveform φ that is the sum of a trough and a hump, both Gaussian.

    Attributes:
        alpha1: The height of the trough in µV, which is negative.
        alpha2: The height of the hump.
        beta1: The centre of the trough, in samples.
        beta2: The centre of the hump.
        gamma1: The σ of the trough, in samples.
        gamma2: The σ of the hump.

    Example:
        >>> float(Template(-100, 30, 40, 40, 3, 12)(40))
        -70.0
    """

    alpha1: float
    alpha2: float
    beta1: float
    beta2: float
    gamma1: float
    gamma2: float

    def __call__(self, t: Any) -> np.ndarray:
        """φ(t)."""
        return waveforms(np.array(astuple(self)), np.asarray(t, dtype=float))

    def peak(self, width: int) -> int:
        """The sample from 0 to `width` at which φ is least."""
        return int(np.argmin(self(np.arange(width + 1))))


def waveforms(parameters: np.ndarray, t: np.ndarray) -> np.ndarray:
    """φ(t) for the six fields of `Template`, each of which broadcasts against `t`."""
    alpha1, alpha2, beta1, beta2, gamma1, gamma2 = parameters
    trough = alpha1 * np.exp(-0.5 * ((t - beta1) / gamma1) ** 2)
    return trough + alpha2 * np.exp(-0.5 * ((t - beta2) / gamma2) ** 2)


def random_parameters(random: np.random.Generator, width: int, count: int) -> np.ndarray:
    """6 × `count` parameters from the ranges that the source found in real waveforms."""
    low = [-200, 0.3, 0.4 * width, width / 2, 0.025 * width, 0.1 * width]
    high = [-50, 0.6, 0.525 * width, width / 2, 0.05 * width, 0.2 * width]
    parameters = random.uniform(low, high, (count, 6)).T
    parameters[1] *= -parameters[0]
    return parameters


def fit_template(waveform: Any) -> Template:
    """Fit a template to a mean waveform, by trust-region least squares.

    Args:
        waveform: Microvolts at the samples 0, 1, …

    Returns:
        The best fit from four starting points.

    Raises:
        InputError: If there are fewer than 7 samples, or none is below 0.

    Example:
        >>> round(fit_template(Template(-100, 30, 36, 40, 3, 12)(range(81))).beta1, 2)
        36.0
    """
    from scipy.optimize import least_squares

    values = finite_array(waveform, "waveform")
    if len(values) < 7 or values.min() >= 0:
        raise InputError("a waveform needs at least 7 samples, and a trough below 0")
    depth, width, t = -values.min(), len(values) - 1, np.arange(len(values), dtype=float)
    bounds = ([-np.inf, 0, 0, 0, 0.1, 0.1], [0, np.inf, width, width, width, width])
    # The hump may lie under the trough or beside it, and each is a local optimum.
    fits = [
        least_squares(
            lambda parameters: waveforms(parameters, t) - values / depth,
            [-1.5, 0.5, values.argmin(), hump, share * width, 4 * share * width],
            bounds=bounds,
            x_scale="jac",
        )
        for hump in (values.argmin(), values.argmax())
        for share in (0.02, 0.05)
    ]
    best = min(fits, key=lambda fit: fit.cost).x * [depth, depth, 1, 1, 1, 1]
    return Template(*best.tolist())
