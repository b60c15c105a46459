"""Sweeps of a circuit: its value at many points, as many at a time as suits the memory."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.lanes import width_token
from graphs.runtime.threads import Tick, in_threads, watched
from symbolic.delta.network import Element, Network, Rules
from symbolic.frontier.circuit import Segment, build_circuit
from symbolic.frontier.kernels import move_magnitudes, move_residues
from symbolic.frontier.residues import Doubles, Residues
from symbolic.frontier.sizing import lane_width, scratch_bytes
from symbolic.frontier.weights import weight_table
from symbolic.resources import Resources

_SHARED_TERMS = 2**20  # from here on, threads share one sweep instead of taking one each
_THREADED_WORK = 2**22  # lane-moves that repay waking a thread


class Sweeper:
    """A network's circuit, ready to be evaluated under any rules."""

    def __init__(self, network: Network, resources: Resources) -> None:
        self.circuit = circuit = build_circuit(network, resources)
        self._workers = resources.workers
        self._moves = max(circuit.moves, 1)
        self._peak = max(circuit.sizes)
        room = resources.memory - scratch_bytes(resources.memory)
        self.width = lane_width(self._peak, room)
        rows = 16 * self._peak * self.width
        self._apart = self._peak <= _SHARED_TERMS and 2 * rows * self._workers <= room
        circuit.shelf.shrink_to(room - rows * (self._workers if self._apart else 1))
        self.least_lanes = self.width * (self._workers if self._apart else 1)
        """The fewest lanes that keep every thread busy."""
        self._idle_rows: list[Doubles] = []
        kinds = [len(moves.incidence) for _, moves in circuit.signatures.values()]
        self._starts = np.cumsum([0, *kinds])
        table_lanes = scratch_bytes(resources.memory) // (64 * int(self._starts[-1] + 1))
        self.most_lanes = int(np.clip(table_lanes // self.width, 1, 256)) * self.width
        """How many lanes to pass in one call, so that their weights stay small beside the rows."""

    def residues(self, rules: Rules, like: Residues, tick: Tick) -> Residues:
        """The sum in each lane, modulo that lane's prime."""
        moduli = like.moduli
        weights = weight_table(self.circuit.signatures, rules, like.of)
        weights -= np.rint(weights / moduli) * moduli

        def sweep(lanes: NDArray[np.intp], tick: Tick) -> Doubles:
            return self._sweep(move_residues, weights, lanes, tick, moduli[lanes])

        return Residues(self._batches(sweep, len(moduli), self.width, tick), moduli)

    def magnitudes(self, rules: Rules, count: int, tick: Tick) -> Doubles:
        """An upper bound on log2 of the sum in each lane; infinite where the doubles overflow."""

        def lanes_of(element: Element) -> Doubles:
            return np.full(count, element, float)

        weights = np.abs(weight_table(self.circuit.signatures, rules, lanes_of))

        def sweep(lanes: NDArray[np.intp], tick: Tick) -> Doubles:
            scales = np.ones((len(self.circuit.sizes), len(lanes)))
            scales[-1] = self._sweep(move_magnitudes, weights, lanes, tick, scales)
            with np.errstate(all="ignore"):
                bits = np.log2(scales).sum(axis=0)
            return np.where(np.isfinite(bits), bits, np.inf)

        return self._batches(sweep, count, min(self.width, 8), tick)

    def _batches(
        self, sweep: Callable[[NDArray[np.intp], Tick], Doubles], count: int, width: int, tick: Tick
    ) -> Doubles:
        # A last batch that is nearly empty is cheaper in narrow rows.
        whole = count if count % width > 8 else count - count % width
        spans = [(start, width) for start in range(0, whole, width)]
        spans += [(whole, min(width, 8))] * (whole < count)
        batches = [np.minimum(np.arange(start, start + size), count - 1) for start, size in spans]
        workers = self._workers if self._apart and count * self._moves > _THREADED_WORK else 1
        return np.concatenate(watched(sweep, batches, workers, tick))[:count]

    def _sweep(
        self, move: Any, weights: Doubles, lanes: NDArray[np.intp], tick: Tick, *more: Any
    ) -> Doubles:
        width, steps = len(lanes), len(self.circuit.sizes) - 1
        table = _aligned(weights.shape[0] * width).reshape(-1, width)
        table[:] = weights[:, lanes]
        try:
            space = self._idle_rows.pop()
        except IndexError:
            space = _aligned(2 * self._peak * self.width)
        rows = space[: 2 * self._peak * width].reshape(2, -1)
        rows[steps % 2, : width * self.circuit.sizes[-1]] = 1
        arguments = (self._starts, table, rows, *more, width_token(width))
        for moved in self._run(partial(self._move, move, arguments)):
            tick(width * moved / self._moves)
        values = rows[0, :width].copy()
        self._idle_rows.append(space)
        return values

    def _run(self, move: Callable[[Segment], int]) -> Iterator[int]:
        for stage in reversed(self.circuit.stages):
            shared = not self._apart and len(stage) > 1
            yield from in_threads(move, stage, self._workers if shared else 1)

    def _move(self, move: Any, arguments: tuple[Any, ...], segment: Segment) -> int:
        read = self.circuit.shelf.read
        move(segment.parts, read(segment.targets), read(segment.kinds), *arguments)
        return len(segment)


def _aligned(count: int) -> Doubles:
    """Doubles that start on a cache line, so that no vector straddles two."""
    raw = np.empty(count + 8)
    start = -raw.ctypes.data % 64 // 8
    return raw[start : start + count]
