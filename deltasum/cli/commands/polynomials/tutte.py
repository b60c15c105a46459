"""``deltasum tutte``."""

from typing import Annotated

import typer

import symbolic
from deltasum.cli.commands.polynomials.answers import Check, answer
from deltasum.cli.commands.polynomials.catalogues import Classes, show_classes
from deltasum.cli.commands.polynomials.output import PolynomialOutput, exact_text
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import exact_number
from graphs.runtime.errors import InputError
from symbolic.algebra.coefficients import substituted
from symbolic.algebra.exact import simplest
from symbolic.polynomials.core.definition import Request


@with_groups
def command(
    source: GraphInput,
    output: PolynomialOutput,
    engine: EngineOptions,
    at: Annotated[str | None, typer.Option(metavar="X,Y", help="Only the value here.")] = None,
    evaluations: Annotated[
        bool, typer.Option("--evaluations", help="Only the counts of forests, orientations, ...")
    ] = False,
    check: Check = False,
    classes: Classes = False,
) -> None:
    """The Tutte polynomial T(x, y).

    Example: deltasum tutte square:5x5 --evaluations
    """
    point = [] if at is None else [exact_number("--at", word) for word in at.split(",")]
    if at is not None and (len(point) != 2 or evaluations):
        raise InputError("--at takes two numbers, such as 2,1, and goes without --evaluations")
    fixed = dict(zip("xy", point, strict=False))
    if classes:
        if fixed or evaluations:
            raise InputError("--classes goes with neither --at nor --evaluations")
        return show_classes(source, Request("tutte"), output, engine, check)
    for graph in source.graphs():
        record, polynomial = answer(source, graph, Request("tutte"), engine, check)
        counts = {k: exact_text(n) for k, n in symbolic.tutte_evaluations(polynomial).items()}
        if evaluations and not output.json:
            print(*(f"{name.replace('_', ' ')}: {n}" for name, n in counts.items()), sep="\n")
        else:
            record |= {"evaluations": counts} | {name: str(x) for name, x in fixed.items()}
            output.show(
                record,
                simplest(substituted(polynomial, fixed)[0]) if fixed else polynomial,
                "x",
                "y",
            )
