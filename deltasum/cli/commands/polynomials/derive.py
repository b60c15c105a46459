"""``deltasum derive``."""

from typing import Annotated

import typer

import symbolic
from deltasum.cli.commands.polynomials.answers import vertices_named
from deltasum.cli.common.console import print_json
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Json, Plot
from graphs.runtime.errors import InputError
from symbolic.polynomials import NAMES


@with_groups
def command(
    source: GraphInput,
    polynomial: Annotated[str, typer.Option(help=f"One of {', '.join(NAMES)}.")] = "chromatic",
    order: Annotated[
        str | None, typer.Option(metavar="A,B,...", help="The order of the vertices.")
    ] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print Markdown.")] = False,
    latex: Annotated[bool, typer.Option("--latex", help="Print a LaTeX document.")] = False,
    json: Json = False,
    plot: Plot = None,
) -> None:
    """Derive a small graph's polynomial by the delta rules, one vertex at a time.

    Example: deltasum derive triangle --plot frontier.png
    """
    if markdown + latex + json > 1:
        raise InputError("choose one of --markdown, --latex and --json")
    for graph in [source.only()] if latex or plot else source.graphs():
        derivation = symbolic.derive(graph, polynomial.lower(), order=vertices_named(graph, order))
        if json:
            steps = [
                {"spin": step.spin, "vertex": str(vertex), "frontier": step.frontier}
                | {"factors": [str(factor) for factor in step.factors]}
                | {key: str(getattr(step, key)) for key in ("expansion", "result", "dropped")}
                for vertex, step in zip(derivation.order, derivation.steps, strict=True)
            ]
            print_json(source.describe(graph) | {"polynomial": derivation.name, "steps": steps})
        else:
            print(
                derivation.latex() if latex else derivation.markdown() if markdown else derivation
            )
        if plot:
            from deltasum.plots.derivation import plot_derivation
            from deltasum.plots.figure import save_figure

            save_figure(plot_derivation(graph, derivation), plot)
