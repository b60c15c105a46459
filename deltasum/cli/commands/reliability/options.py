"""The probabilities of edges and vertices, as the command line gives them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any

import networkx as nx
import typer

from deltasum.cli.commands.polynomials.answers import numeric_attribute
from deltasum.cli.common.console import note
from deltasum.cli.common.options import evenly_spaced, exact_number
from graphs.runtime.errors import InputError
from symbolic.algebra.exact import to_fraction
from symbolic.polynomials.reliability import probabilities, vertex_probabilities

_MOST_POINTS = 10_000
Chance = Fraction | str


@dataclass(frozen=True)
class Chances:
    """With none of these, the result is the polynomial."""

    at: Annotated[
        str | None,
        typer.Option(metavar="P", help="Each edge works so often. LOW:HIGH:N gives a curve."),
    ] = None
    probabilities: Annotated[
        str | None, typer.Option(metavar="NAME", help="The edge attribute that holds each one's p.")
    ] = None
    vertex_at: Annotated[
        str | None, typer.Option(metavar="P", help="Each vertex works so often.")
    ] = None
    vertex_probabilities: Annotated[
        str | None, typer.Option(metavar="NAME", help="The vertex attribute that holds each one's.")
    ] = None
    failure: Annotated[
        bool, typer.Option("--failure", help="Those numbers are the chances of failing.")
    ] = False

    def __post_init__(self) -> None:
        if None not in (self.at, self.probabilities):
            raise InputError("choose one of --at and --probabilities")
        if None not in (self.vertex_at, self.vertex_probabilities):
            raise InputError("choose one of --vertex-at and --vertex-probabilities")
        if self.failure and not self.given:
            raise InputError("--failure needs numbers, from --at or --probabilities")

    @property
    def given(self) -> bool:
        return {self.at, self.probabilities, self.vertex_at, self.vertex_probabilities} != {None}

    @property
    def is_curve(self) -> bool:
        return ":" in (self.at or "")

    def of_edges(self, graph: nx.Graph) -> list[Chance]:
        """The chance of working at each point asked for, or the attribute that holds it."""
        if self.probabilities is not None:
            probabilities(graph, name := numeric_attribute(graph, self.probabilities))
            return [self._working(name, [data for *_, data in graph.edges(data=True)])]
        if self.at is None:
            note("only vertices fail here; --at or --probabilities lets edges fail too")
            return [Fraction(1)]
        if not self.is_curve:
            return [self._number("--at", exact_number("--at", self.at))]
        return [self._number("--at", p) for p in evenly_spaced("--at", self.at, _MOST_POINTS)]

    def of_vertices(self, graph: nx.Graph) -> Chance | None:
        if self.vertex_at is not None:
            return self._number("--vertex-at", exact_number("--vertex-at", self.vertex_at))
        if self.vertex_probabilities is None:
            return None
        name = numeric_attribute(graph, self.vertex_probabilities, of_vertices=True)
        vertex_probabilities(graph, name)
        return self._working(name, [data for _, data in graph.nodes(data=True)])

    def _number(self, option: str, chance: Fraction) -> Fraction:
        if not 0 <= chance <= 1:
            raise InputError(f"{option}: a probability is from 0 to 1, not {chance}")
        return 1 - chance if self.failure else chance

    def _working(self, name: str, attributes: list[dict[str, Any]]) -> str:
        if not self.failure:
            return name
        for data in attributes:
            data[f"1 - {name}"] = 1 - to_fraction(data[name], name)
        return f"1 - {name}"
