"""The circuit of a tree of joins.

A table holds a partial sum for each pattern of the spins on its boundary. Two named colours serve
networks. With terminals, UNREACHED is that of a vertex cut off from them, which no terminal may
have. With vertices that fail, DEAD is that of a failed one, whose edges then do not matter.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any

import numpy as np

from graphs.orders.trees import JoinTree
from symbolic.engines.circuits.circuit import LAST, Chunk, Circuit
from symbolic.engines.network import Element, Network, Rules
from symbolic.engines.resources import Resources
from symbolic.engines.tree.joins import MOST_COLOURS, Overlap, products

UNREACHED, DEAD = 0, 1
_SMALL_JOIN = 5000  # moves; such joins are listed once, however often they occur


def tree_circuit(
    network: Network, tree: JoinTree, colours: int | None, resources: Resources
) -> Circuit:
    """The vertices are numbered as they are summed out, so each table's next ones come last."""
    tables, leaves = _Tables(network, colours, resources), len(tree.edges)
    factor_of = {(vertex, edge.to): edge.factor for vertex, edge in network.edges()}
    made: dict[int, int] = {}
    for number, join in enumerate(tree.joins(len(network) - 1), leaves):
        left, right = (
            made.pop(part) if part >= leaves else tables.edge(e := tree.edges[part], factor_of[e])
            for part in tree.pairs[number - leaves]
        )
        spins = sorted(join.left | join.right, reverse=True)
        sides = tuple((v in join.left) + 2 * (v in join.right) for v in spins)
        made[number] = tables.joined(left, right, sides, len(join.kept))
        resources.progress("finding terms", (number - leaves) / leaves)
    return tables.finished(*made.values())


class _Tables:
    """Makes tables, and returns their numbers. Equal inputs are made once."""

    def __init__(self, network: Network, colours: int | None, resources: Resources) -> None:
        self._terminals, self._fallible = network.terminals, dict(network.fallible)
        self._named = 2 if network.fallible else 1 if network.terminals else 0
        self._most, self._memory = min(colours or MOST_COLOURS, MOST_COLOURS), resources.memory
        self._workers = resources.workers
        self._unweighed = set(range(len(network))) if self._named else set()
        self._inputs: dict[Hashable, tuple[int, Callable[[Rules], list[Element]]]] = {}
        self._small: dict[Overlap, list[tuple[Chunk, Chunk]]] = {}
        self._numbers, self._input_rows = itertools.count(), 0
        self._circuit = Circuit(partial(_all_weights, self._inputs), resources.memory)
        self._circuit.cancels = colours is None

    def edge(self, ends: tuple[int, int], factor: int) -> int:
        """An edge's table. The first edge of each vertex carries that vertex's own weights."""
        states = [self._state(end) if end in self._unweighed else None for end in ends[::-1]]
        self._unweighed -= set(ends)
        return self._input(_edge_weights, self._named, factor, *states)

    def joined(self, left: int, right: int, sides: tuple[int, ...], kept: int) -> int:
        circuit, overlap = self._circuit, Overlap(sides, kept, self._named, self._most)
        moves, weighings = overlap.rows(len(sides)), list[Chunk]()
        listed = self._small.get(overlap) or products(overlap, circuit.segment_moves, self._workers)
        if moves < _SMALL_JOIN:
            listed = self._small[overlap] = list(listed)

        def multiplications() -> Iterator[Chunk]:
            for multiplication, weighing in listed:
                weighings.append(weighing)
                yield multiplication
                circuit.shelf.shrink_to(self._memory // 2)

        sums, large = next(self._numbers), moves > circuit.segment_moves
        circuit.add(sums, left, right, multiplications(), large)
        circuit.sizes[sums] = sum(len(chunk.codes) for chunk in weighings)
        if not overlap.summed:
            return sums
        most_seen = min(self._named + kept, self._most)
        weights = self._input(_sum_weights, self._named, overlap.summed, most_seen)
        circuit.add(out := next(self._numbers), sums, weights, weighings, large)
        circuit.sizes[out] = overlap.rows(kept)
        return out

    def finished(self, last: int) -> Circuit:
        """`last` is over the one spin that is not summed, whose colour must be an unnamed one."""
        if self._named:
            chosen = Chunk(0, np.array([self._named], np.uint32), np.array([LAST], np.uint32))
            one = self._input(_sum_weights, 0, 0, 0)
            self._circuit.add(out := next(self._numbers), last, one, [chosen], False)
            self._circuit.sizes[out] = 1
        self._circuit.close()
        return self._circuit

    def _state(self, vertex: int) -> int | str:
        return "terminal" if vertex in self._terminals else self._fallible.get(vertex, "sound")

    def _input(self, weigh: Callable[..., list[Element]], *details: Hashable) -> int:
        if (weigh, details) not in self._inputs:
            table, weights = next(self._numbers), partial(weigh, *details)
            self._inputs[weigh, details] = table, weights
            self._circuit.inputs[table] = self._input_rows
            self._circuit.sizes[table] = len(weights(Rules(1, defaultdict(lambda: (1, 1)))))  # type: ignore[arg-type]
            self._input_rows += self._circuit.sizes[table]
        return self._inputs[weigh, details][0]


def _all_weights(inputs: dict[Hashable, Any], rules: Rules) -> list[Element]:
    return [weight for _, weights in inputs.values() for weight in weights(rules)]


def _edge_weights(
    named: int, factor: int, first: int | str | None, second: int | str | None, rules: Rules
) -> list[Element]:
    """An end's state is "terminal", "sound", or the factor that holds its chances of failing."""
    a, b = rules.factors[factor]
    equal, weights = a + b, []
    for one in range(named + 1):
        for other in range(max(named, one + 1) + 1):
            weight = equal if one == other or (named > DEAD and DEAD in (one, other)) else a
            for colour, state in ((one, first), (other, second)):
                dead = named > DEAD and colour == DEAD
                if isinstance(state, int):
                    weight = weight * rules.factors[state][not dead]
                elif state and (dead or (state == "terminal" and colour == UNREACHED)):
                    weight = 0
            weights.append(weight)
    return weights


def _sum_weights(named: int, summed: int, most_seen: int, rules: Rules) -> list[Element]:
    """For k colours seen and j new: q − k choices for the first new one, q − k − 1 for the next.

    With terminals the unnamed colours number `stranded`, and UNREACHED makes that up to `alone`.
    """
    q, weights = rules.stranded if named else rules.alone, []
    for seen in range(-named, most_seen + 1 - named):
        choices: Element = 1
        for new in range(summed + 1):
            weights.append(choices * rules.attached ** (summed - new))
            choices = choices * (q + rules.attached * -(seen + new))
    return weights
