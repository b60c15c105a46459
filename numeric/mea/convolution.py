"""Short filters on many channels at once."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

_ROWS = 32


class Convolution:
    """A centred kernel of odd length, applied as a banded matrix at the speed of BLAS."""

    def __init__(self, kernel: np.ndarray) -> None:
        self.kernel, self.margin = kernel, len(kernel) // 2
        self._matrix = np.zeros((_ROWS, _ROWS + 2 * self.margin), np.float32)
        for row in range(_ROWS):
            self._matrix[row, row : row + len(kernel)] = kernel[::-1]

    def __call__(self, values: np.ndarray, offset: np.ndarray | int = 0) -> np.ndarray:
        """Filter samples × channels, less an offset. The result lacks `margin` at either end."""
        length = len(values) - 2 * self.margin
        padded = np.zeros((len(values) + -length % _ROWS, values.shape[1]), np.float32)
        if np.can_cast(values.dtype, np.float32):
            padded[: len(values)] = values
            padded -= np.float32(offset)
        else:
            padded[: len(values)] = values - np.float64(offset)
        blocks = sliding_window_view(padded, self._matrix.shape[1], axis=0)[::_ROWS]
        return (self._matrix @ blocks.transpose(0, 2, 1)).reshape(-1, padded.shape[1])[:length]
