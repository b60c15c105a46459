"""A band-pass filter that shifts no peak and does not ring: the difference of two Gaussians."""

import math

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import positive
from numeric.mea.convolution import Convolution

_HALF_AMPLITUDE = math.sqrt(2 * math.log(2)) / (2 * math.pi)  # a Gaussian's σ × its cut-off
LOWEST_HZ = 50


class BandPass:
    """Each Gaussian passes half the amplitude at one edge of `band_hz`."""

    def __init__(self, band_hz: tuple[float, float], rate_hz: float) -> None:
        low, high = (positive(edge, "an edge of the band") for edge in band_hz)
        high = min(high, 0.4 * rate_hz)
        if not LOWEST_HZ <= low <= high / 2:
            raise InputError(
                f"the band must start at {LOWEST_HZ} Hz or more, and span an octave "
                f"below 0.4 of the sampling rate; {band_hz[0]:g} to {band_hz[1]:g} Hz does not"
            )
        self.narrow, wide = (_HALF_AMPLITUDE * rate_hz / edge for edge in (high, low))
        self.margin = math.ceil(4 * wide)
        t = np.arange(-self.margin, self.margin + 1)
        sharp, broad = (np.exp(-0.5 * (t / sigma) ** 2) for sigma in (self.narrow, wide))
        self.kernel = sharp / sharp.sum() - broad / broad.sum()
        self._convolution = Convolution(self.kernel)

    def __call__(self, voltages: np.ndarray) -> np.ndarray:
        """Filter samples × electrodes. The result is shorter by `margin` at either end."""
        # An offset would cost single precision its last digits.
        return self._convolution(voltages, offset=voltages[0])

    def correlation(self, lags: np.ndarray) -> np.ndarray:
        """The autocorrelation of filtered white noise, at lags in samples."""
        full = np.correlate(self.kernel, self.kernel, "full")[len(self.kernel) - 1 :]
        return np.interp(np.abs(lags), np.arange(len(full)), full / full[0])
