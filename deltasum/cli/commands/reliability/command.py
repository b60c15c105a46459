"""``deltasum reliability``."""

from typing import Annotated

import networkx as nx
import typer

from deltasum.cli.commands.polynomials.answers import Check, Terminals, answer
from deltasum.cli.commands.polynomials.output import PolynomialOutput, exact_text
from deltasum.cli.commands.reliability.options import Chances
from deltasum.cli.commands.reliability.values import Inquiry, with_advice
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput, vertices_named
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Plot
from graphs.runtime.errors import InputError, TooLargeError
from symbolic.networks.digits import MOST_DIGITS
from symbolic.networks.values import value_request
from symbolic.polynomials.core.definition import Request
from symbolic.polynomials.reliability import counts_of

_DIGITS = 15  # of a curve or of importance, which are never exact


@with_groups
def command(
    source: GraphInput,
    chances: Chances,
    output: PolynomialOutput,
    engine: EngineOptions,
    terminals: Terminals = None,
    digits: Annotated[
        int | None,
        typer.Option(
            min=1, max=MOST_DIGITS, metavar="D", help="Floating point, with D proved digits."
        ),
    ] = None,
    importance: Annotated[
        bool, typer.Option("--importance", help="How much each edge matters, the worst first.")
    ] = False,
    top: Annotated[int, typer.Option(min=1, help="How many of those edges to print.")] = 10,
    estimate: Annotated[
        bool, typer.Option("--estimate", help="Sample, if the network is too wide to be exact.")
    ] = False,
    samples: Annotated[int | None, typer.Option(min=1, help="For --estimate.")] = None,
    counts: Annotated[
        bool, typer.Option("--counts", help="The connecting sets of edges, counted by size.")
    ] = False,
    csv: Csv = None,
    plot: Plot = None,
    check: Check = False,
) -> None:
    """The probability R(p) that a network stays connected.

    Each edge works with the probability p. Without --at or --probabilities, the result is the
    polynomial in p.

    Example: deltasum reliability square:4x4 --at 0.99 --importance
    """
    for_values = {
        "--digits": digits,
        "--importance": importance,
        "--estimate": estimate,
        "--csv": csv,
    }
    for wrong, cause in (
        (
            not chances.given and any(for_values.values()),
            f"{max(for_values, key=lambda k: bool(for_values[k]))} needs --at or --probabilities",
        ),
        (chances.given and counts, "choose one of --at, --probabilities and --counts"),
        (
            chances.is_curve + importance + estimate > 1,
            "choose one of a curve, --importance and --estimate",
        ),
        (estimate and (digits or check), "an --estimate has no proved --digits, and no --check"),
        (samples and not estimate, "--samples goes with --estimate"),
        (
            plot and not (chances.is_curve or importance),
            "--plot draws --at LOW:HIGH:N, or --importance",
        ),
    ):
        if wrong:
            raise InputError(cause)
    for graph in [source.only()] if csv or plot else source.graphs():
        ends = vertices_named(graph, terminals)
        if not chances.given:
            _polynomial(
                source, graph, Request("reliability", {}, ends), output, engine, counts, check
            )
            continue
        points, vertex_p = chances.of_edges(graph), chances.of_vertices(graph)
        request = value_request(graph, points[0], ends, vertex_p)
        inquiry = Inquiry(source, graph, request, vertex_p, engine, check, output.json, csv, plot)
        if estimate:
            inquiry.estimate(samples)
        elif importance:
            inquiry.edge_by_edge(digits or _DIGITS, top)
        elif chances.is_curve:
            inquiry.curve(points, digits or _DIGITS)
        elif digits:
            inquiry.in_floating_point(digits)
        else:
            inquiry.exactly()


def _polynomial(
    source: GraphInput,
    graph: nx.Graph,
    request: Request,
    output: PolynomialOutput,
    engine: EngineOptions,
    counts: bool,
    check: bool,
) -> None:
    try:
        record, result = answer(source, graph, request, engine, check)
    except TooLargeError as error:
        raise with_advice(error, graph, request, engine) from None
    by_size = (
        [exact_text(count) for count in counts_of(result, graph.number_of_edges())]
        if counts or output.json
        else []
    )
    if counts and not output.json:
        print("edges,count", *(f"{k},{count}" for k, count in enumerate(by_size)), sep="\n")
    else:
        output.show(record | {"counts": by_size}, result, "p")
