"""A network that is planned once, and whose reliability is then summed in any kind of ball."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from flint import arb

from graphs.runtime.progress import ticker
from symbolic.algebra.bases import product
from symbolic.algebra.exact import to_flint
from symbolic.engines.forms import OpenForm
from symbolic.engines.network import Element
from symbolic.engines.planner import ENGINES
from symbolic.engines.resources import Resources
from symbolic.engines.rewriting import rewrite
from symbolic.engines.series_parallel import Recipe
from symbolic.polynomials.core.blocks import block_pieces
from symbolic.polynomials.core.definition import Route
from symbolic.polynomials.core.multigraph import Block, Multigraph
from symbolic.polynomials.core.pipeline import plan_route
from symbolic.polynomials.reliability import vital_kinds

FIRST_PRECISION = 128
_BALL_LANES = 8  # a ball costs as much as so many residues, and a lone one as much as four balls
_TAPE_PASSES = 10  # plain Python is so many times slower when it records what it does
_ENGINES = ("rewriting", "frontier", "tree")

CircuitSums = Callable[[Any, list[list[Element]], Callable[[float], None]], list[Element]]
"""Given a sweeper, lists of weights and a tick, the circuit's result for each list."""


def factor_of(chance: Fraction) -> tuple[arb, arb]:
    """The chances of failing and of working, each rounded by itself."""
    return arb(to_flint(1 - chance)), arb(to_flint(chance))


class NetworkSums:
    """`edges` names each edge's chance, by a fraction or by a key that a point will explain.

    The terminals must be connected when every edge works. For a pass `backwards`, tables are kept.
    """

    def __init__(
        self,
        graph: Multigraph,
        edges: Iterable[Hashable],
        vertices: Mapping[Hashable, Fraction],
        ends: set[int] | None,
        points: int,
        resources: Resources,
        backwards: bool = False,
    ) -> None:
        def form_of(block: Block, kinds: list[int], recipes: tuple[Recipe, ...]) -> OpenForm:
            return OpenForm(_BALL_LANES * max(points, 4), None, tuple(kinds), recipes)

        graph = graph.with_values(edges, {graph.number[v]: p for v, p in vertices.items()})
        self._keys, self._vital, self._keep = graph.values, vital_kinds(graph, ends), backwards
        passes = points * (_TAPE_PASSES if backwards else 1)
        self._resources = replace(resources, start_up=resources.start_up / passes)
        self._pieces = block_pieces(graph, form_of, ends)
        route = Route([piece for piece, _ in self._pieces], list)
        self._planned = plan_route(graph, route, self._resources, among=_ENGINES)
        self._sweepers: dict[int, Any] = {}
        self.plan = self._planned.plan

    @property
    def moves(self) -> int:
        """In the circuits that have been built."""
        return sum(sweeper.circuit.moves for sweeper in self._sweepers.values())

    def at(self, points: Sequence[Mapping[Any, Any]], sums: CircuitSums) -> list[Element]:
        """The reliability at each point, which gives a factor (failing, working) for each key."""
        self.plan.require_feasible()
        known = {key: factor_of(key) for key in self._keys if isinstance(key, Fraction)}
        factors = [[known.get(key) or point[key] for key in self._keys] for point in points]
        found = [[own[kind][1] for kind in self._vital] for own in factors]
        for number, (piece, copies) in enumerate(self._pieces):
            rules = [piece.form.rules(int(bool(piece.terminals)), own) for own in factors]
            for listed, total in zip(found, self._totals(number, rules, sums), strict=True):
                listed.append(total**copies)
        return [product(listed, arb(1)) for listed in found]

    def _totals(self, number: int, rules: list[Any], sums: CircuitSums) -> list[Element]:
        (piece, _), part = self._pieces[number], self._planned.parts[number]
        if (evaluation_of := ENGINES[part.engine].evaluation) is None:
            network = piece.network(part.order)
            return [rewrite(network, each) for each in rules]
        if number not in self._sweepers:
            from symbolic.engines.circuits.sweep import Sweeper

            evaluation = evaluation_of(piece, part)
            circuit = evaluation.build(*evaluation.shape, self._resources)
            self._sweepers[number] = Sweeper(circuit, self._resources, self._keep)

        tick = ticker(self._resources.progress, "evaluating", len(rules))
        sweeper = self._sweepers[number]
        size = max(2**20 // sweeper.circuit.input_rows, 16)  # so that the weights stay small
        batches = (rules[start : start + size] for start in range(0, len(rules), size))
        weights = ([sweeper.circuit.weights(each) for each in batch] for batch in batches)
        return [total for listed in weights for total in sums(sweeper, listed, tick)]
