"""The edit recurrence for one train against `WIDTH` others at once, one in each vector lane.

    G[i, j] = min(min(G[i−1, j], G[i, j−1]) + 1, G[i−1, j−1] + q·|a_i − b_j|)

Costs are only ever added, so equal trains give exactly 0 and small distances keep their digits.
Spikes more than 2/q apart are never paired, so only a band of each row is computed: to its left
the entries grow by 1 a row, and to its right by 1 a column.
"""

import math
from functools import partial

import numpy as np

from graphs.runtime.errors import TooLargeError
from graphs.runtime.jit import kernel
from graphs.runtime.lanes import absolute, broadcast, fused, load, minimum, store, width_token
from numeric.spikes.tiles import WIDTH, Work, count_differences
from numeric.spikes.trains import Packed

MAX_PAIR_CELLS = 10**10
_TOKEN = width_token(WIDTH)


def edit_work(sequences: Packed, q: float, *, ordered: bool) -> Work:
    """The edit distance of sequences, which are `ordered` if they are spike times."""
    if q == 0:
        return count_differences(sequences.counts)
    values = sequences.values
    if q == math.inf:  # between ranks, any move costs as much as deleting and inserting
        values, q = np.unique(values, return_inverse=True)[1].astype(float), 2.0
    slope = q if ordered else 0.0
    _check_size(Packed(values, sequences.starts), slope)
    return partial(_edit_tile, values, sequences.starts, q, slope)


def edit_cost(lengths: np.ndarray, longest: int) -> np.ndarray:
    """See `tiles.Cost`."""
    return 0.1 * lengths * longest


def _check_size(sequences: Packed, slope: float) -> None:
    """A pair cannot be interrupted, so the largest must end within a minute."""
    if len(sequences.counts) < 2 or int(sequences.counts.max()) ** 2 <= MAX_PAIR_CELLS:
        return
    a, b = sorted(sequences.split(), key=len)[-2:]
    cells = len(a) * len(b)
    if slope:
        cells = int((b.searchsorted(a + 2 / slope) - b.searchsorted(a - 2 / slope)).sum())
    if cells > MAX_PAIR_CELLS:
        raise TooLargeError(
            f"trains of {len(a):,} and {len(b):,} spikes need {cells:.2g} steps, and the limit "
            f"for a pair is {MAX_PAIR_CELLS:.0e}; cut them into shorter trials"
        )


@kernel
def _edit_tile(
    values: np.ndarray,
    starts: np.ndarray,
    q: float,
    slope: float,
    rows: np.ndarray,
    columns: np.ndarray,
    lead: int,
    tile: np.ndarray,
) -> None:
    """`slope` is q where the band applies, and 0 for whole rows."""
    longest = 0
    for train in columns:
        longest = max(longest, starts[train + 1] - starts[train])
    size = longest + 1
    scratch = np.zeros((2 * WIDTH + 3) * size + 8)
    scratch = scratch[-np.int64(scratch.ctypes.data) // 8 % 8 :]  # start on a cache line
    b, g, rest = scratch, scratch[WIDTH * size :], scratch[2 * WIDTH * size :]
    earliest, latest, left_at_row = rest, rest[size:], rest[2 * size :]
    for j in range(size):
        earliest[j], latest[j] = np.inf, -np.inf
    for lane in range(len(columns)):
        first = starts[columns[lane]]
        for j in range(starts[columns[lane] + 1] - first):
            b[j * WIDTH + lane] = value = values[first + j]
            earliest[j], latest[j] = min(earliest[j], value), max(latest[j], value)

    one, move = broadcast(1.0, _TOKEN), broadcast(q, _TOKEN)
    for r in range(len(rows)):
        first = starts[rows[r]]
        m = starts[rows[r] + 1] - first
        low = high = 0
        store(g, 0, broadcast(0.0, _TOKEN))
        for i in range(m):
            time = values[first + i]
            while high < longest and not (earliest[high] - time) * slope > 2:
                store(g, (high + 1) * WIDTH, load(g, high * WIDTH, _TOKEN) + one)
                high += 1
            while low < high and (time - latest[low]) * slope > 2:
                left_at_row[low] = i
                low += 1
            a = broadcast(time, _TOKEN)
            diagonal = load(g, low * WIDTH, _TOKEN)
            left = diagonal + one
            store(g, low * WIDTH, left)
            for at in range(low * WIDTH, high * WIDTH, WIDTH):
                above = load(g, at + WIDTH, _TOKEN)
                moved = fused(move, absolute(a - load(b, at, _TOKEN)), diagonal)
                left = minimum(minimum(above, left) + one, moved)
                store(g, at + WIDTH, left)
                diagonal = above
        for lane in range(min(len(columns), r + lead)):
            n = starts[columns[lane] + 1] - starts[columns[lane]]
            j = min(n, high)
            beyond = m - left_at_row[n] if n < low else n - j
            tile[r, lane] += g[j * WIDTH + lane] + beyond
