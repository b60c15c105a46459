"""Standard normal numbers as a function of a key and a position, computed in vector lanes.

NumPy's generators take several times as long for one number as the neuron takes for one step.
Here a counter is hashed by two keyed rounds of SplitMix64's finaliser (Steele, Lea and Flood,
2014), and the Box–Muller transform turns each two uniform numbers into two normal ones.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from graphs.runtime.jit import kernel
from graphs.runtime.lanes import Lanes, broadcast, store
from numeric.hodgkin_huxley.vectors import filled, log, polynomial, sqrt

_WIDTH = 16
CHUNK = 2 * _WIDTH
"""Numbers are made in runs of this length."""

GOLDEN = 0x9E3779B97F4A7C15
MIXING = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1))
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(11))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(11))


@intrinsic
def _uniforms(typing_context: Any, first_key: Any, second_key: Any, counter: Any) -> Any:
    """Numbers strictly between 0 and 1, for the counters from `counter` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        words = ir.Constant(ir.VectorType(ir.IntType(64), _WIDTH), list(range(_WIDTH)))
        first_lane = ir.Constant(ir.VectorType(ir.IntType(32), _WIDTH), None)

        def spread(word: Any) -> Any:
            vector = builder.insert_element(words, word, ir.IntType(32)(0))
            return builder.shuffle_vector(vector, vector, first_lane)

        z = builder.mul(builder.add(words, spread(arguments[2])), filled(words, GOLDEN))
        for key in arguments[:2]:
            z = builder.add(z, spread(key))
            for shift, factor in MIXING:
                z = builder.xor(z, builder.lshr(z, filled(z, shift)))
                z = builder.mul(z, filled(z, factor))
        fraction = builder.or_(builder.lshr(z, filled(z, 12)), filled(z, 1023 << 52))
        above_one = builder.bitcast(fraction, ir.VectorType(ir.DoubleType(), _WIDTH))
        return builder.fsub(above_one, filled(above_one, 1 - 2**-53))

    return Lanes(_WIDTH)(types.uint64, types.uint64, types.int64), generate


@kernel
def fill_normals(keys: np.ndarray, start: int, count: int, out: np.ndarray) -> None:
    """Row i gets the stream of keys[i] from `start`, a multiple of CHUNK, in whole chunks."""
    for row in range(len(keys)):
        first, second = keys[row, 0], keys[row, 1]
        for at in range(0, count, CHUNK):
            u = _uniforms(first, second, start + at)
            radius = sqrt(broadcast(-2.0, u) * log(u))
            # Half the angle lies within ±π/2, where short series are exact to rounding.
            turn = _uniforms(first, second, start + at + _WIDTH)
            half = (turn - broadcast(0.5, u)) * broadcast(math.pi, u)
            sine, cosine = half * polynomial(half * half, _SINE), polynomial(half * half, _COSINE)
            place = row * out.shape[1] + at
            store(out, place, radius * (cosine - sine) * (cosine + sine))
            store(out, place + _WIDTH, radius * (sine + sine) * cosine)
