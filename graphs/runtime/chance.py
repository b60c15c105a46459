"""Random numbers for kernels that run without numba."""

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.jit import inlined


@inlined
def next_random(state: NDArray[np.int64]) -> float:
    """A number in [0, 1), from a generator whose state is `state[0]`."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return (state[0] >> 33 & 0x7FFFFFFF) / 2**31
