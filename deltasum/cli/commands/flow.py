"""``deltasum flow``."""

from typing import Annotated

import typer

from deltasum.cli.answers import Check, PolynomialChoice, answer
from deltasum.cli.engine_options import EngineOptions
from deltasum.cli.graph_input import GraphInput
from deltasum.cli.groups import with_groups
from deltasum.cli.polynomial_output import PolynomialOutput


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
