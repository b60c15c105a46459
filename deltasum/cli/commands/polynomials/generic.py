"""The command of every polynomial that has no module of its own here."""

from typing import Annotated, Any

import typer

from deltasum.cli.commands.polynomials.answers import Check, answer, point_of
from deltasum.cli.commands.polynomials.output import PolynomialOutput
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from symbolic.polynomials.core.definition import Request, definition_of


class Parser(typer.core.TyperCommand):
    """Takes its help from the polynomial's definition."""

    def __init__(self, name: str, **settings: Any) -> None:
        settings["help"] = definition_of(name).summary
        super().__init__(name, **settings)


@with_groups
def command(
    context: typer.Context,
    source: GraphInput,
    output: PolynomialOutput,
    engine: EngineOptions,
    at: Annotated[
        str | None, typer.Option(metavar="POINT", help="Only the value at this point.")
    ] = None,
    check: Check = False,
) -> None:
    name = str(context.info_name)
    request = Request(name, point_of(name, at))
    for graph in source.graphs():
        output.show(*answer(source, graph, request, engine, check), *request.variables)
