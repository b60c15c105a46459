"""Exhaustive search for a numbering of a given width, on up to 63 vertices.

Positions are filled from the left, or from both ends in turn. What is placed forces each other
vertex to lie near enough to either end. A branch ends when those forced do not fit, or when the
same demands have failed before.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from graphs.runtime.jit import bit_count, kernel, lowest_bit

MAX_VERTICES = 63

FOUND, IMPOSSIBLE, UNFINISHED = 1, 0, -1
_SLICE = 200_000  # nodes between two returns to Python
_KEY_WORDS = 13  # the placed vertices, and six bits of each vertex's deadline from either end
_MIXER = 0x5851F42D4C957F2D


@kernel
def _fits(
    masks: np.ndarray,
    placed: np.ndarray,
    counts: tuple,
    width: int,
    due: np.ndarray,
    key: np.ndarray,
) -> bool:
    """Set due[side, t] to the vertices that must be within t of that end, and see if they fit."""
    size = len(masks)
    for side in range(2):
        forced, room = 0, size - counts[1 - side]
        for t in range(room):
            fresh = 1 << placed[side, t] if t < counts[side] else 0
            if t >= width:
                wave = due[side, t - width] & ~(due[side, t - width - 1] if t > width else 0)
                while wave:
                    fresh |= masks[lowest_bit(wave)]
                    wave &= wave - 1
            fresh &= ~forced
            forced |= fresh
            due[side, t] = forced
            if bit_count(forced) > t + 1:
                return False
            if fresh and counts[side] <= t < room - 1:
                for bit in range(6):
                    key[1 + 6 * side + bit] |= fresh * ((t + 1) >> bit & 1)
    # No vertex can be on both sides of a gap.
    for t in range(max(counts[0] - 1, 0), min(size - counts[1], size - 1)):
        if due[0, t] & due[1, size - 2 - t]:
            return False
    return True


@kernel
def _descend(
    masks: np.ndarray,
    twins: np.ndarray,
    width: int,
    both_ends: int,
    placed: np.ndarray,
    stack: np.ndarray,
    seen: np.ndarray,
    nodes: int,
) -> int:
    """Go on for so many nodes. Row d of `stack` holds the used vertices and the choices left."""
    size, depth = len(masks), stack[-1, 0]
    due, key = np.zeros((2, size), np.int64), np.zeros(_KEY_WORDS, np.int64)
    while nodes > 0:
        used, choices = stack[depth, 0], stack[depth, 1]
        if not choices:
            depth -= 1
            if depth < 0:
                return IMPOSSIBLE
            continue
        vertex = lowest_bit(choices)
        stack[depth, 1] = choices & ~twins[vertex]
        placed[depth & both_ends, depth >> both_ends] = vertex
        right = (depth + 1) // 2 * both_ends
        counts = (depth + 1 - right, right)
        for word in range(_KEY_WORDS):
            key[word] = 0
        key[0] = used | 1 << vertex
        nodes -= 1
        if not _fits(masks, placed, counts, width, due, key):
            continue
        if depth + 1 == size:
            return FOUND
        mixed, known = 0, True
        for word in range(_KEY_WORDS):
            mixed = (mixed ^ key[word] ^ mixed >> 29) * _MIXER
        slot = (mixed >> 32) & (len(seen) - 1)
        for word in range(_KEY_WORDS):
            known &= seen[slot, word] == key[word]
            seen[slot, word] = key[word]
        if known:
            continue
        depth += 1
        side, choices = depth & both_ends, ((1 << size) - 1) & ~key[0]
        for t in range(counts[side], size - counts[1 - side]):
            if bit_count(due[side, t]) == t + 1:  # these need every position up to t
                choices &= due[side, t]
                break
        stack[depth, 0], stack[depth, 1] = key[0], choices
    stack[-1, 0] = depth
    return UNFINISHED


class _Search:
    """One way of filling the positions, which can be resumed."""

    def __init__(self, masks: list[int], width: int, both_ends: int) -> None:
        size = len(masks)
        twins = [
            sum(1 << v for v in range(size) if not (masks[u] ^ masks[v]) & ~(1 << u | 1 << v))
            for u in range(size)
        ]
        self.problem = (np.array(masks, np.int64), np.array(twins, np.int64), width, both_ends)
        self.placed = np.zeros((2, size), np.int64)
        self.stack = np.zeros((size + 1, 2), np.int64)  # the last row keeps the depth
        self.stack[0, 1] = (1 << size) - 1
        self.seen = np.zeros((1 << min(size, 19), _KEY_WORDS), np.int64)

    def resume(self, nodes: int) -> int:
        return _descend(*self.problem, self.placed, self.stack, self.seen, nodes)

    def order(self) -> np.ndarray:
        size = self.placed.shape[1]
        right = size // 2 * self.problem[3]
        return np.r_[self.placed[0, : size - right], self.placed[1, :right][::-1]]


def search_width(
    pattern: sparse.csr_array, width: int, nodes: float, report: Callable[[float], None]
) -> tuple[int, np.ndarray | None]:
    """FOUND with an order of at most this width, IMPOSSIBLE, or UNFINISHED after so many nodes."""
    # Vertices of low degree are tried first, since they belong at the ends.
    by_degree = np.argsort(np.diff(pattern.indptr), kind="stable")
    rows = pattern.toarray()[np.ix_(by_degree, by_degree)]
    masks = [sum(1 << int(v) for v in np.flatnonzero(row)) for row in rows]
    searches = [_Search(masks, width, both_ends) for both_ends in (0, 1)]
    spent = 0
    while spent < nodes:
        report(spent / nodes)
        share = min(spent + 1000, _SLICE)
        for search in searches:
            if (outcome := search.resume(share)) != UNFINISHED:
                return outcome, by_degree[search.order()] if outcome == FOUND else None
            spent += share
    return UNFINISHED, None
