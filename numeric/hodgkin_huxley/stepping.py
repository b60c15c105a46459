"""The compiled time step, for one path or for several side by side in the lanes of a vector."""

from typing import Any

import numpy as np

from graphs.runtime.jit import inlined, kernel
from graphs.runtime.lanes import broadcast, fused, load, store
from numeric.hodgkin_huxley.vectors import at_most, exp, gather, if_less, polynomial

EULER, RUSH_LARSEN, STRANG = range(3)
MAX_VOLTAGE = 5000.0  # a little further, the rates overflow

_E_1, _E_2_5, _E_3 = 2.718281828459045, 12.182493960703473, 20.085536923187668
_Q_SERIES = (1.0, -1 / 2, 1 / 12, 0.0, -1 / 720, 0.0, 1 / 30240)


@inlined
def _q(x: Any, exp_x: Any) -> Any:
    """x/(eˣ − 1), by its series where the difference would cancel."""
    quotient = x / (exp_x - broadcast(1.0, x))
    return if_less(x * x, broadcast(0.01, x), polynomial(x, _Q_SERIES), quotient)


@inlined
def _rates(v: Any) -> Any:
    """α and β of n, m and h. All their exponentials are powers of e^(−V/720)."""
    root = exp(v * broadcast(-1 / 720, v))
    square = root * root
    fourth = square * square
    over_80 = fourth * fourth * root
    over_40 = over_80 * over_80
    over_20 = over_40 * over_40
    over_10 = over_20 * over_20
    one, tenth = broadcast(1.0, v), broadcast(0.1, v)
    return (
        tenth * _q(one - tenth * v, broadcast(_E_1, v) * over_10),
        broadcast(0.125, v) * over_80,
        _q(broadcast(2.5, v) - tenth * v, broadcast(_E_2_5, v) * over_10),
        broadcast(4.0, v) * over_20 * fourth,
        broadcast(0.07, v) * over_20,
        one / fused(broadcast(_E_3, v), over_10, one),
    )


@inlined
def _current(v: Any, n: Any, m: Any, h: Any, membrane: Any) -> Any:
    """The ionic current F, and the total conductance."""
    potassium = broadcast(membrane[0], v) * (n * n) * (n * n)
    sodium = broadcast(membrane[1], v) * (m * m) * (m * h)
    leak = broadcast(membrane[2], v)
    current = fused(
        potassium, v - broadcast(membrane[3], v), leak * (v - broadcast(membrane[5], v))
    )
    return fused(sodium, v - broadcast(membrane[4], v), current), potassium + sodium + leak


@inlined
def _nudged(gate: Any, opening: Any, closing: Any, step: Any) -> Any:
    return fused(opening - (opening + closing) * gate, step, gate)


@inlined
def _relaxed(gate: Any, opening: Any, closing: Any, step: Any) -> Any:
    rate = opening + closing
    settled = opening / rate
    return fused(gate - settled, exp(-(rate * step)), settled)


@inlined
def _euler(v: Any, n: Any, m: Any, h: Any, kick: Any, step: Any, membrane: Any) -> Any:
    a_n, b_n, a_m, b_m, a_h, b_h = _rates(v)
    v = fused(_current(v, n, m, h, membrane)[0], -step, v + kick)
    return v, _nudged(n, a_n, b_n, step), _nudged(m, a_m, b_m, step), _nudged(h, a_h, b_h, step)


@inlined
def _exponential(
    v: Any, n: Any, m: Any, h: Any, kick: Any, step: Any, membrane: Any, split: bool
) -> Any:
    """The gates exactly at a fixed V, and V exactly at fixed gates. If `split`, the gates take
    half a step before V moves and half after it; if not, both start from the old state."""
    gate_step = step * broadcast(0.5 if split else 1.0, v)
    for stage in range(1 + split):
        a_n, b_n, a_m, b_m, a_h, b_h = _rates(v)
        held_n, held_m, held_h = n, m, h
        n = _relaxed(n, a_n, b_n, gate_step)
        m = _relaxed(m, a_m, b_m, gate_step)
        h = _relaxed(h, a_h, b_h, gate_step)
        if stage == 0:
            if split:
                held_n, held_m, held_h = n, m, h
            current, conductance = _current(v, held_n, held_m, held_h, membrane)
            decay = -(conductance * step)
            v = v + (kick - current * step) / _q(decay, exp(decay))
    return v, n, m, h


@inlined
def _store_state(array: np.ndarray, at: int, width: int, state: Any) -> None:
    for coordinate in range(5):
        store(array, at + coordinate * width, state[coordinate])


@kernel
def advance(
    like: Any,
    scheme: int,
    membrane: Any,
    state: np.ndarray,
    factors: np.ndarray,
    push: np.ndarray,
    row: int,
    noise: np.ndarray,
    column: int,
    count: int,
    keep: int,
    stride: int,
    kept: np.ndarray,
    onsets: np.ndarray,
) -> tuple[int, int, int]:
    """Take `count` steps of `state`, which has a row for each of V, n, m, h, ξ.

    `factors` has the rows Δ, pull and spread, and ξ moves by push − pull·ξ + spread·z. `push` is
    read round and round from `row` on, and z from `column` on. The states before the steps keep,
    keep + stride, … go to `kept`, and (step, mask of lanes) of each spike onset to `onsets`.
    Returns the steps done, the number of onsets, and the mask of lanes that left their range.
    """
    width = len(like)
    v, n, m = load(state, 0, like), load(state, width, like), load(state, 2 * width, like)
    h, xi = load(state, 3 * width, like), load(state, 4 * width, like)
    step, pull = load(factors, 0, like), load(factors, width, like)
    spread = load(factors, 2 * width, like)
    limit, all_lanes = broadcast(MAX_VOLTAGE**2, like), (1 << width) - 1
    resting, found, written = at_most(m, h), 0, 0
    for i in range(count):
        if i == keep:
            _store_state(kept, written, width, (v, n, m, h, xi))
            keep, written = keep + stride, written + 5 * width
        z = gather(noise, column + i, noise.shape[1], like)
        kick = fused(spread, z, load(push, row * width, like)) - pull * xi
        row = row + 1 if row + 1 < len(push) else 0
        xi = xi + kick
        if scheme == EULER:
            v, n, m, h = _euler(v, n, m, h, kick, step, membrane)
        else:
            v, n, m, h = _exponential(v, n, m, h, kick, step, membrane, scheme == STRANG)
        sound = at_most(n * n, n) & at_most(m * m, m) & at_most(h * h, h) & at_most(v * v, limit)
        if sound != all_lanes:
            return i, found, all_lanes & ~sound
        was_resting, resting = resting, at_most(m, h)
        if was_resting & ~resting:
            onsets[found, 0], onsets[found, 1] = i + 1, was_resting & ~resting
            found += 1
    _store_state(state, 0, width, (v, n, m, h, xi))
    return count, found, 0
