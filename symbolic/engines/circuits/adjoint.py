"""The derivatives of a circuit's result by all its inputs, from one pass backwards.

A move adds left·right to a row. So whatever the result gains from that row, it gains `right` times
from `left`, and `left` times from `right`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from graphs.runtime.lanes import aligned, load, width_token
from graphs.runtime.standalone import standalone
from graphs.runtime.threads import Tick
from symbolic.algebra.residues import Doubles
from symbolic.engines.circuits import balls
from symbolic.engines.circuits.balls import add_ball, normal_ball
from symbolic.engines.circuits.circuit import LAST
from symbolic.engines.circuits.rings import NOTHING, read_four, write_four
from symbolic.engines.circuits.sweep import Sweeper
from symbolic.engines.network import Element


def gradient(sweeper: Sweeper, weights: Sequence[Element], tick: Tick) -> tuple[arb, list[arb]]:
    """The result, and its derivative by each weight. The sweeper must keep its tables."""
    if ctx.prec > balls.PAIR_PRECISION:
        return _with_flint(sweeper, weights, tick)
    circuit, result = sweeper.circuit, sweeper.places[sweeper.circuit.result, 0]
    sweeper.make_room(8)
    rows, gains = aligned(2, sweeper.rows, 4, 1)
    rows[: len(weights), :, 0] = list(map(balls.packed, weights))
    for moved in sweeper.run(balls.BALLS, rows, np.zeros(1), sweeper.workers):
        tick(moved / circuit.moves / 3)
    gains[:, 0] = NOTHING
    gains[result, :, 0] = balls.packed(1)
    for segment in reversed(circuit.segments()):
        moves = circuit.shelf.read(segment.sources), circuit.shelf.read(segment.codes)
        _pass_back(segment.parts, *moves, sweeper.places, rows, gains, width_token(1))
        tick(2 * len(segment) / circuit.moves / 3)
    found = [balls.unpacked(*gain) for gain in gains[: len(weights), :, 0].tolist()]
    return balls.unpacked(*rows[result, :, 0].tolist()), found


def _with_flint(sweeper: Sweeper, weights: Sequence[Element], tick: Tick) -> tuple[arb, list[arb]]:
    sweeper.make_room(2 * balls.flint_doubles())
    rows = balls.flint_rows(sweeper, weights, lambda share: tick(share / 3))
    gains, result = np.zeros(sweeper.rows, object), sweeper.places[sweeper.circuit.result, 0]
    gains[result] = 1
    for segment in reversed(sweeper.circuit.segments()):
        for out, left, right, starts in reversed(list(balls.rows_of(sweeper, segment))):
            gained = np.repeat(gains[out : out + len(starts)], np.diff(starts, append=len(left)))
            np.add.at(gains, left, gained * rows[right])
            np.add.at(gains, right, gained * rows[left])
        tick(2 * len(segment) / sweeper.circuit.moves / 3)
    return rows[result], [arb(gain) for gain in gains[: len(weights)]]


@standalone
def _pass_back(
    parts: NDArray[np.int64],
    sources: NDArray[np.uint32],
    codes: NDArray[Any],
    places: NDArray[np.int64],
    rows: Doubles,
    gains: Doubles,
    token: tuple[int, ...],
) -> None:
    """`rows` holds a ball for each value, and `gains` one for the result's derivative by it."""
    lane = load(rows, 0, token)
    for part in range(len(parts) - 1, -1, -1):
        out = 4 * (places[parts[part, 0], 0] + parts[part, 3])
        lefts, rights = places[parts[part, 1], 0], places[parts[part, 2], 0]
        for index in range(parts[part, 4], parts[part, 5]):
            code, gain = np.int64(codes[np.uint64(index)]), read_four(gains, out, lane, 1)
            left, right = (
                4 * (lefts + np.int64(sources[np.uint64(index)])),
                4 * (rights + (code >> 1)),
            )
            for one, other in ((left, right), (right, left)):
                total, factor = read_four(gains, one, lane, 1), read_four(rows, other, lane, 1)
                write_four(gains, one, normal_ball(add_ball(total, gain, factor, lane), lane), 1)
            out += 4 * (code & LAST)
