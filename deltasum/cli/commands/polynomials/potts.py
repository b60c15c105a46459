"""``deltasum potts``."""

from pathlib import PurePath
from typing import Annotated, Any

import typer
from flint import fmpz_poly

import numeric
from deltasum.cli.commands.polynomials.answers import (
    Check,
    Couplings,
    FixedQ,
    FixedV,
    PolynomialChoice,
    answer,
)
from deltasum.cli.commands.polynomials.output import PolynomialOutput, exact_text
from deltasum.cli.common.console import print_json
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Plot, exact_number
from deltasum.files.output import csv_text, write_text
from graphs.runtime.errors import InputError
from symbolic.algebra.display import monomials

_MOST_TEMPERATURES = 100_000


@with_groups
def command(
    source: GraphInput,
    output: PolynomialOutput,
    engine: EngineOptions,
    q: FixedQ = None,
    v: FixedV = None,
    couplings: Couplings = None,
    density: Annotated[
        bool, typer.Option("--density", help="The density of states, at a whole --q.")
    ] = False,
    temperatures: Annotated[
        str | None,
        typer.Option(metavar="LOW:HIGH:N", help="Thermodynamics at a whole --q; or list T1,T2,..."),
    ] = None,
    coupling: Annotated[
        float, typer.Option(metavar="J", help="For thermodynamics; negative is antiferromagnetic.")
    ] = 1.0,
    csv: Csv = None,
    plot: Plot = None,
    check: Check = False,
) -> None:
    """The Potts partition function Z(q, v), its density of states and thermodynamics.

    For Fisher zeros, see: deltasum zeros GRAPH --polynomial potts --q 2

    Example: deltasum potts square:6x6 --q 2 --temperatures 0.2:3:15 --plot ising.png
    """
    choice = PolynomialChoice("potts", q, v, couplings)
    if not (density or temperatures or plot or csv):
        for graph in source.graphs():
            request = choice.request(graph)
            record, result = answer(source, graph, request, engine, check)
            if len(request.variables) == 1:
                terms = ((k, str(c)) for (k,), c in reversed(monomials(result)))
                record["terms"] = [[k, 0, c] if q is None else [0, k, c] for k, c in terms]
            output.show(record, result, *request.variables)
        return

    states = exact_number("--q", q or "0")
    if states.denominator != 1 or states < 1 or v is not None or couplings is not None:
        raise InputError("the density of states and thermodynamics need --q 1, 2, 3, ... and no v")
    grid, graph = _temperatures(temperatures or "0.05:3:60"), source.only()
    record, result = answer(source, graph, choice.request(graph), engine, check)
    counts = [int(count) for count in result(fmpz_poly([-1, 1])).coeffs()]
    curves = numeric.potts_thermodynamics(counts, grid, coupling=coupling)
    by_level = [exact_text(count) for count in counts]
    columns: dict[str, Any] = {name: values.tolist() for name, values in vars(curves).items()}
    listed = {"equal_edges": range(len(counts)), "count": by_level} if density else columns
    table = csv_text(list(listed), zip(*listed.values(), strict=True))
    if output.json:
        print_json(record | {"density_of_states": by_level, "coupling": coupling} | columns)
    else:
        print(table, end="")
    if csv:
        write_text(csv, table)
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.potts import plot_thermodynamics

        title = f"Potts model on {PurePath(source.graph).name}, q = {states}, J = {coupling:g}"
        save_figure(plot_thermodynamics(counts, curves, len(graph), title), plot)


def _temperatures(text: str) -> list[float]:
    numbers = [exact_number("--temperatures", word) for word in text.replace(":", ",").split(",")]
    if not all(1e-300 < number < 1e300 for number in numbers):
        raise InputError("--temperatures: every number must be positive")
    if ":" not in text:
        return [float(number) for number in numbers]
    if len(numbers) != 3 or numbers[2] % 1 or not 2 <= numbers[2] <= _MOST_TEMPERATURES:
        raise InputError(f"--temperatures: write LOW:HIGH:N, with N from 2 to {_MOST_TEMPERATURES}")
    low, high, count = numbers
    return [float(low + (high - low) * k / (count - 1)) for k in range(int(count))]
