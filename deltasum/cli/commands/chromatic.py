"""``deltasum chromatic``."""

from typing import Annotated

import typer

import symbolic
from deltasum.cli.console import print_json
from deltasum.cli.engine_options import EngineOptions
from deltasum.cli.graph_input import GraphInput
from deltasum.cli.groups import with_groups
from deltasum.cli.options import exact_number
from deltasum.cli.polynomial_output import PolynomialOutput
from graphs.errors import InputError
from symbolic.bases import BASES


@with_groups
def command(
    source: GraphInput,
    output: PolynomialOutput,
    engine: EngineOptions,
    at: Annotated[str | None, typer.Option(metavar="Q", help="Only the value at this q.")] = None,
    number: Annotated[bool, typer.Option("--number", help="Only the chromatic number.")] = False,
    basis: Annotated[str, typer.Option(help="q, q-1, or falling (factorials).")] = "q",
) -> None:
    """The chromatic polynomial: the number of proper colourings with q colours.

    Example: deltasum chromatic square:6x6 --factored
    """
    if basis not in BASES or (basis != "q" and output.factored):
        raise InputError(f"--basis is one of {', '.join(BASES)}; only q goes with --factored")
    if number and at is not None:
        raise InputError("choose one of --at and --number")
    q = None if at is None else exact_number("--at", at)
    for graph in source.graphs():
        record = source.describe(graph)
        if number:
            with engine.session() as options:
                colours = symbolic.chromatic_number(graph, **options)
            print_json(record | {"chromatic_number": colours}) if output.json else print(colours)
        elif q is not None:
            with engine.session() as options:
                value = symbolic.chromatic_value(graph, q, **options)
            output.show_value(record | {"q": str(q)}, value)
        else:
            with engine.session() as options:
                polynomial = symbolic.chromatic_polynomial(graph, **options)
            if basis != "q":
                listed = symbolic.coefficients_in_basis(polynomial, basis)
                record |= {"basis": basis, "basis_coefficients": [str(c) for c in listed]}
            output.show(record, polynomial, "q", basis=basis)
