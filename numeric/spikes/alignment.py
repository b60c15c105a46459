"""The edit recurrence in plain Python: for alignments, exact input, and very small jobs."""

import math
import numbers
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, combinations, product
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError, TooLargeError
from graphs.runtime.progress import Progress
from numeric.spikes.trains import Train, pack, parameters

MAX_ALIGNMENT_CELLS = 25_000_000


@dataclass(frozen=True)
class Alignment:
    """A cheapest way to turn one train into another. Spikes are counted in order of time.

    Attributes:
        distance: The cost of all the steps.
        moved: Pairs of a spike of the first train and its partner in the second.
        deleted: The spikes of the first train that have no partner.
        inserted: Those of the second.
    """

    distance: float
    moved: list[tuple[int, int]]
    deleted: list[int]
    inserted: list[int]


def optimal_alignment(first: Train, second: Train, q: float) -> Alignment:
    """Which spikes the spike-time distance moves, deletes from `first` and inserts from `second`.

    Args:
        first: One train, in seconds.
        second: The other.
        q: The cost of moving a spike, in 1/s.

    Returns:
        One of the cheapest alignments.

    Raises:
        TooLargeError: If there are over 25 million pairs of spikes.

    Example:
        >>> optimal_alignment([0.25], [0.5, 0.75], q=1)
        Alignment(distance=1.25, moved=[(0, 0)], deleted=[], inserted=[1])
    """
    costs, shape = parameters(q, "q", "1/s")
    if shape:
        raise InputError("an alignment takes one q")
    a, b = (train.tolist() for train in pack([first, second]).split())
    if len(a) * len(b) > MAX_ALIGNMENT_CELLS:
        raise TooLargeError(
            f"aligning {len(a):,} with {len(b):,} spikes takes more than "
            f"{MAX_ALIGNMENT_CELLS:,} cells; align shorter pieces"
        )
    table = [np.array(row, dtype=float) for row in _rows(a, b, float(costs[0]), 1)]
    i, j, moved = len(a), len(b), []
    while i and j:
        if table[i][j] == table[i - 1][j] + 1:
            i -= 1
        elif table[i][j] == table[i][j - 1] + 1:
            j -= 1
        else:
            i, j = i - 1, j - 1
            moved.append((i, j))
    deleted = sorted(set(range(len(a))) - {i for i, _ in moved})
    inserted = sorted(set(range(len(b))) - {j for _, j in moved})
    return Alignment(float(table[-1][-1]), moved[::-1], deleted, inserted)


def is_exact(costs: Sequence[Any], sequences: Sequence[Any]) -> bool:
    """Whether all numbers are integers or fractions, and one at least is a `Fraction`."""
    found = False
    for sequence in chain([[cost for cost in costs if cost != math.inf]], sequences):
        if type(sequence) is np.ndarray and sequence.ndim == 1 and sequence.dtype.kind in "iu":
            continue
        if not isinstance(sequence, list | tuple | np.ndarray) or getattr(sequence, "ndim", 1) != 1:
            return False
        for number in sequence:
            if not isinstance(number, numbers.Rational):
                return False
            found = found or isinstance(number, Fraction)
    return found


def plain_matrices(
    sequences: Sequence[Sequence[Any]],
    split: int | None,
    costs: Sequence[Any],
    progress: Progress | None,
    *,
    exact: bool,
) -> np.ndarray:
    """Edit distances of doubles or, if `exact`, of fractions; laid out as by `tiles.matrices`."""
    count = len(sequences)
    shape = (count, count) if split is None else (split, count - split)
    result = np.full((len(costs), *shape), Fraction(0) if exact else 0.0)
    scale = math.lcm(*{x.denominator for x in chain(*sequences)}) if exact else 1
    if exact:  # whole numbers are many times quicker than fractions
        sequences = [[int(x * scale) for x in sequence] for sequence in sequences]
    for layer, q in enumerate(costs):
        unit = 1
        if exact and q != math.inf:
            q, unit = int(q.numerator), int(q.denominator) * scale
        pairs = combinations(range(count), 2) if split is None else product(*map(range, shape))
        for i, j in pairs:
            total = deque(_rows(sequences[i], sequences[j + (split or 0)], q, unit), 1)[0][-1]
            result[layer, i, j] = Fraction(total, unit) if exact else total
            if split is None:
                result[layer, j, i] = result[layer, i, j]
            if progress:
                progress("distances", (layer + (i + 1) / shape[0]) / len(costs))
    return result


def _rows(a: Sequence[Any], b: Sequence[Any], q: Any, unit: int) -> Iterator[list[Any]]:
    """The rows of the table, where inserting or deleting costs `unit`."""
    row: list[Any] = [j * unit for j in range(len(b) + 1)]
    yield row
    for x in a:
        if q in (0, math.inf):  # 0·∞ is not a number
            moves = [2 * unit if q and x != y else 0 for y in b]
        else:
            moves = [q * abs(x - y) for y in b]
        above, row = row, [row[0] + unit]
        for j, move in enumerate(moves):
            row.append(min(min(above[j + 1], row[j]) + unit, above[j] + move))
        yield row
