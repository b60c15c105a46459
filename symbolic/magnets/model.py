"""A Potts model with its own coupling on each edge and field on each vertex, as one circuit.

The energy is −Σ J·δ(σ_u, σ_v) − Σ H·δ(σ_v, first colour). A field is a coupling to one more spin,
the *ghost*, whose colour counts as the first.
"""

import math
from collections import defaultdict
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx
from flint import fmpz_mpoly

from graphs.runtime.errors import InputError
from symbolic.algebra.coefficients import XY
from symbolic.algebra.exact import Rational, to_fraction
from symbolic.engines.forms import OpenForm
from symbolic.engines.piece import Piece
from symbolic.engines.planner import ENGINES
from symbolic.engines.resources import Resources
from symbolic.polynomials.core.definition import Route
from symbolic.polynomials.core.multigraph import Multigraph, edge_values, vertex_values
from symbolic.polynomials.core.pipeline import plan_route

_FEWEST_SPINS = 3  # the engines want two edges


class Level(NamedTuple):
    """A weight: `count` ways, with an energy above the floor, and so many counted spins."""

    count: int  # type: ignore[assignment]
    energy: int
    spins: int


def whole_q(q: Rational) -> int:
    states = to_fraction(q, "q")
    if states.denominator != 1 or states < 1:
        raise InputError(f"q counts the states of a spin, so it is 1, 2, 3, ..., not {states}")
    return int(states)


class SpinModel:
    """Energies are whole multiples of `unit` above the `floor`, which satisfies every edge.

    No state is more than `ceiling` units up. The circuit gives Z·q^`surplus`, and counts the spins
    of the first colour, or the others if `counts_others`: whichever the field makes the fewer.
    The caller's numbers cost as much as so many `lanes` of residues.
    """

    def __init__(
        self,
        graph: nx.Graph,
        q: Rational,
        coupling: Rational | str,
        field: Rational | str | None,
        lanes: float,
        resources: Resources,
    ) -> None:
        self.q, self._resources, multigraph = whole_q(q), resources, Multigraph(graph)
        bonds: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
        for edge, value in zip(
            graph.edges(), edge_values(graph, coupling, "a coupling"), strict=True
        ):
            u, v = sorted(multigraph.number[end] for end in edge)
            bonds[u, v] += value
        self.floor = -sum((bonds.pop((v, v), 0) for v in range(len(graph))), Fraction(0))
        # Couplings of 0 tie the components, and any spins that pad a tiny graph, into one piece.
        size = max(len(graph), _FEWEST_SPINS)
        firsts = sorted(
            min(multigraph.number[v] for v in c) for c in nx.connected_components(graph)
        )
        bonds |= dict.fromkeys(pairwise([*firsts, *range(len(graph), size)]), Fraction(0))
        kinds = {ends: (value, False) for ends, value in bonds.items()}
        fields = [] if field is None else vertex_values(graph, field, "a field")
        kinds |= {(v, size): (value, True) for v, value in enumerate(fields)}
        self.surplus, self.counts_others = size - len(graph) - (not fields), sum(fields) >= 0

        values = [value for value, _ in kinds.values()]
        self.floor -= sum(value for value in values if value > 0)
        self.unit = Fraction(math.gcd(*(v.numerator for v in values)) or 1)
        self.unit /= math.lcm(*(value.denominator for value in values))
        self.ceiling = int(sum(map(abs, values)) / self.unit)
        self._kinds = {kind: number for number, kind in enumerate(dict.fromkeys(kinds.values()))}
        factors: dict[int, dict[int, int]] = {v: {} for v in range(size + bool(fields))}
        for (u, v), kind in kinds.items():
            factors[u][v] = factors[v][u] = self._kinds[kind]
        form = OpenForm(lanes, self.q, tuple(self._kinds.values()))
        self._piece = Piece(factors, form, [*graph, *["ghost"] * (len(factors) - len(graph))])
        route = Route([self._piece], list)
        self._planned = plan_route(multigraph, route, resources, among=("tree", "spins"))
        self.plan = self._planned.plan

    @cached_property
    def sweeper(self) -> Any:
        from symbolic.engines.circuits.sweep import Sweeper

        self.plan.require_feasible()
        (part,) = self._planned.parts
        evaluation = ENGINES[part.engine].evaluation(self._piece, part)
        return Sweeper(evaluation.build(*evaluation.shape, self._resources), self._resources)

    def levels(self) -> list[Level]:
        """The circuit's inputs. Each is one level, since these engines list the spins' patterns."""
        rules = self._piece.form.rules(self.q, [self._factor(*kind) for kind in self._kinds])
        levels = []
        for weight in self.sweeper.circuit.weights(rules):
            (((energy, spins), count),) = list((XY.constant(1) * weight).terms()) or [((0, 0), 0)]
            levels.append(
                Level(max(int(count), 0), int(energy), int(spins))
            )  # none below 0 is read
        return levels

    def _factor(self, value: Fraction, counted: bool) -> tuple[fmpz_mpoly, fmpz_mpoly]:
        units = int(value / self.unit)
        different = XY.from_dict({(max(units, 0), int(counted and self.counts_others)): 1})
        equal = XY.from_dict({(max(-units, 0), int(counted and not self.counts_others)): 1})
        return different, equal - different
