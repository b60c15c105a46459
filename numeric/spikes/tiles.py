"""Filling matrices of distances tile by tile, on several threads.

A tile is up to `WIDTH` trains of like length, its columns, against a run of rows. Row r needs only
the columns before r + lead, which is how half of a symmetric matrix is left out.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from graphs.runtime.jit import kernel
from graphs.runtime.progress import Progress
from graphs.runtime.threads import in_threads
from numeric.arguments import check_memory
from numeric.spikes.trains import thread_count

WIDTH = 32
_TILE_NANOSECONDS = 2e7
_THREADED_NANOSECONDS = 1e6

Work = Callable[[np.ndarray, np.ndarray, int, np.ndarray], None]
"""Given rows, columns and lead, adds the distances to a tile of zeros."""
Cost = Callable[[np.ndarray, int], np.ndarray]
"""Rough nanoseconds for one pair, from the lengths of the rows and of the longest column."""


class _Tile(NamedTuple):
    rows: np.ndarray
    columns: np.ndarray
    lead: int
    cost: float


def matrices(
    works: Sequence[Work],
    counts: np.ndarray,
    split: int | None,
    cost: Cost,
    workers: int | None,
    progress: Progress | None,
    *,
    whole_rows: bool = False,
) -> np.ndarray:
    """A matrix for each work: of all trains, or of those before `split` against the rest."""
    workers = thread_count(workers)
    shape = (len(counts),) * 2 if split is None else (split, len(counts) - split)
    check_memory(
        8.0 * len(works) * shape[0] * shape[1],
        f"{len(works)} × {shape[0]} × {shape[1]} distances",
        "take fewer parameters at a time, or blocks of rows with others=",
    )
    result = np.zeros((len(works), *shape))
    if not result.size:
        return result
    tiles = list(_tiles(counts, split, cost, np.inf if whole_rows else _TILE_NANOSECONDS))
    total = len(works) * sum(tile.cost for tile in tiles)

    def fill(task: tuple[int, _Tile]) -> float:
        layer, (rows, columns, lead, spent) = task
        tile = np.zeros((len(rows), WIDTH))
        works[layer](rows, columns, lead, tile)
        _scatter(tile, rows, columns, lead, split or 0, result[layer])
        return spent

    tasks = ((layer, tile) for layer in range(len(works)) for tile in tiles)
    done = 0.0
    for spent in in_threads(fill, tasks, workers if total > _THREADED_NANOSECONDS else 1):
        done += spent
        if progress:
            progress("distances", min(done / total, 1.0))
    return result


def count_differences(counts: np.ndarray) -> Work:
    """|m − n|, to which several distances tend at their coarse end."""

    def work(rows: np.ndarray, columns: np.ndarray, lead: int, tile: np.ndarray) -> None:
        tile[:, : len(columns)] += np.abs(counts[rows, None] - counts[columns])

    return work


def _tiles(counts: np.ndarray, split: int | None, cost: Cost, most: float) -> Iterator[_Tile]:
    order = np.argsort(counts, kind="stable")
    down, across = order, order[:-1]
    if split is not None:  # the larger side goes across, where it fills the lanes
        down, across = sorted((order[order < split], order[order >= split]), key=len)
    for first in range(0, len(across), WIDTH):
        columns = across[first : first + WIDTH]
        rows, lead = (down[first + 1 :], 1) if split is None else (down, WIDTH)
        spent = np.cumsum(WIDTH * (5.0 + cost(counts[rows], int(counts[columns[-1]]))))
        cuts = np.flatnonzero(np.diff(spent // most)) + 1
        for start, stop in pairwise([0, *cuts.tolist(), len(rows)]):
            share = spent[stop - 1] - (spent[start - 1] if start else 0)
            yield _Tile(rows[start:stop], columns, lead + start, float(share))


@kernel
def _scatter(
    tile: np.ndarray, rows: np.ndarray, columns: np.ndarray, lead: int, split: int, out: np.ndarray
) -> None:
    for r in range(len(rows)):
        for c in range(min(len(columns), r + lead)):
            i, j = min(rows[r], columns[c]), max(rows[r], columns[c])
            out[i, j - split] = tile[r, c]
            if split == 0:
                out[j, i] = tile[r, c]
