"""The moves of one join: every pattern of the spins it touches, as rows of its two tables.

A table lists its patterns in dictionary order. So a pattern's row is a sum over its spins, of the
colour times the number of completions, and no hashing is needed.
"""

import itertools
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.jit import inlined
from graphs.runtime.standalone import standalone
from graphs.runtime.threads import in_threads
from symbolic.engines.circuits.circuit import LAST, Chunk
from symbolic.engines.patterns import completions

Numbers = NDArray[np.int64]
Rows = NDArray[np.uint32]

MOST_COLOURS = 36
_CHUNKS_IN_A_SPAN = 4  # which one thread lists


class Overlap(NamedTuple):
    """Of the spins that a join touches, the first `kept` stay and the others are summed out.

    `sides[i]` is 1 if spin i is in the left table, 2 if in the right one, and 3 if in both.
    Patterns have `named` colours, and `most` in all.
    """

    sides: tuple[int, ...]
    kept: int
    named: int
    most: int

    @property
    def summed(self) -> int:
        return len(self.sides) - self.kept

    def rows(self, spins: int) -> int:
        return completions(spins, self.named, self.most)


def products(overlap: Overlap, size: int, workers: int = 1) -> Iterator[tuple[Chunk, Chunk]]:
    """The two operations of a join, about `size` moves at a time.

    The first multiplies the tables, and adds up the patterns that agree on the kept spins and on
    how many colours are new among the others. The second weighs these sums: for k colours and j
    new ones, by row k·(summed + 1) + j of its right table.
    """
    named, most, summed = overlap.named, overlap.most, overlap.summed
    counts, starts = _completions(most), _starts(summed, most)
    fullest = completions(summed, min(named + overlap.kept, most), most)
    room = min(max(size, fullest), overlap.rows(len(overlap.sides)))
    shape, rows = np.array([overlap.kept, named, most, *overlap.sides]), overlap.rows(overlap.kept)
    span = -(-rows * room * _CHUNKS_IN_A_SPAN // overlap.rows(len(overlap.sides)))

    def listed(first: int) -> list[tuple[int, Rows, Rows, Rows]]:
        done, found = np.array([first, 0, 0, min(first + span, rows)]), []
        while (row := int(done[0])) < done[3]:
            sources, codes, weights = (np.empty(room, np.uint32) for _ in range(3))
            _list_moves(shape, counts, starts, done, sources, codes, weights)
            found.append((row, sources[: done[2]], codes[: done[2]], weights[: done[1]].copy()))
        return found

    first_sum, spans = 0, in_threads(listed, range(0, rows, span), workers if span < rows else 1)
    for first_row, sources, codes, weights in itertools.chain.from_iterable(spans):
        sums = np.arange(first_sum, first_sum + len(weights), dtype=np.uint32)
        yield Chunk(first_sum, sources, codes), Chunk(first_row, sums, weights)
        first_sum += len(weights)


@cache
def _completions(most: int) -> Numbers:
    table = [[completions(n, k, most) for k in range(most + 1)] for n in range(MOST_COLOURS)]
    return np.minimum(np.array(table, float), 2**40).astype(np.int64)


@cache
def _starts(summed: int, most: int) -> Numbers:
    """[k, j]: the completions of a pattern with k colours that have fewer than j new ones."""
    ways = np.zeros((most + 1, summed + 2))
    ways[:, 1] = 1
    seen = np.arange(most + 1)[:, None] + np.arange(-1, summed + 1)
    for _ in range(summed):
        ways = (ways * seen + np.roll(ways, 1, axis=1)) * (seen <= most)
    return np.minimum(ways.cumsum(axis=1), 2**40).astype(np.int64)


@inlined
def _number_of(
    c: int,
    i: int,
    side: int,
    named: int,
    colour: Numbers,
    number: Numbers,
    since: Numbers,
    met: Numbers,
) -> int:
    """What a side would call the colour c at spin i."""
    known = (since[side, c] < i) & (colour[since[side, c]] == c)
    return c if c < named else number[side, c] if known else met[side, i]


@standalone
def _list_moves(
    shape: Numbers,
    counts: Numbers,
    starts: Numbers,
    done: Numbers,
    sources: Rows,
    codes: Rows,
    weights: Rows,
) -> None:
    """Go on through the patterns, like an odometer, for as long as whole rows fit.

    `shape` is (kept, named, most, *sides). `done` holds the next row, receives the numbers of sums
    and of moves, and ends with the row to stop at.

    Before spin i there are `seen[i]` colours; a side has met `met[side, i]` of them, and its row so
    far is `row[side, i]`. A side numbers the colours in its own way: `number[side, c]`, which holds
    if spin `since[side, c]` is earlier and has colour c.
    """
    kept, named, most, spins = shape[0], shape[1], shape[2], len(shape) - 3
    colour, seen = np.zeros(spins + 1, np.int64), np.full(spins + 1, named)
    met, row = np.full((2, spins + 1), named), np.zeros((2, spins + 1), np.int64)
    number, since = np.zeros((2, most + 1), np.int64), np.full((2, most + 1), spins)
    later, places = np.zeros((2, spins + 1), np.int64), np.zeros(spins + 1, np.int64)
    for i in range(spins - 1, -1, -1):
        later[0, i], later[1, i] = later[0, i + 1] + shape[3 + i] % 2, later[1, i + 1]
        later[1, i] += shape[3 + i] // 2
    rank, colours = done[0], named
    for i in range(kept):
        colour[i] = min(rank // counts[kept - 1 - i, colours], colours)
        rank -= colour[i] * counts[kept - 1 - i, colours]
        colours += colour[i] == colours

    last, changed, moves, sums, new_row = spins - 1, 0, 0, 0, True
    while done[0] < done[3]:
        for i in range(changed, spins):
            if i == last >= kept:  # its other colours are listed below, in a quicker loop
                colour[i] = min(seen[i], most - 1)
            c = colour[i]
            seen[i + 1] = seen[i] + (c == seen[i])
            for side in range(2):
                count, sum_so_far = met[side, i], row[side, i]
                if shape[3 + i] >> side & 1:
                    own = _number_of(c, i, side, named, colour, number, since, met)
                    if own == count:
                        number[side, c], since[side, c] = count, i
                    sum_so_far += own * counts[later[side, i + 1], count]
                    count += own == count
                met[side, i + 1], row[side, i + 1] = count, sum_so_far
        k = seen[kept]
        if new_row:
            if moves + starts[k, -1] > len(sources):
                break
            for j in range(spins - kept + 1):
                places[j] = moves + starts[k, j]
        if last >= kept:
            place = places[seen[last] - k]
            for c in range(colour[last]):
                left = _number_of(c, last, 0, named, colour, number, since, met)
                right = _number_of(c, last, 1, named, colour, number, since, met)
                sources[place + c] = row[0, last] + left * (shape[-1] & 1)
                codes[place + c] = 2 * (row[1, last] + right * (shape[-1] >> 1))
            places[seen[last] - k] += colour[last]
        place = places[seen[spins] - k]
        sources[place], codes[place] = row[0, spins], 2 * row[1, spins]
        places[seen[spins] - k] = place + 1

        changed = last
        while changed >= 0 and colour[changed] == min(seen[changed], most - 1):
            colour[changed] = 0
            changed -= 1
        colour[changed] += 1
        new_row = changed < kept
        if new_row:
            for j in range(spins - kept + 1):
                if starts[k, j + 1] > starts[k, j]:
                    codes[places[j] - 1] |= LAST
                    weights[sums] = 2 * (k * (spins - kept + 1) + j)
                    sums += 1
            weights[sums - 1] |= LAST
            moves += starts[k, -1]
            done[0] += 1
    done[1], done[2] = sums, moves
