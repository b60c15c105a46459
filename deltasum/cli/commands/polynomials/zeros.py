"""``deltasum zeros``."""

from functools import lru_cache
from itertools import chain
from pathlib import PurePath
from typing import Annotated, Any

import networkx as nx
import typer

import numeric
from deltasum.cli.commands.polynomials.answers import Check, PolynomialChoice
from deltasum.cli.commands.polynomials.catalogues import answered
from deltasum.cli.common.console import print_json, progress_bar
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Json, Plot
from deltasum.files.output import write_csv
from graphs.runtime.errors import InputError
from symbolic.polynomials.core.definition import Request

_REMEMBERED = 2**14  # polynomials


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
    lee_yang: Annotated[
        bool, typer.Option("--lee-yang", help="The zeros in z = exp(H/T), at a fixed --q and --v.")
    ] = False,
) -> None:
    """The complex zeros of a graph polynomial, each with a certified radius.

    Example: deltasum zeros square:8x8 --digits 20 --plot zeros.png
    """
    from deltasum.cli.common.zero_output import COLUMNS, zero_line, zero_record

    requests: list[Request] = []  # the latest

    def request_of(graph: nx.Graph) -> Request:
        requests[:] = [choice.request(graph)]
        if len(requests[0].variables) != 1:
            raise InputError(
                "zeros need one free variable: fix Potts's --q or --v, Tutte's --x or --y"
            )
        return requests[0]

    @lru_cache(_REMEMBERED)
    def solved(coefficients: tuple[Any, ...]) -> tuple[list[dict[str, Any]], str]:
        """The records and the text. In a catalogue, many graphs share a polynomial."""
        with progress_bar() as progress:
            zeros = numeric.polynomial_zeros(coefficients, digits, progress=progress)
        if plot:
            pooled.update({(complex(zero.value), zero.multiplicity): zero for zero in zeros})
        records = [zero_record(zero, digits) for zero in zeros if json or csv]
        return records, "\n".join(zero_line(zero, digits) for zero in zeros if not json)

    rows, number = [], 0
    pooled: dict[tuple[complex, int], numeric.Zero] = {}
    is_plain = choice in (PolynomialChoice(), PolynomialChoice("chromatic"))
    if lee_yang:
        from deltasum.cli.commands.polynomials.lee_yang import in_the_field

        batches: Any = in_the_field(source, choice, engine, check, requests)
    else:
        asked = request_of(nx.Graph()) if is_plain else request_of
        batches = answered(source, asked, engine, check)
    for number, (_, record, polynomial) in enumerate(chain.from_iterable(batches), 1):
        records, text = solved(tuple(polynomial.coeffs()))
        if json:
            print_json(record | {"digits": digits, "zeros": records})
        else:
            print("\n" * (number > 1) + text, flush=True)
        rows += [[*row.values(), number] for row in records if csv]
    if csv:
        write_csv(csv, [*COLUMNS, "graph"], rows)
    if plot and number:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.zeros import plot_zeros

        (request,), name = requests, PurePath(source.graph).name
        name = f"{number:,} graphs" if number > 1 else "the graph" if name == "-" else name
        fixed = "".join(f", {variable} = {value}" for variable, value in request.fixed.items())
        kind = "Lee–Yang" if lee_yang else request.polynomial.capitalize()
        (variable,) = request.variables or ("z",)
        save_figure(
            plot_zeros({name: list(pooled.values())}, f"{kind} zeros of {name}{fixed}", variable),
            plot,
        )
