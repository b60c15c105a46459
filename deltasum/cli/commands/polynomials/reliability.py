"""``deltasum reliability``."""

from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from typing import Annotated

import networkx as nx
import typer

from deltasum.cli.commands.polynomials.answers import (
    Check,
    Terminals,
    answer,
    numeric_attribute,
    vertices_named,
)
from deltasum.cli.commands.polynomials.output import PolynomialOutput, exact_text
from deltasum.cli.common.console import print_json
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import exact_number
from graphs.runtime.errors import InputError
from symbolic.polynomials.core.definition import Request
from symbolic.polynomials.reliability import counts_of, probabilities

_DECIMALS = Context(prec=17, Emin=MIN_EMIN, Emax=MAX_EMAX)


@with_groups
def command(
    source: GraphInput,
    output: PolynomialOutput,
    engine: EngineOptions,
    terminals: Terminals = None,
    at: Annotated[
        str | None, typer.Option(metavar="P", help="Only the value, if each edge works so often.")
    ] = None,
    probabilities_from: Annotated[
        str | None,
        typer.Option(
            "--probabilities", metavar="NAME", help="Only the value, from an edge attribute."
        ),
    ] = None,
    failure: Annotated[
        bool, typer.Option("--failure", help="Those numbers are the chances that edges fail.")
    ] = False,
    counts: Annotated[
        bool, typer.Option("--counts", help="The connecting sets of edges, counted by size.")
    ] = False,
    check: Check = False,
) -> None:
    """The probability R(p) that a network stays connected, if each edge works with probability p.

    Example: deltasum reliability square:4x4 --at 0.99 --terminals "(0,0),(3,3)"
    """
    asked = (at is not None) + (probabilities_from is not None)
    if asked + counts > 1 or failure > asked:
        raise InputError(
            "choose one of --at, --probabilities and --counts; --failure needs numbers"
        )
    for graph in source.graphs():
        fixed = {"p": _working(graph, at, probabilities_from, failure)} if asked else {}
        request = Request("reliability", fixed, vertices_named(graph, terminals))
        record, result = answer(source, graph, request, engine, check)
        if asked:
            shown = {"reliability": _decimal(result), "failure_probability": _decimal(1 - result)}
            if output.json:
                print_json(record | {"value": exact_text(result)} | shown)
            else:
                print(*(f"{name.replace('_', ' ')}: {x}" for name, x in shown.items()), sep="\n")
            continue
        by_size = [exact_text(count) for count in counts_of(result, graph.number_of_edges())]
        if counts and not output.json:
            print("edges,count", *(f"{k},{count}" for k, count in enumerate(by_size)), sep="\n")
        else:
            output.show(record | {"counts": by_size}, result, "p")


def _working(graph: nx.Graph, at: str | None, name: str | None, failure: bool) -> Fraction | str:
    given = numeric_attribute(graph, name) if name is not None else exact_number("--at", at or "")
    chances = probabilities(graph, given)
    if not failure:
        return given
    if isinstance(given, Fraction):
        return 1 - given
    for (_, _, data), chance in zip(graph.edges(data=True), chances, strict=True):
        data[f"1 - {given}"] = 1 - chance
    return f"1 - {given}"


def _decimal(value: Fraction) -> str:
    return f"{_DECIMALS.divide(value.numerator, value.denominator):g}"
