"""Where the standard normal numbers that drive a path come from."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from graphs.runtime.errors import InputError
from numeric.arguments import check_memory, finite_array, one_of, whole

GENERATORS = ("counter", "r")

Noise = Callable[[int, int], tuple[np.ndarray, int]]
"""Given the first step and a count, in order: an array with a row for each lane, and the column
at which those steps begin."""


def standard_normals(
    count: int, *, seed: int = 0, path: int = 0, generator: str = "counter"
) -> np.ndarray:
    """The standard normal numbers that drive a path.

    Args:
        count: How many.
        seed: Fixes the noise.
        path: Which of the seed's independent paths to take.
        generator: "counter" is deltasum's own stream, and "r" is what ``set.seed(seed);
            rnorm(count)`` gives in R.

    Returns:
        The numbers.

    Raises:
        InputError: If an argument is out of its range.

    Example:
        >>> standard_normals(2, seed=1202, generator="r").round(9).tolist()
        [-0.241164652, 1.539888759]
    """
    count = whole(count, "count", 0)
    check_memory(40 * count, f"{count:,} normal numbers", "ask for fewer")
    return path_noise(generator, seed, path, count)(0, count)[0][0, :count]


def path_noise(noise: str | ArrayLike, seed: int, path: int, steps: int) -> Noise:
    """One path's noise, from the name of a generator or from the user's own numbers."""
    if not isinstance(noise, str):
        given = np.require(finite_array(noise, "noise"), requirements=["C", "W"])[None]
        if given.size < steps:
            raise InputError(f"noise has {given.size:,} numbers, but there are {steps:,} steps")
        return lambda first, count: (given, first)
    if one_of(noise, "the generator", GENERATORS) == "counter":
        return counter_noise(seed, [path])
    if path:
        raise InputError("R's generator gives one path for each seed, so path must be 0")
    return _r_noise(whole(seed, "seed", 0))


def counter_noise(seed: int, paths: Sequence[int]) -> Noise:
    """Each path's own stream, which depends on nothing but the seed and the path's number."""
    from numeric.hodgkin_huxley.counter_normals import CHUNK, fill_normals

    seed = whole(seed, "seed", 0)
    sequences = [np.random.SeedSequence(seed, spawn_key=[whole(p, "path", 0)]) for p in paths]
    keys = np.array([sequence.generate_state(2, np.uint64) for sequence in sequences])
    rows = np.empty((len(keys), 0))

    def draw(first: int, count: int) -> tuple[np.ndarray, int]:
        nonlocal rows
        skipped = first % CHUNK
        if rows.shape[1] < count + 2 * CHUNK:
            # The odd 8 keeps the rows from sharing the same few cache sets.
            rows = np.empty((len(keys), count + 2 * CHUNK + 8))
        fill_normals(keys, first - skipped, count + skipped, rows)
        return rows, skipped

    return draw


def _r_noise(seed: int) -> Noise:
    """R's default: a Mersenne Twister seeded by a congruential generator, and inversion."""
    from scipy.special import ndtri

    if seed >= 2**31:
        raise InputError(f"R's seeds are below 2^31, and {seed} is not")
    words = [seed]
    for _ in range(51 + 624):
        words.append((69069 * words[-1] + 1) % 2**32)
    twister = np.random.MT19937(0)
    twister.state = {
        "bit_generator": "MT19937",
        "state": {"key": np.array(words[-624:], np.uint32), "pos": 624},
    }

    def draw(first: int, count: int) -> tuple[np.ndarray, int]:
        raw = twister.random_raw(2 * count)
        low = np.maximum(raw[1::2], 0.5) / 2**32  # R keeps its uniform numbers off 0
        return ndtri(((raw[0::2] >> 5) + low) / 2**27)[None], 0

    return draw
