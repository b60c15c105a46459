"""``deltasum plan``."""

from typing import Annotated

import typer

import symbolic
from deltasum.cli.common.console import print_json
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Json
from symbolic.polynomials import NAMES


@with_groups
def command(
    source: GraphInput,
    engine: EngineOptions,
    polynomial: Annotated[str, typer.Option(help=f"One of {', '.join(NAMES)}.")] = "chromatic",
    json: Json = False,
) -> None:
    """Predict a polynomial's terms, memory and time, without computing it.

    Example: deltasum plan cubic:4x4x4 --memory 8G
    """
    for graph in source.graphs():
        with engine.session() as options:
            plan = symbolic.plan_polynomial(graph, polynomial.lower(), **options)
        print_json(source.describe(graph) | plan.as_dict()) if json else print(plan, flush=True)
