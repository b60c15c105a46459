"""``deltasum tutte``."""

from typing import Annotated, Any

import networkx as nx
import typer

import symbolic
from deltasum.cli.commands.polynomials.answers import Check, answer, opening_keys, report_checks
from deltasum.cli.commands.polynomials.catalogues import Classes, show_classes
from deltasum.cli.commands.polynomials.output import PolynomialOutput, exact_text
from deltasum.cli.common.console import note, print_json
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import exact_number
from graphs.runtime.errors import InputError
from symbolic.counting import counts_within
from symbolic.polynomials.core.definition import Request

# The seconds that one count may take: when the counts were asked for, and as an extra in JSON.
_BY_THEMSELVES, _WITH_A_VALUE = 600.0, 2.0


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
        if fixed or evaluations:
            _values(source, graph, fixed, output, engine, check)
        else:
            record, polynomial = answer(source, graph, Request("tutte"), engine, check)
            counts = symbolic.tutte_evaluations(polynomial) if output.json else {}
            output.show(record | {"evaluations": _texts(counts)}, polynomial, "x", "y")


def _values(
    source: GraphInput,
    graph: nx.Graph,
    fixed: dict[str, Any],
    output: PolynomialOutput,
    engine: EngineOptions,
    check: bool,
) -> None:
    record, result = opening_keys(source, graph, Request("tutte")), None
    if fixed:
        record, result = answer(source, graph, Request("tutte", fixed), engine, check)
        if not output.json:
            return output.show(record, result)
    with engine.session() as options:
        found = counts_within(
            graph,
            _WITH_A_VALUE if fixed else _BY_THEMSELVES,
            options,
            whole=output.json and not fixed,
        )
        if check and not fixed:
            from symbolic.polynomials.core.confirm import confirm

            record["checks"] = [
                line
                for request, value in found.results
                for line in confirm(graph, request, value, options)
            ]
            report_checks(record)
    record |= {"evaluations": _texts(found.counts)} | (
        {"left_out": found.left_out} if found.left_out else {}
    )
    if not output.json:
        print(
            *(f"{name.replace('_', ' ')}: {n}" for name, n in record["evaluations"].items()),
            sep="\n",
        )
        for name, reason in found.left_out.items():
            note(f"the {name.replace('_', ' ')} are left out: {reason}")
    elif fixed or found.polynomial is not None:
        output.show(record, result if fixed else found.polynomial, "x", "y")
    else:
        print_json(record)


def _texts(counts: dict[str, int]) -> dict[str, str]:
    return {name: exact_text(count) for name, count in counts.items()}
