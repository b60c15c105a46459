"""``deltasum zeros``."""

from pathlib import PurePath
from typing import Annotated

import typer

import numeric
from deltasum.cli.commands.polynomials.answers import Check, PolynomialChoice, answer
from deltasum.cli.common.console import print_json, progress_bar
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Json, Plot
from deltasum.files.output import write_csv
from graphs.runtime.errors import InputError


@with_groups
def command(
    source: GraphInput,
    choice: PolynomialChoice,
    engine: EngineOptions,
    digits: Annotated[int, typer.Option(min=1, max=10_000, help="Significant digits.")] = 40,
    json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
    check: Check = False,
) -> None:
    """The complex zeros of a graph polynomial, each with a certified radius.

    Example: deltasum zeros square:8x8 --digits 20 --plot zeros.png
    """
    from deltasum.cli.common.zero_output import COLUMNS, zero_line, zero_record

    rows, pooled, number = [], [], 0
    for number, graph in enumerate(source.graphs(), 1):
        request = choice.request(graph)
        if len(request.variables) != 1:
            raise InputError(
                "zeros need one free variable: fix Potts's --q or --v, Tutte's --x or --y"
            )
        record, polynomial = answer(source, graph, request, engine, check)
        with progress_bar() as progress:
            zeros = numeric.polynomial_zeros(polynomial, digits, progress=progress)
        records = [zero_record(zero, digits) for zero in zeros]
        if json:
            print_json(record | {"digits": digits, "zeros": records})
        else:
            print(
                *[""] * (number > 1), *(zero_line(z, digits) for z in zeros), sep="\n", flush=True
            )
        rows += [[*row.values(), number] for row in records if csv]
        pooled += zeros if plot else []
    if csv:
        write_csv(csv, [*COLUMNS, "graph"], rows)
    if plot and number:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.zeros import plot_zeros

        name = PurePath(source.graph).name
        fixed = "".join(f", {variable} = {value}" for variable, value in request.fixed.items())
        title = f"{request.polynomial.capitalize()} zeros of {name}{fixed}"
        save_figure(plot_zeros({name: pooled}, title, *request.variables), plot)
