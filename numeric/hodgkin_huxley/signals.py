"""Signals of period 1, kept as Fourier series so that their filtered forms are closed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from graphs.runtime.errors import InputError, TooLargeError
from numeric.arguments import finite, finite_array, whole

MAX_HARMONICS = 5000
_LARGEST = 1e100


@dataclass(frozen=True)
class Signal:
    """S(u) = constant + Σ_k cosines[k−1]·cos 2πku + sines[k−1]·sin 2πku.

    Attributes:
        constant: The mean.
        cosines: The coefficient of each cosine, from k = 1.
        sines: That of each sine.

    Example:
        >>> float(Signal.dirichlet(4)(0))
        9.0
    """

    constant: float = 0.0
    cosines: tuple[float, ...] = ()
    sines: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "constant", finite(self.constant, "constant"))
        for name in ("cosines", "sines"):
            coefficients = finite_array(getattr(self, name), name)
            _check_harmonics(len(coefficients))
            object.__setattr__(self, name, tuple(coefficients.tolist()))

    @classmethod
    def sine(cls) -> "Signal":
        """sin 2πu."""
        return cls(sines=(1.0,))

    @classmethod
    def dirichlet(cls, order: int) -> "Signal":
        """The Dirichlet kernel D_N(u) = 1 + 2 Σ_{k=1..N} cos 2πku."""
        order = whole(order, "the order of a Dirichlet kernel", 0)
        _check_harmonics(order)
        return cls(1.0, (2.0,) * order)

    @classmethod
    def from_samples(cls, values: ArrayLike) -> "Signal":
        """The trigonometric polynomial of least degree through N values at u = 0, 1/N, …"""
        samples = finite_array(values, "the signal's samples")
        if not len(samples):
            raise InputError("a signal needs at least one sample")
        _check_harmonics(len(samples) // 2)
        if abs(samples).max() > _LARGEST:
            raise InputError(f"a signal's samples must be within ±{_LARGEST:g}")
        spectrum = np.fft.rfft(samples) / len(samples)
        spectrum[1 : (len(samples) + 1) // 2] *= 2
        size = abs(spectrum)
        count = np.flatnonzero(size > 1e-15 * size.max()).max(initial=0)  # the rest is rounding
        harmonics = spectrum[1 : count + 1]
        return cls(float(spectrum[0].real), tuple(harmonics.real), tuple(-harmonics.imag))

    @classmethod
    def from_function(cls, function: Callable[[float], float], samples: int = 1024) -> "Signal":
        """`from_samples` of a function on [0, 1)."""
        _check_harmonics(whole(samples, "samples") // 2)
        return cls.from_samples([function(i / samples) for i in range(int(samples))])

    def __call__(self, phase: ArrayLike) -> np.ndarray:
        """S at phases counted in periods."""
        turn = np.exp(2j * np.pi * (np.asarray(phase, float) % 1))
        return np.polynomial.polynomial.polyval(turn, self._spectrum()).real

    def filtered(self, rate: float) -> "Signal":
        """The periodic solution R of R′ = rate·(S − R), with time counted in periods."""
        spectrum = self._spectrum()
        harmonics = (spectrum * rate / (rate + 2j * np.pi * np.arange(len(spectrum))))[1:]
        return Signal(self.constant, tuple(harmonics.real), tuple(-harmonics.imag))

    def _spectrum(self) -> np.ndarray:
        spectrum = np.zeros(1 + max(len(self.cosines), len(self.sines)), complex)
        spectrum[0] = self.constant
        spectrum.real[1 : len(self.cosines) + 1] = self.cosines
        spectrum.imag[1 : len(self.sines) + 1] -= self.sines
        return spectrum


def _check_harmonics(count: int) -> None:
    if count > MAX_HARMONICS:
        raise TooLargeError(
            f"a signal has at most {MAX_HARMONICS:,} harmonics, or {2 * MAX_HARMONICS:,} samples"
        )
