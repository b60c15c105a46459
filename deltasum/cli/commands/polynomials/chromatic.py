"""``deltasum chromatic``."""

from typing import Annotated

import typer

import symbolic
from deltasum.cli.commands.polynomials.answers import Check, answer, point_of
from deltasum.cli.commands.polynomials.output import PolynomialOutput
from deltasum.cli.common.console import print_json
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from graphs.runtime.errors import InputError
from symbolic.algebra.bases import BASES
from symbolic.polynomials.core.definition import Request


@with_groups
def command(
    source: GraphInput,
    output: PolynomialOutput,
    engine: EngineOptions,
    at: Annotated[str | None, typer.Option(metavar="Q", help="Only the value at this q.")] = None,
    number: Annotated[bool, typer.Option("--number", help="Only the chromatic number.")] = False,
    basis: Annotated[str, typer.Option(help="q, q-1, or falling (factorials).")] = "q",
    check: Check = False,
) -> None:
    """The chromatic polynomial: the number of proper colourings with q colours.

    Example: deltasum chromatic square:6x6 --factored
    """
    if basis not in BASES or (basis != "q" and output.factored):
        raise InputError(f"--basis is one of {', '.join(BASES)}; only q goes with --factored")
    if number and (at is not None or check):
        raise InputError("--number goes with neither --at nor --check")
    for graph in source.graphs():
        if number:
            with engine.session() as options:
                colouring = symbolic.optimal_colouring(graph, **options)
            colours = len(set(colouring.values()))
            record = source.describe(graph) | {"chromatic_number": colours}
            record["colouring"] = {str(vertex): colour for vertex, colour in colouring.items()}
            print_json(record) if output.json else print(colours, flush=True)
            continue
        request = Request("chromatic", point_of("chromatic", at))
        record, result = answer(source, graph, request, engine, check)
        if basis != "q" and at is None:
            listed = symbolic.coefficients_in_basis(result, basis)
            record |= {"basis": basis, "basis_coefficients": [str(c) for c in listed]}
        output.show(record, result, "q", basis=basis)
