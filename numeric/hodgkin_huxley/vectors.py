"""Elementary functions and comparisons of `graphs.runtime.lanes` vectors.

They use correctly rounded operations only, so a lane's result is the same at every width and on
every processor.
"""

import math
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from graphs.runtime.jit import element_pointer
from graphs.runtime.lanes import Lanes

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_ROUNDER = 1.5 * 2**52  # adding it leaves the nearest integer in the low bits
_EXP_TERMS = [1 / math.factorial(k) for k in range(14)]
_ATANH_TERMS = [2 / (2 * k + 1) for k in range(11)]


def filled(like: Any, value: float) -> Any:
    """An LLVM constant of the type of the vector `like`."""
    return ir.Constant(like.type, [value] * like.type.count)


def as_words(builder: Any, vector: Any) -> Any:
    """The bits of doubles."""
    return builder.bitcast(vector, ir.VectorType(ir.IntType(64), vector.type.count))


def _call(builder: Any, name: str, *arguments: Any) -> Any:
    kind = arguments[0].type
    shape = ir.FunctionType(kind, [kind] * len(arguments))
    function = cgutils.get_or_insert_function(
        builder.module, shape, f"llvm.{name}.v{kind.count}f64"
    )
    return builder.call(function, arguments)


def _spread(builder: Any, value: Any, like: Any) -> Any:
    empty = ir.Constant(like.type, ir.Undefined)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    zeros = ir.Constant(ir.VectorType(ir.IntType(32), like.type.count), None)
    return builder.shuffle_vector(first, empty, zeros)


def _estrin(builder: Any, x: Any, terms: Sequence[Any]) -> Any:
    """Σ terms[k]·x^k, by pairs, which has a shorter chain of dependence than Horner's rule."""
    while len(terms) > 1:
        pairs = zip(terms[0::2], terms[1::2], strict=False)
        left_over = terms[-1:] if len(terms) % 2 else []
        terms = [*(_call(builder, "fma", high, x, low) for low, high in pairs), *left_over]
        x = builder.fmul(x, x)
    return terms[0]


@intrinsic
def polynomial(typing_context: Any, x: Any, coefficients: Any) -> Any:
    """The polynomial with a tuple of doubles as its coefficients, lowest degree first."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = cgutils.unpack_tuple(builder, arguments[1])
        return _estrin(builder, arguments[0], [_spread(builder, c, arguments[0]) for c in values])

    return x(x, coefficients), generate


@intrinsic
def exp(typing_context: Any, x: Any) -> Any:
    """eˣ for x ≤ 709; below −700 it is e^−700."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        x, floor = arguments[0], filled(arguments[0], -700.0)
        x = builder.select(builder.fcmp_ordered("<", x, floor), floor, x)
        rounded = _call(builder, "fma", x, filled(x, 1 / math.log(2)), filled(x, _ROUNDER))
        twos = builder.fsub(rounded, filled(x, _ROUNDER))
        for part in (_LN2_HIGH, _LN2_LOW):
            x = _call(builder, "fma", twos, filled(x, -part), x)
        words = as_words(builder, rounded)
        power = builder.shl(builder.add(words, filled(words, 1023)), filled(words, 52))
        series = _estrin(builder, x, [filled(x, term) for term in _EXP_TERMS])
        return builder.fmul(series, builder.bitcast(power, x.type))

    return x(x), generate


@intrinsic
def log(typing_context: Any, x: Any) -> Any:
    """ln x for positive normal doubles."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        x, words = arguments[0], as_words(builder, arguments[0])
        # x = 2^twos · m with m between √½ and √2, and ln m = 2 atanh((m − 1)/(m + 1)).
        above_root = builder.sub(words, as_words(builder, filled(x, math.sqrt(0.5))))
        twos = builder.ashr(above_root, filled(words, 52))
        m = builder.bitcast(builder.sub(words, builder.shl(twos, filled(words, 52))), x.type)
        s = builder.fdiv(builder.fsub(m, filled(x, 1.0)), builder.fadd(m, filled(x, 1.0)))
        series = _estrin(builder, builder.fmul(s, s), [filled(x, term) for term in _ATANH_TERMS])
        twos = builder.sitofp(
            builder.trunc(twos, ir.VectorType(ir.IntType(32), x.type.count)), x.type
        )
        return _call(builder, "fma", twos, filled(x, math.log(2)), builder.fmul(s, series))

    return x(x), generate


@intrinsic
def sqrt(typing_context: Any, x: Any) -> Any:
    """√x."""
    return x(x), lambda context, builder, signature, values: _call(builder, "sqrt", values[0])


@intrinsic
def at_most(typing_context: Any, a: Any, b: Any) -> Any:
    """An integer whose bit i says whether a ≤ b in lane i. NaN gives 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<=", *arguments), ir.IntType(a.count))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(a, b), generate


@intrinsic
def if_less(typing_context: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where a < b, and `otherwise` in the rest."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments[:2]), *arguments[2:])

    return a(a, b, then, otherwise), generate


@intrinsic
def gather(typing_context: Any, array: Any, index: Any, stride: Any, like: Any) -> Any:
    """The doubles at the flat indices index, index + stride, …"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, place, step, _ = arguments
        vector = ir.Constant(ir.VectorType(ir.DoubleType(), like.count), ir.Undefined)
        for lane in range(like.count):
            value = builder.load(element_pointer(context, builder, array, values, place))
            vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
            place = builder.add(place, step)
        return vector

    return Lanes(like.count)(array, types.intp, types.intp, like), generate
