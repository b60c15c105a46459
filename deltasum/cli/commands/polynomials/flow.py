"""``deltasum flow``."""

from typing import Annotated

import typer

from deltasum.cli.commands.polynomials.answers import Check, PolynomialChoice, answer
from deltasum.cli.commands.polynomials.output import PolynomialOutput
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups


@with_groups
def command(
    source: GraphInput,
    output: PolynomialOutput,
    engine: EngineOptions,
    at: Annotated[str | None, typer.Option(metavar="Q", help="Only the value at this q.")] = None,
    check: Check = False,
) -> None:
    """The flow polynomial: the number of nowhere-zero q-flows.

    Example: deltasum flow petersen --factored
    """
    for graph in source.graphs():
        question = PolynomialChoice("flow", q=at).question(graph)
        output.show(*answer(source, graph, question, engine, check), *question.variables)
