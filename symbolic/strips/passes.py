"""Summing out one layer with the compiled frontier engine: where every term goes, step by step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.errors import TooLargeError
from graphs.runtime.lanes import width_token
from symbolic.frontier.kernels import move_residues
from symbolic.frontier.keys import Keys, expand
from symbolic.frontier.moves import tabulate
from symbolic.frontier.numbering import Numbering
from symbolic.frontier.residues import Doubles, Residues
from symbolic.frontier.steps import SLOTS, Step
from symbolic.frontier.weights import weight_table
from symbolic.strips.rewriting import RULES

Labels = NDArray[np.uint8]
"""States in rows: for each vertex at which links arrive, the first such vertex of its block."""

LANES = 8
MAX_MOVES = 2**27
_LABEL_BITS = 5


@dataclass(frozen=True, eq=False)
class Pass:
    """A matrix as a product of sparse steps, in the form that `symbolic.frontier.kernels` take.

    Row k of `weights` holds a and b of a weight a + b·q. `sizes[i]` counts the terms before step i.
    """

    parts: NDArray[np.int64]
    targets: NDArray[np.uint32]
    kinds: NDArray[np.uint8]
    starts: NDArray[np.int64]
    weights: Doubles
    sizes: tuple[int, ...]

    def times(self, vector: Doubles, q: Residues) -> Doubles:
        """The matrix times a vector of residues, with a column for each lane of q < 2^45."""
        weights = self.weights[:, :1] + self.weights[:, 1:] * q.values
        rows = np.empty((2, max(*self.sizes, len(vector)) * LANES))
        rows[len(self.parts) % 2, : vector.size] = vector.ravel()
        moves = self.parts, self.targets, self.kinds, self.starts
        move_residues(*moves, weights, rows, q.moduli, width_token(LANES))
        result = rows[0, : self.sizes[0] * LANES].reshape(-1, LANES)
        return result + q.moduli * (result < 0)  # so that equal residues are equal numbers


def find_pass(
    steps: Sequence[Step], keys: Keys, number: Callable[[Keys], NDArray[np.uint32]]
) -> Pass:
    """Take these terms through the steps. `number` gives a column to each term that comes out."""
    signatures = {
        signature: (index, tabulate(len(signature.factors), signature.sums_out, True, False))
        for index, signature in enumerate(dict.fromkeys(step.signature for step in steps))
    }
    parts, targets, kinds, sizes = [], [], [], []
    total = 0
    for position, step in enumerate(steps):
        index, moves = signatures[step.signature]
        most = len(keys) << len(step.neighbours)
        # The tables of one layer are of much the same size, so a hopeless pass shows early.
        if total + most // 4 * (len(steps) - position) > MAX_MOVES:
            raise TooLargeError(
                f"one layer takes over {MAX_MOVES:,} moves between terms; try a narrower strip"
            )
        found, kind = np.empty((most, 2), np.int64), np.empty(most, np.uint8)
        neighbours = (*step.neighbours, -1, -1, -1)[:3]
        packed = np.array((step.slot, step.signature.sums_out, 0, *neighbours, *step.pending))
        count = expand(keys, packed, moves.table, found, kind)
        numbering = Numbering(len(keys))
        targets.append(numbering.number(found[:count]))
        kinds.append(kind[:count])
        parts.append((position, index, 0, total, total + count))
        sizes.append(len(keys))
        keys, total = numbering.keys(), total + count
    targets[-1] = number(keys)[targets[-1]]
    starts = np.cumsum([0, *(len(moves.incidence) for _, moves in signatures.values())])
    weights = weight_table(signatures, RULES, _linear)
    moved = np.concatenate(targets), np.concatenate(kinds)
    return Pass(np.array(parts), *moved, starts, weights, tuple(sizes))


def _linear(weight: int) -> Doubles:
    polynomial = weight * RULES.alone**0
    return np.array([int(polynomial[0]), int(polynomial[1])], float)


def keys_of(labels: Labels, slots: Sequence[int]) -> Keys:
    """States as the engine's keys, with vertex i in `slots[i]`; see `symbolic.frontier.keys`."""
    states = np.arange(len(labels))
    lowest = np.empty(labels.shape, np.uint8)
    for vertex in np.argsort(slots)[::-1]:
        lowest[states, labels[:, vertex]] = slots[vertex]
    keys = np.zeros((2, len(labels)), np.int64)
    for slot in range(SLOTS):
        label = lowest[states, labels[:, slots.index(slot)]] if slot in slots else np.uint8(slot)
        for bit in range(_LABEL_BITS):
            keys[bit // 3] |= (label >> bit & 1).astype(np.int64) << bit % 3 * SLOTS + slot
    return np.ascontiguousarray(keys.T)


def labels_of(keys: Keys, slots: Sequence[int]) -> Labels:
    """The inverse of `keys_of`."""
    states, words = np.arange(len(keys)), np.ascontiguousarray(keys.T)
    blocks = [
        sum((words[bit // 3] >> bit % 3 * SLOTS + slot & 1) << bit for bit in range(_LABEL_BITS))
        for slot in slots
    ]
    first = np.empty((len(keys), SLOTS), np.uint8)
    for vertex in reversed(range(len(slots))):
        first[states, blocks[vertex]] = vertex
    labels = np.empty((len(keys), len(slots)), np.uint8)
    for vertex, block in enumerate(blocks):
        labels[:, vertex] = first[states, block]
    return labels
