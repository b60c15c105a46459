"""A large transfer matrix at complex q: rows of lanes moved through the steps of one layer."""

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.jit import kernel, prefetch
from graphs.runtime.lanes import broadcast, fused, load, store, width_token
from numeric.strips.operators import Product
from numeric.zeros.secular import Complexes
from symbolic.frontier.moves import LAST
from symbolic.frontier.residues import Doubles
from symbolic.strips.circuit import LayerCircuit
from symbolic.strips.modular import aligned
from symbolic.strips.passes import LANES, Pass

_ROW = 2 * LANES  # real parts, then imaginary parts
_LOOK_AHEAD, _CACHED_DOUBLES = 24, 2**16
_CARRY = np.array([1.0, 0.0])


class SparseOperator:
    """The `Operator` of a circuit."""

    def __init__(self, circuit: LayerCircuit) -> None:
        self.states, self.cost, self._circuit = len(circuit), len(circuit.step.kinds), circuit
        self.batch = LANES * int(np.clip(1024 // len(circuit), 1, 8))

    def closing(self, q: Complexes) -> Complexes:
        return _product(self._circuit.closing, q, 1)(np.ones((len(q), 1), complex))

    def at(self, q: Complexes) -> Product:
        return _product(self._circuit.step, q, self.states)


def _product(matrix: Pass, q: Complexes, columns: int) -> Product:
    groups = np.resize(q, (-(-len(q) // LANES), 1, LANES))
    values = matrix.weights[:, :1] + matrix.weights[:, 1:] * groups
    weights = aligned(*values.shape[:2], _ROW)
    weights[:, :, :LANES], weights[:, :, LANES:] = values.real, values.imag
    rows = aligned(2, max(*matrix.sizes, columns) * _ROW)
    moves = matrix.parts, matrix.targets, matrix.kinds, matrix.starts

    def times(vectors: Complexes) -> Complexes:
        result = np.empty((len(vectors), matrix.sizes[0]), complex)
        _move(*moves, weights, rows, np.ascontiguousarray(vectors), result, width_token(LANES))
        return result

    return times


@kernel
def _move(
    parts: NDArray[np.int64],
    targets: NDArray[np.uint32],
    kinds: NDArray[np.uint8],
    starts: NDArray[np.int64],
    weights: Doubles,
    rows: Doubles,
    vectors: Complexes,
    result: Complexes,
    token: tuple[int, ...],
) -> None:
    """As `symbolic.frontier.kernels.move_residues`, for each group of lanes in turn."""
    for group in range(len(weights)):
        first, last = group * LANES, rows[len(parts) & 1]
        lanes = min(LANES, len(vectors) - first)
        for term in range(vectors.shape[1]):
            for lane in range(LANES):
                value = vectors[first + lane, term] if lane < lanes else 0j
                last[term * _ROW + lane], last[term * _ROW + LANES + lane] = value.real, value.imag
        for step in range(len(parts) - 1, -1, -1):
            before, after = rows[step & 1], rows[~step & 1]
            table = weights[group, starts[parts[step, 1]] :]
            re = im = carry = broadcast(0.0, token)
            place, ahead = 0, parts[step, 4] - _LOOK_AHEAD if after.size > _CACHED_DOUBLES else 0
            for move in range(parts[step, 3], parts[step, 4]):
                if move < ahead:
                    coming = targets[np.uint64(move + _LOOK_AHEAD)] * _ROW
                    prefetch(after, coming)
                    prefetch(after, coming + LANES)
                kind = np.int64(kinds[np.uint64(move)])
                weight, target = (kind & LAST - 1) * _ROW, targets[np.uint64(move)] * _ROW
                a, b = load(table, weight, token), load(table, weight + LANES, token)
                c, d = load(after, target, token), load(after, target + LANES, token)
                re = fused(re, carry, fused(a, c, -(b * d)))
                im = fused(im, carry, fused(a, d, b * c))
                # Storing every time costs less than guessing wrongly where a term ends.
                store(before, place, re)
                store(before, place + LANES, im)
                place += int(kind // LAST * _ROW)
                carry = broadcast(_CARRY[kind // LAST], token)
        for term in range(result.shape[1]):
            for lane in range(lanes):
                place = term * _ROW + lane
                result[first + lane, term] = complex(rows[0, place], rows[0, place + LANES])
