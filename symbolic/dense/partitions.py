"""Counting the partitions of a graph into k independent sets, for every k.

Each vertex in turn, unless it is already taken, leads a class: it takes any independent set of
its later non-neighbours. All that the future depends on is which later vertices are taken.
"""

import time
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from graphs.adjacency import Adjacency, renumbered
from graphs.errors import TooLargeError
from graphs.machine import format_bytes
from symbolic.dense.kernels import VECTOR, Records, deal, lead_classes
from symbolic.dense.levels import Level, levels_of
from symbolic.dense.snapshot import load_table, save_table
from symbolic.dense.table import Table
from symbolic.resources import Resources
from symbolic.shelf import Shelved
from symbolic.threads import in_threads

_BUCKET_RECORDS = 2**14
_MOST_BUCKETS = 192  # unless memory asks for more: the pieces grow as the square
_SNAPSHOT_SECONDS = 1.0
_WRITING_SHARE = 0.2  # of the time, at most
_GROWTH = 4  # room for this many new states for each old one

Dealt = tuple[list[Records], NDArray[np.float64]]
"""New records for each bucket, and the largest count in each column."""


def count_partitions(missing: Adjacency, order: Sequence[int], resources: Resources) -> list[int]:
    """The counts by k, for the graph whose complement is `missing`."""
    checkpoint = resources.checkpoint
    resumed = checkpoint and load_table(checkpoint, _table_bytes(resources))
    order, first, table = resumed or (order, 0, Table.initial())
    levels = levels_of(renumbered(missing, order))
    due = time.monotonic() + _SNAPSHOT_SECONDS
    for number, level in enumerate(levels[first:], first):
        last = number + 1 == len(levels)
        shared = 0 if last else levels[number + 1].shared
        table = _advance(table, level, shared, resources, number / len(levels), 1 / len(levels))
        if checkpoint and ((started := time.monotonic()) >= due or last):
            save_table(checkpoint, order, number + 1, table)
            due = started + max(_SNAPSHOT_SECONDS, (time.monotonic() - started) / _WRITING_SHARE)
    return table.totals()


def _working_bytes(resources: Resources) -> int:
    """The memory for the buckets being worked on."""
    return min(resources.memory // 2, 2**29 * resources.workers)


def _table_bytes(resources: Resources) -> int:
    return resources.memory - _working_bytes(resources)


def _advance(
    table: Table, level: Level, shared: int, resources: Resources, done: float, share: float
) -> Table:
    size = len(table)
    carry = table.largest.max() * min(size, 2 ** (len(level.partners) + 1)) >= 2**53
    limbs = table.carried_limbs() if carry else table.limbs
    first, last = table.window()
    width = (last - first + 1) * limbs
    workers = resources.workers if size > _BUCKET_RECORDS else 1

    working = 8 * (width + VECTOR) * _GROWTH * (3 * resources.workers + 1)
    fitting = max(_working_bytes(resources) // working, 1)
    count = max(min(size // _BUCKET_RECORDS, _MOST_BUCKETS), _GROWTH * size // fitting) + 1
    if count > 2**12:
        raise TooLargeError(
            f"a table of {size:,} states cannot be worked on in {format_bytes(resources.memory)}; "
            "allow more memory, or try a smaller graph"
        )
    result = Table([[] for _ in range(count)], table.fewest + first, limbs, np.zeros(width))
    work = partial(_lead, table, level, carry, limbs, shared, count)
    buckets = [bucket for bucket in table.buckets if bucket]
    for index, outputs in enumerate(in_threads(lambda b: list(work(b)), buckets, workers)):
        for pieces, largest in outputs:
            np.maximum(result.largest, largest, out=result.largest)
            for bucket, piece in zip(result.buckets, pieces, strict=True):
                if len(piece):
                    bucket.append(result.shelf.put(piece))
        result.shelf.shrink_to(_table_bytes(resources) - table.shelf.bytes_held)
        resources.progress("counting partitions", done + share * (index + 1) / len(buckets))
    return result


def _lead(
    table: Table,
    level: Level,
    carry: bool,
    limbs: int,
    shared: int,
    count: int,
    bucket: list[Shelved],
) -> Iterator[Dealt]:
    records = table.take(bucket, carry)
    order = np.argsort(records[:, 0] & level.shared)
    width = records.shape[1] - 1 + limbs
    room = 2 ** len(level.partners) + 2 * min(len(records), _BUCKET_RECORDS) + len(records)
    states, counts = np.empty(room, np.int64), np.empty((room, -(-width // VECTOR) * VECTOR))
    partners, compatible = np.array(level.partners, np.int64), np.array(level.compatible, np.int64)
    start = 0
    while start < len(records):
        start, made = lead_classes(
            records, order, start, level.bit, partners, compatible, limbs, states, counts
        )
        dealt, ends = np.empty((made, 1 + width), np.int64), np.zeros(count, np.int64)
        largest = deal(states[:made], counts, shared, dealt, ends)
        # Copies, so that each bucket's memory is freed as soon as it has been used.
        yield [dealt[a:b].copy() for a, b in zip((0, *ends), ends, strict=False)], largest
