"""The general field in floating point."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from graphs.runtime.errors import InputError
from numeric.arguments import finite, finite_array
from numeric.inhibition.couplings import Convolution

_LARGEST = 1e50  # so that products of a few entries and scales stay finite


class Field:
    """Neurons that inhibit each other, in floating point.

    The equations are those of `symbolic.inhibition.Field`. Each argument after the first is a
    number, or an array with an entry for each neuron. With a matrix as the coupling, arrays of any
    shape are read row by row.

    Args:
        coupling: A dense or sparse matrix, or a `Convolution`. It is not negative, and has zeros on
            the diagonal or at the centre.
        thresholds: Those of the senders or, with a matrix as the coupling, a matrix s_ij.
        scales: D > 0, which divides the responses.
        resting: C ≥ 0, the levels below which nothing inhibits a neuron.
        stimulus_thresholds: T, which is subtracted from the stimulus.

    Raises:
        InputError: A shape does not fit, or a number is out of range.

    Example:
        >>> Field([[0, 0.5], [0.5, 0]]).step([4, 4], [4, 2]).tolist()
        [3.0, 2.0]
    """

    def __init__(
        self,
        coupling: Any,
        thresholds: Any = 0,
        *,
        scales: ArrayLike = 1,
        resting: ArrayLike = 0,
        stimulus_thresholds: ArrayLike = 0,
    ) -> None:
        self.coupling = _checked_coupling(coupling)
        self.is_matrix = not isinstance(coupling, Convolution)
        self.shape: tuple[int, ...] = self.coupling.shape[:1] if self.is_matrix else coupling.shape
        self.size = math.prod(self.shape)
        if not (self.is_matrix and sparse.issparse(thresholds)):
            thresholds = _moderate(thresholds, "thresholds")
        square = thresholds.shape == self.coupling.shape
        self.has_pair_thresholds = self.is_matrix and self.size > 1 and square
        if self.has_pair_thresholds:
            self._links = sparse.coo_array(self.coupling)
            self.thresholds = sparse.csr_array(thresholds)
            at_links = self.thresholds[self._links.row, self._links.col] if self._links.nnz else []
            self._link_thresholds = _moderate(at_links, "thresholds")
        else:
            self.thresholds = self._array(thresholds, "thresholds")
        self.scales = self._array(scales, "scales")
        self.resting = self._array(resting, "resting")
        self.stimulus_thresholds = self._array(stimulus_thresholds, "stimulus_thresholds")
        if (self.scales < 1 / _LARGEST).any():
            raise InputError(f"scales must be positive, and at least {1 / _LARGEST:g}")
        if (self.resting < 0).any():
            raise InputError("resting must not be negative")
        self._verdicts: dict[str, Any] = {}

    def step(self, stimulus: ArrayLike, response: ArrayLike) -> np.ndarray:
        """φ(X)(Y), the right side of the equations over D. Solutions are its fixed points."""
        z = self._step(self._drive(stimulus), self._full(response, "response"))
        return self._shaped(z, stimulus)

    def stimulus_for(self, response: ArrayLike) -> np.ndarray:
        """The inverse map T + DZ + A pos(Z − S): the greatest stimulus that Z is a solution for."""
        z = self._full(response, "response")
        if (z < self._floor).any():
            raise InputError("the response is below the resting level, so no stimulus gives it")
        x = self.stimulus_thresholds + self.scales * (z + self._inhibition(z))
        return self._shaped(x, response)

    # What follows works on checked arrays of the field's own shape, for the rest of the package.

    @cached_property
    def _floor(self) -> np.ndarray:
        return self.resting / self.scales

    @cached_property
    def _gain(self) -> float:
        """The largest row sum of D⁻¹A, which bounds its spectral radius."""
        return max(float(self._times(np.ones(self.shape)).max()), 0.0)

    @cached_property
    def _symmetric(self) -> bool:
        """Whether solutions are the stationary points of a quadratic function."""
        if not self.is_matrix:
            return self.coupling.symmetric
        return not self.has_pair_thresholds and not (self.coupling != self.coupling.T).sum()

    @cached_property
    def _lowest_threshold(self) -> float:
        thresholds = self._link_thresholds if self.has_pair_thresholds else self.thresholds
        return float(thresholds.min(initial=0))

    def _times(self, values: np.ndarray) -> np.ndarray:
        """D⁻¹A·values."""
        return (self.coupling @ values if self.is_matrix else self.coupling(values)) / self.scales

    def _inhibition(self, z: np.ndarray) -> np.ndarray:
        if not self.has_pair_thresholds:
            return self._times(np.maximum(z - self.thresholds, 0))
        each = self._links.data * np.maximum(z[self._links.col] - self._link_thresholds, 0)
        return np.bincount(self._links.row, each, self.size) / self.scales

    def _drive(self, stimulus: ArrayLike) -> np.ndarray:
        """D⁻¹(X − T). Taking its positive part would change nothing, since C ≥ 0."""
        return (self._full(stimulus, "stimulus") - self.stimulus_thresholds) / self.scales

    def _step(self, drive: np.ndarray, z: np.ndarray) -> np.ndarray:
        return np.maximum(drive - self._inhibition(z), self._floor)

    def _dense(self) -> tuple[np.ndarray, np.ndarray]:
        """A and the s_ij."""
        matrices = self.coupling, self.thresholds
        coupling, thresholds = (m.toarray() if sparse.issparse(m) else m for m in matrices)
        return coupling, np.broadcast_to(thresholds, coupling.shape)

    def _exact(self) -> Any:
        """The same field for `symbolic.inhibition`."""
        from symbolic.inhibition import Field as ExactField

        names = "scales", "resting", "stimulus_thresholds"
        return ExactField(*self._dense(), **{name: getattr(self, name) for name in names})

    def _array(self, values: Any, name: str) -> np.ndarray:
        array = _moderate(values, name)
        if array.shape in ((), self.shape):
            return array
        if self.is_matrix and array.size == self.size:
            return array.ravel()
        raise InputError(f"{name} has shape {array.shape}, but the field has shape {self.shape}")

    def _full(self, values: Any, name: str) -> np.ndarray:
        return np.broadcast_to(self._array(values, name), self.shape)

    def _shaped(self, values: np.ndarray, like: ArrayLike) -> np.ndarray:
        return values.reshape(np.shape(like) or self.shape)


def deblurring_field(
    blur: ArrayLike, shape: Sequence[int], *, boundary: str = "reflect", damping: float = 0.0
) -> Field:
    """The field whose D + A is a blur, so that it gives back X₀ ≥ 0 from its blurred image.

    Args:
        blur: The kernel of the blur, with its centre.
        shape: The shape of the picture.
        boundary: As in `Convolution`.
        damping: Is added to D. It costs sharpness, but keeps noise from growing.

    Returns:
        The field.

    Raises:
        InputError: The kernel is not valid, or its centre is not positive.

    Example:
        >>> from numeric.inhibition import solve
        >>> field = deblurring_field([0.2, 0.6, 0.2], [3], boundary="zero")
        >>> solve(field, [2, 6, 2]).values.round(6).tolist()
        [0.0, 10.0, 0.0]
    """
    whole = Convolution(blur, shape, boundary)
    lateral, scale = whole.kernel.copy(), whole.kernel[whole.centre] + finite(damping, "damping", 0)
    if scale <= 0:
        raise InputError("the centre of a blur must be positive")
    lateral[whole.centre] = 0
    return Field(Convolution(lateral, shape, boundary), scales=scale)


def _moderate(values: Any, name: str) -> np.ndarray:
    array = finite_array(values, name, None)
    if abs(array).max(initial=0) > _LARGEST:
        raise InputError(f"{name} has an entry beyond {_LARGEST:g}; change its unit")
    return array.copy()


def _checked_coupling(coupling: Any) -> Any:
    if isinstance(coupling, Convolution):
        if _moderate(coupling.kernel, "the kernel")[coupling.centre]:
            raise InputError("the kernel's centre must be 0: no neuron inhibits itself")
        return coupling
    if sparse.issparse(coupling):
        matrix = sparse.csr_array(coupling, copy=True)
        matrix.data = _moderate(matrix.data, "coupling's entries")
    else:
        matrix = _moderate(coupling, "coupling")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise InputError(f"coupling must be a square matrix, not of shape {matrix.shape}")
    rows, columns = (matrix < 0).nonzero()
    if len(rows):
        raise InputError(f"coupling[{rows[0]}][{columns[0]}] must not be negative")
    if matrix.diagonal().any():
        i = np.flatnonzero(matrix.diagonal())[0]
        raise InputError(f"coupling[{i}][{i}] must be 0: no neuron inhibits itself")
    return matrix
