"""``deltasum zeros``."""

from pathlib import PurePath
from typing import Annotated

import typer

import numeric
import symbolic
from deltasum.cli.console import print_json
from deltasum.cli.engine_options import EngineOptions
from deltasum.cli.graph_input import GraphInput
from deltasum.cli.groups import with_groups
from deltasum.cli.options import Csv, Json, Plot
from deltasum.files.output import write_csv


@with_groups
def command(
    source: GraphInput,
    engine: EngineOptions,
    digits: Annotated[int, typer.Option(min=1, max=10_000, help="Significant digits.")] = 40,
    json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """The complex zeros of a graph polynomial, each with a certified radius.

    Example: deltasum zeros square:8x8 --digits 20 --plot zeros.png
    """
    from deltasum.cli.zero_output import COLUMNS, zero_line, zero_record

    rows, pooled = [], []
    for number, graph in enumerate(source.graphs(), 1):
        with engine.session() as options:
            polynomial = symbolic.chromatic_polynomial(graph, **options)
            zeros = numeric.polynomial_zeros(polynomial, digits, progress=options["progress"])
        records = [zero_record(zero, digits) for zero in zeros]
        if json:
            print_json(source.describe(graph) | {"digits": digits, "zeros": records})
        else:
            print(
                *[""] * (number > 1), *(zero_line(z, digits) for z in zeros), sep="\n", flush=True
            )
        rows += [[*record.values(), number] for record in records if csv]
        pooled += zeros if plot else []
    if csv:
        write_csv(csv, [*COLUMNS, "graph"], rows)
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.zeros import plot_zeros

        name = PurePath(source.graph).name
        save_figure(plot_zeros({name: pooled}, f"Chromatic zeros of {name}"), plot)
