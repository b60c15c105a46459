"""The coefficient kernels: rows of lanes moved through a segment of the circuit.

They run backwards. A term's row is the value of everything still to be summed, so it is a weighted
sum of its targets' rows: each row is written once, and threads never write to the same one.
`rows[step % 2]` belongs to the terms before that step.
"""

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.jit import inlined, kernel, prefetch
from graphs.runtime.lanes import broadcast, fused, load, store
from symbolic.frontier.moves import LAST
from symbolic.frontier.residues import ROUNDER, Doubles, product, reduced

_LOOK_AHEAD = 24
_CACHED_DOUBLES = 2**17
_FLOOR = 2.0**-800


@inlined
def _fetch_row(rows: Doubles, term: int, width: int) -> None:
    for line in range(0, width, 8):
        prefetch(rows, term * width + line)


@kernel
def move_residues(
    parts: NDArray[np.int64],
    targets: NDArray[np.uint32],
    kinds: NDArray[np.uint8],
    starts: NDArray[np.int64],
    weights: Doubles,
    rows: Doubles,
    moduli: Doubles,
    token: tuple[int, ...],
) -> None:
    """Exact values, each lane modulo its prime. A signature's weights begin at `starts`."""
    width = len(token)
    zero, rounder = broadcast(0.0, token), broadcast(ROUNDER, token)
    prime = load(moduli, 0, token)
    inverse = broadcast(1.0, token) / prime
    for part in range(len(parts) - 1, -1, -1):
        step, signature, term = parts[part, 0], parts[part, 1], parts[part, 2]
        before, after, table = rows[step & 1], rows[~step & 1], weights[starts[signature] :]
        fetch_until = parts[part, 4] - _LOOK_AHEAD if after.size > _CACHED_DOUBLES else 0
        total = zero
        for move in range(parts[part, 3], parts[part, 4]):
            if move < fetch_until:
                _fetch_row(after, targets[np.uint64(move + _LOOK_AHEAD)], width)
            kind = kinds[np.uint64(move)]
            weight = load(table, (kind & LAST - 1) * width, token)
            value = load(after, targets[np.uint64(move)] * width, token)
            total = total + product(weight, value, prime, inverse, rounder)
            if kind & LAST:
                store(before, term * width, reduced(total, prime, inverse, rounder))
                term, total = term + 1, zero


@kernel
def move_magnitudes(
    parts: NDArray[np.int64],
    targets: NDArray[np.uint32],
    kinds: NDArray[np.uint8],
    starts: NDArray[np.int64],
    weights: Doubles,
    rows: Doubles,
    scales: Doubles,
    token: tuple[int, ...],
) -> None:
    """Upper bounds in floating point, for weights that are not negative.

    Each step is divided by its first target's row, which goes to `scales`. A tiny floor makes up
    for underflow, and overflow gives no number at all, so a finite bound is always a true one.
    """
    width = len(token)
    zero, floor = broadcast(0.0, token), broadcast(_FLOOR, token)
    for part in range(len(parts) - 1, -1, -1):
        step, signature, term = parts[part, 0], parts[part, 1], parts[part, 2]
        before, after, table = rows[step & 1], rows[~step & 1], weights[starts[signature] :]
        fetch_until = parts[part, 4] - _LOOK_AHEAD if after.size > _CACHED_DOUBLES else 0
        store(scales, step * width, load(after, 0, token))
        shrink = broadcast(1.0, token) / load(after, 0, token)
        total = zero
        for move in range(parts[part, 3], parts[part, 4]):
            if move < fetch_until:
                _fetch_row(after, targets[np.uint64(move + _LOOK_AHEAD)], width)
            kind = kinds[np.uint64(move)]
            value = load(after, targets[np.uint64(move)] * width, token)
            total = fused(load(table, (kind & LAST - 1) * width, token), value, total)
            if kind & LAST:
                store(before, term * width, fused(total + floor, shrink, floor))
                term, total = term + 1, zero
