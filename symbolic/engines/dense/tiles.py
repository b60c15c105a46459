"""One level of a full array: the leader takes every independent set of its free partners.

Bit i of an index says whether the i-th waiting vertex, counted from the last, is taken. Only
entries that agree outside the partners affect each other. Eight such groups side by side, one in
each lane of a vector, are a *tile*, and its entries that agree on all but the six lowest partners
are a *block*. The lanes are the lowest bits that are no partners, so blocks use whole cache lines.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphs.adjacency import members
from graphs.runtime.jit import inlined
from graphs.runtime.lanes import aligned, broadcast, load, minimum, store, width_token
from graphs.runtime.standalone import standalone

Indices = NDArray[np.int64]

_LANE_BITS, _BLOCK_BITS = 3, 6
LANES = 2**_LANE_BITS
_TOKEN = width_token(LANES)
_BLOCK = LANES * (2**_BLOCK_BITS + 1)  # one vector more, or all blocks would share a cache set


class Tiling(NamedTuple):
    """Where a level's entries lie. In the old array, the offset of a new vertex's bit is absent.

    Attributes:
        tiles: Two rows: what each bit of a tile's number adds to an old index, and to a new one.
        blocks: The same two offsets for each block of a tile; the old one is negative if absent.
        reads: The old offset of each entry of a block, in rising order, and its place in the block.
        writes: The same for the new offsets.
        low_sets: The independent sets among the six lowest partners.
        high_sets: Those among the others, and the low partners that each can be joined by.
    """

    tiles: Indices
    blocks: Indices
    reads: Indices
    writes: Indices
    low_sets: Indices
    high_sets: Indices

    @classmethod
    def of(cls, missing: tuple[int, ...], leader: int, before: int, after: int) -> "Tiling":
        """`before` and `after` are the sets of later vertices that wait, before and after."""

        def offsets(vertices: list[int]) -> Indices:
            old = [
                1 << (before >> v + 1).bit_count() if before >> v & 1 else -(2**56)
                for v in vertices
            ]
            return np.array([old, [1 << (after >> v + 1).bit_count() for v in vertices]], np.int64)

        def sums(vertices: list[int]) -> Indices:
            bits = np.arange(2 ** len(vertices)) >> np.arange(len(vertices))[:, None] & 1
            return offsets(vertices) @ bits

        partners = list(members(after & missing[leader]))[::-1]
        others = list(members(after & ~missing[leader]))[::-1]
        low, high, lanes = partners[:_BLOCK_BITS], partners[_BLOCK_BITS:], others[:_LANE_BITS]
        entries = (sums(low)[:, :, None] + sums(lanes)[:, None]).reshape(2, -1)
        places = np.add.outer(LANES * np.arange(2 ** len(low)), np.arange(2 ** len(lanes))).ravel()
        rising = np.argsort(entries[1])
        (old, new), places = entries[:, rising], places[rising]
        return cls(
            offsets(others[_LANE_BITS:]),
            sums(high),
            np.array([old[old >= 0], places[old >= 0]]),
            np.array([new, places]),
            np.array([chosen for chosen, _ in _independent_sets(missing, low, [])]),
            np.array(_independent_sets(missing, high, low)),
        )

    def scratch(self) -> NDArray[np.float64]:
        """Room for one thread: a tile, and one block more."""
        return aligned((self.blocks.shape[1] + 1) * _BLOCK)


def _independent_sets(
    missing: tuple[int, ...], vertices: list[int], guests: list[int]
) -> list[tuple[int, int]]:
    """Each set, and the guests that can join it, as bits that follow the two lists."""
    found = [(0, 2 ** len(guests) - 1)]
    for index, vertex in enumerate(vertices):
        friends, welcome = (
            sum((missing[vertex] >> other & 1) << place for place, other in enumerate(listed))
            for listed in (vertices, guests)
        )
        found += [(s | 1 << index, room & welcome) for s, room in found if not s & ~friends]
    return found


@inlined
def _gather(free: Any, start: int, reads: Any, scratch: Any, base: int) -> bool:
    """Copy a block, and say whether it holds anything."""
    source, target, filled = free[start:], scratch[base:], False
    for entry in range(reads.shape[1]):
        value = source[np.uint64(reads[0, entry])]
        target[np.uint64(reads[1, entry])] = value
        filled |= value != 0
    return filled


@standalone
def lead_tiles(
    free: Any,
    taken: Any,
    result: Any,
    first: int,
    stop: int,
    scratch: Any,
    tiles: Any,
    blocks: Any,
    reads: Any,
    writes: Any,
    low_sets: Any,
    high_sets: Any,
) -> int:
    """result[S] = taken[S] + Σ free[S − I] over the independent sets I of partners in S.

    An empty array stands for zeros. Returns the largest result, or 2^53 if that is less.
    """
    count = blocks.shape[1]
    filled, sources = np.zeros(count, np.bool_), np.empty((3, len(high_sets)), np.int64)
    total, every = scratch[count * _BLOCK :], writes[1, -1] // LANES
    least = broadcast(0.0, _TOKEN)  # of the results with their signs changed
    for tile in range(first, stop):
        old = new = 0
        for bit in range(tiles.shape[1]):
            old += (tile >> bit & 1) * tiles[0, bit]
            new += (tile >> bit & 1) * tiles[1, bit]
        for block in range(count):
            start = old + blocks[0, block]
            filled[block] = (
                start >= 0
                and len(free) > 0
                and _gather(free, start, reads, scratch, block * _BLOCK)
            )
            for at in range(0, (every + 1) * LANES, LANES):
                store(total, at, broadcast(0.0, _TOKEN))
            if start >= 0 and len(taken):
                _gather(taken, start, reads, total, 0)
            usable = 0
            for index in range(len(high_sets)):
                chosen = high_sets[index, 0]
                sources[0, usable], sources[1, usable] = (
                    (block ^ chosen) * _BLOCK,
                    high_sets[index, 1],
                )
                usable += (chosen & ~block == 0) & filled[block & ~chosen]
            for chosen in low_sets:
                fitting = 0
                for index in range(usable):
                    sources[2, fitting] = sources[0, index]
                    fitting += chosen & ~sources[1, index] == 0
                if fitting:
                    _add(scratch, sources[2], fitting, every & ~chosen, chosen, total)
            target = result[new + blocks[1, block] :]
            for entry in range(writes.shape[1]):
                target[np.uint64(writes[0, entry])] = total[np.uint64(writes[1, entry])]
            for at in range(0, (every + 1) * LANES, LANES):
                least = minimum(least, -load(total, at, _TOKEN))
    store(total, 0, least)
    largest = 0.0
    for lane in range(LANES):
        largest = max(largest, -total[lane])
    return int(min(largest, 2.0**53))


@inlined
def _add(scratch: Any, sources: Any, count: int, others: int, chosen: int, total: Any) -> None:
    """total[S ∪ chosen] += each source block's entry S, for all subsets S of `others`."""
    if others & (others - 1) == 0:
        subset = others
        while True:
            at = (subset | chosen) * LANES
            value = load(total, at, _TOKEN)
            for index in range(count):
                value = value + load(scratch, sources[np.uint64(index)] + subset * LANES, _TOKEN)
            store(total, at, value)
            if not subset:
                return
            subset = 0
    # Four sums at a time, so that an addition need not wait for the one before it.
    p = others & -others
    q = (others ^ p) & -(others ^ p)
    others ^= p | q
    subset, p, q = others, p * LANES, q * LANES
    while True:
        at = (subset | chosen) * LANES
        a, b = load(total, at, _TOKEN), load(total, at + p, _TOKEN)
        c, d = load(total, at + q, _TOKEN), load(total, at + p + q, _TOKEN)
        for index in range(count):
            source = sources[np.uint64(index)] + subset * LANES
            a, b = a + load(scratch, source, _TOKEN), b + load(scratch, source + p, _TOKEN)
            c, d = c + load(scratch, source + q, _TOKEN), d + load(scratch, source + p + q, _TOKEN)
        store(total, at, a)
        store(total, at + p, b)
        store(total, at + q, c)
        store(total, at + p + q, d)
        if not subset:
            return
        subset = (subset - 1) & others
