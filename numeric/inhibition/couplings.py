"""Couplings that are the same everywhere on a line, a picture or a volume."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, sparse

from graphs.runtime.errors import InputError
from numeric.arguments import check_memory, finite, finite_array, one_of, positive, whole

BOUNDARIES = {"reflect": "symmetric", "zero": "constant", "periodic": "wrap"}
"""Our names, and numpy.pad's."""

_WORKING_ARRAYS = 16


class Convolution:
    """(A y)[p] = Σ_q kernel[centre + q]·y[p − q] on an array of some shape, by FFT.

    Args:
        kernel: The weights, with odd sides and none negative.
        shape: The shape of the array of neurons.
        boundary: What lies beyond the edge: the mirror image (``"reflect"``, which leaves an even
            picture even), nothing (``"zero"``), or the other side (``"periodic"``). Near a mirror,
            a neuron is also inhibited by its own image.

    Raises:
        InputError: The kernel or the boundary is not as described.
        TooLargeError: The array is too large.

    Example:
        >>> Convolution([0.5, 0, 0.25], [3], "zero")([4, 8, 16]).round(9).tolist()
        [4.0, 9.0, 2.0]
    """

    def __init__(self, kernel: ArrayLike, shape: Sequence[int], boundary: str = "reflect") -> None:
        self.kernel = finite_array(kernel, "kernel", None).copy()
        self.shape = _shape(shape)
        self.boundary = one_of(boundary, "boundary", BOUNDARIES)
        if self.kernel.ndim != len(self.shape) or not all(side % 2 for side in self.kernel.shape):
            raise InputError(
                f"the kernel must have {len(self.shape)} dimension(s) and odd sides, "
                f"not shape {self.kernel.shape}"
            )
        if (self.kernel < 0).any():
            raise InputError(f"kernel{np.argwhere(self.kernel < 0)[0].tolist()} is negative")
        self.kernel.flags.writeable = False
        self.centre = tuple(side // 2 for side in self.kernel.shape)
        least = tuple(n + 2 * reach for n, reach in zip(self.shape, self.centre, strict=True))
        _check_size(least)
        self._padded = tuple(fft.next_fast_len(side, real=True) for side in least)
        self._spectrum = self._transform(self._padded)

    def __call__(self, values: ArrayLike) -> np.ndarray:
        """A·values."""
        if np.shape(values) != self.shape:
            raise InputError(f"the values have shape {np.shape(values)}, not {self.shape}")
        sides = list(zip(self.shape, self.centre, self._padded, strict=True))
        widths = [(reach, total - n - reach) for n, reach, total in sides]
        mode: Any = BOUNDARIES[self.boundary]
        spectrum = fft.rfftn(np.pad(np.asarray(values, float), widths, mode))
        spectrum *= self._spectrum
        result = fft.irfftn(spectrum, self._padded, overwrite_x=True)
        return result[tuple(slice(reach, reach + n) for n, reach, _ in sides)]

    @property
    def symmetric(self) -> bool:
        """Whether A equals its transpose."""
        flips = range(self.kernel.ndim) if self.boundary == "reflect" else [None]
        return all(np.array_equal(self.kernel, np.flip(self.kernel, axis)) for axis in flips)

    def lowest_mode(self) -> tuple[float, np.ndarray] | None:
        """A lower bound on the eigenvalues of (A + Aᵀ)/2, and a wave that attains it or, with free
        ends, comes close. None for a mirrored edge with a kernel that is not its own mirror."""
        if self.boundary == "reflect" and not self.symmetric:
            return None
        # The mirrored picture is periodic, and free ends are a part of a larger periodic picture.
        doubled = tuple(2 * n for n in self.shape)
        period = {"periodic": self.shape, "reflect": doubled, "zero": self._padded}[self.boundary]
        spectrum = self._transform(period).real
        if self.boundary == "reflect":
            spectrum = spectrum[tuple(map(slice, self.shape))]
        lowest = zip(np.unravel_index(spectrum.argmin(), spectrum.shape), period, strict=True)
        places = np.ix_(*map(np.arange, self.shape))
        rates = [2 * np.pi * k / n for k, n in lowest]
        if self.boundary == "reflect":
            wave = math.prod(np.cos(r * (i + 0.5)) for r, i in zip(rates, places, strict=True))
        else:
            wave = np.cos(sum(r * i for r, i in zip(rates, places, strict=True)))
        window = slowest_wave(self.shape) if self.boundary == "zero" else 1
        return float(spectrum.min()), np.asarray(wave * window)

    def _transform(self, period: tuple[int, ...]) -> np.ndarray:
        wrapped = np.zeros(period)
        sides = zip(self.centre, period, strict=True)
        np.add.at(wrapped, np.ix_(*(np.arange(-r, r + 1) % n for r, n in sides)), self.kernel)
        return fft.rfftn(wrapped)


def gaussian_kernel(
    sigma: float,
    size: int | None = None,
    *,
    total: float = 1.0,
    dimensions: int = 2,
    centre: bool = False,
) -> np.ndarray:
    """The weights of a Gaussian, for a `Convolution`.

    Args:
        sigma: The standard deviation, in neurons.
        size: The odd number of entries along each side. By default they reach 3.5 `sigma` from the
            centre.
        total: The sum of the entries.
        dimensions: 1, 2 or 3.
        centre: Keep the centre, as a blur does. A coupling has 0 there.

    Returns:
        An array with `size` entries along each axis.

    Raises:
        InputError: An argument is out of range.

    Example:
        >>> gaussian_kernel(2, total=0.8).shape
        (15, 15)
    """
    sigma, dimensions = positive(sigma, "sigma"), whole(dimensions, "dimensions")
    size = 2 * math.ceil(3.5 * sigma) + 1 if size is None else whole(size, "size", 3)
    if size % 2 == 0:
        raise InputError(f"the size of a kernel must be odd, not {size}")
    if dimensions > 3:
        raise InputError(f"a kernel has up to 3 dimensions, not {dimensions}")
    _check_size((size,) * dimensions)
    squares: Any = sum(np.ix_(*[(np.arange(size) - size // 2) ** 2.0] * dimensions))
    if not centre:  # measured from the nearest neighbours, which then cannot underflow
        squares = np.where(squares == 0, np.inf, squares - 1)
    kernel = np.exp(-squares / (2 * min(max(sigma, 1e-9), 1e99) ** 2))
    return kernel * (finite(total, "total", 0) / kernel.sum())


def grid_coupling(shape: Sequence[int], strength: float, *, periodic: bool = False) -> Any:
    """The sparse A in which neighbours along each axis inhibit each other: a chain, ring or grid.

    Neurons are numbered row by row. With free ends, r(A) = 2·strength·Σ cos(π/(side + 1)).

    Args:
        shape: The number of neurons along each axis.
        strength: The coupling between neighbours.
        periodic: Wrap every axis.

    Returns:
        A SciPy sparse array.

    Raises:
        InputError: A side is below 1, or the strength is negative.

    Example:
        >>> grid_coupling([3], 0.25).toarray()[1].tolist()
        [0.25, 0.0, 0.25]
    """
    sides = _shape(shape)
    _check_size((*sides, len(sides)))
    index = np.arange(math.prod(sides)).reshape(sides)
    pairs = []
    for axis, side in enumerate(sides):
        first = np.arange(side if periodic and side > 2 else side - 1)
        pairs.append([index.take(ends, axis).ravel() for ends in (first, (first + 1) % side)])
    i, j = np.concatenate(pairs, axis=1)
    weights = np.full(2 * len(i), finite(strength, "strength", 0))
    return sparse.csr_array((weights, (np.r_[i, j], np.r_[j, i])), (index.size, index.size))


def slowest_wave(shape: tuple[int, ...]) -> np.ndarray:
    """Half a sine along each axis: the Perron vector of neighbours with free ends."""
    return np.asarray(
        math.prod(np.ix_(*(np.sin(np.pi * np.arange(1, n + 1) / (n + 1)) for n in shape)))
    )


def _shape(shape: Any) -> tuple[int, ...]:
    sides = tuple(whole(side, "a side of the shape") for side in np.atleast_1d(shape).tolist())
    if not sides:
        raise InputError("the shape has no sides")
    return sides


def _check_size(shape: tuple[int, ...]) -> None:
    size = min(8 * _WORKING_ARRAYS * math.prod(shape), 10**99)
    check_memory(size, "the field's arrays", "try a smaller picture or kernel")
