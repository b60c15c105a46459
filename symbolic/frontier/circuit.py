"""The circuit: for every step and term, the terms it turns into and the kinds of their weights."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.errors import TooLargeError
from graphs.runtime.machine import format_bytes
from graphs.runtime.shelf import Shelf, Shelved
from graphs.runtime.threads import in_threads
from symbolic.delta.network import Network
from symbolic.frontier.keys import Keys, empty_term, expand
from symbolic.frontier.moves import Moves, tabulate
from symbolic.frontier.numbering import MAX_TERMS, Numbering
from symbolic.frontier.sizing import scratch_bytes
from symbolic.frontier.steps import Signature, Step, steps_of
from symbolic.resources import Resources

Piece = tuple[int, NDArray[np.uint32], NDArray[np.uint8]]
"""The first of some consecutive terms, and their moves' targets and kinds."""

_CHUNK_TERMS = 2**14
_SEGMENT_MOVES = 2**18


@dataclass(frozen=True)
class Segment:
    """The moves of some terms of one step, or of several whole steps.

    A row of `parts` holds: the step's number, its signature's number, its first term here, and
    where its moves start and end.
    """

    parts: NDArray[np.int64]
    targets: Shelved
    kinds: Shelved

    def __len__(self) -> int:
        return self.kinds.shape[0]


@dataclass
class Circuit:
    """`stages` run one after another; the segments within one are independent.

    `sizes[i]` is the number of terms before step i.
    """

    signatures: dict[Signature, tuple[int, Moves]] = field(default_factory=dict)
    sizes: list[int] = field(default_factory=lambda: [1])
    stages: list[list[Segment]] = field(default_factory=list)
    shelf: Shelf = field(default_factory=Shelf)

    @property
    def moves(self) -> int:
        return sum(len(segment) for stage in self.stages for segment in stage)


def build_circuit(network: Network, resources: Resources) -> Circuit:
    """Apply the delta rules to the keys alone."""
    return _Builder(network, resources).build()


class _Builder:
    def __init__(self, network: Network, resources: Resources) -> None:
        self.network, self.resources = network, resources
        self.circuit = Circuit()
        scratch = scratch_bytes(resources.memory)
        self.room = resources.memory - scratch
        in_flight = 2 * resources.workers + 2
        self.chunk = int(np.clip(scratch // (8 * 21 * 2 * in_flight), 16, _CHUNK_TERMS))
        self.segment_moves = int(np.clip(scratch // (10 * in_flight), 128, _SEGMENT_MOVES))
        self.waiting: list[tuple[int, int, Piece]] = []
        self.waiting_moves = 0

    def build(self) -> Circuit:
        keys = empty_term()
        for number, step in enumerate(steps_of(self.network)):
            keys = self._take(number, step, keys)
            self.circuit.sizes.append(len(keys))
        self._close_stage([])
        return self.circuit

    def _take(self, number: int, step: Step, keys: Keys) -> Keys:
        """One step. Small ones queue up to share a segment; a large one is a stage of its own."""
        signature, moves = self._signature(step.signature)
        large = len(keys) > self.chunk
        if large:
            self._close_stage([])
        stage: list[Segment] = []
        numbering = Numbering(len(keys))
        for first, found, kinds in self._expanded(step, moves, keys):
            self._make_room(keys.nbytes + numbering.bytes_after(len(found)), numbering.count)
            self.waiting.append((number, signature, (first, numbering.number(found), kinds)))
            self.waiting_moves += len(kinds)
            if large and self.waiting_moves >= self.segment_moves:
                stage.append(self._segment())
            done = (step.vertex + first / len(keys)) / len(self.network)
            self.resources.progress("finding terms", done)
        if large or self.waiting_moves >= self.segment_moves:
            self._close_stage(stage)
        return numbering.keys()

    def _signature(self, signature: Signature) -> tuple[int, Moves]:
        known, network = self.circuit.signatures, self.network
        if signature not in known:
            edges, marks = len(signature.factors), bool(network.terminals)
            moves = tabulate(edges, signature.sums_out, network.forward_check, marks)
            known[signature] = len(known), moves
        return known[signature]

    def _expanded(
        self, step: Step, moves: Moves, keys: Keys
    ) -> Iterator[tuple[int, Keys, NDArray[np.uint8]]]:
        neighbours = (*step.neighbours, -1, -1, -1)[:3]
        packed = np.array(
            (step.slot, step.signature.sums_out, step.marks, *neighbours, *step.pending)
        )
        work = partial(_expand_chunk, keys, self.chunk, packed, moves, len(step.neighbours))
        # Helpers expand the next chunks while this thread numbers the last.
        workers = self.resources.workers if len(keys) > 4 * self.chunk else 1
        return in_threads(work, range(0, len(keys), self.chunk), workers)

    def _make_room(self, needed: int, terms: int) -> None:
        if needed > self.room or terms >= MAX_TERMS - 8 * self.chunk:
            raise TooLargeError(
                f"a table passed {terms:,} terms, which is all that fits in "
                f"{format_bytes(self.resources.memory)}; allow more memory, or try a smaller graph"
            )
        self.circuit.shelf.shrink_to(self.room - needed)

    def _close_stage(self, stage: list[Segment]) -> None:
        if self.waiting:
            stage.append(self._segment())
        if stage:
            self.circuit.stages.append(stage)

    def _segment(self) -> Segment:
        parts, start = [], 0
        for number, signature, (first, targets, _) in self.waiting:
            parts.append((number, signature, first, start, start + len(targets)))
            start += len(targets)
        all_targets = np.concatenate([piece[1] for _, _, piece in self.waiting])
        all_kinds = np.concatenate([piece[2] for _, _, piece in self.waiting])
        self.waiting, self.waiting_moves = [], 0
        shelf = self.circuit.shelf
        return Segment(np.array(parts), shelf.put(all_targets), shelf.put(all_kinds))


def _expand_chunk(
    keys: Keys, size: int, step: NDArray[np.int64], moves: Moves, edges: int, first: int
) -> tuple[int, Keys, NDArray[np.uint8]]:
    chunk = keys[first : first + size]
    found = np.empty((len(chunk) << edges, 2), np.int64)
    kinds = np.empty(len(found), np.uint8)
    count = expand(chunk, step, moves.table, found, kinds)
    return first, found[:count], kinds[:count]
