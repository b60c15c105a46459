"""``deltasum embed``."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from deltasum.cli.groups import with_groups
from deltasum.cli.options import Csv, Json, Plot, output_path
from graphs.errors import InputError


@dataclass(frozen=True)
class EmbedOptions:
    """How to read the distances, what to compute, and where it goes."""

    squared: Annotated[
        bool, typer.Option("--squared", help="The file holds squared distances.")
    ] = False
    symbols: Annotated[
        bool, typer.Option("--symbols", help="Allow entries such as 2*k or sqrt(2); names are > 0.")
    ] = False
    exponent: Annotated[
        str, typer.Option(metavar="P", help="Raise the distances to this power, such as 1/2.")
    ] = "1"
    largest_exponent: Annotated[
        bool, typer.Option("--largest-exponent", help="Also find the largest P <= 1 that embeds.")
    ] = False
    tolerance: Annotated[
        float | None,
        typer.Option(
            metavar="T",
            help="For measured data, add a floating-point verdict that ignores eigenvalues "
            "below T times the largest.",
        ),
    ] = None
    coordinates: Annotated[
        bool, typer.Option("--coordinates", help="Compute exact coordinates, however long.")
    ] = False
    check: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Check this certificate, rather than find one."),
    ] = None
    latex: Annotated[bool, typer.Option("--latex", help="Print a LaTeX document.")] = False
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", callback=output_path, help="Write the certificate as JSON."),
    ] = None
    json: Json = False
    csv: Csv = None
    plot: Plot = None


@with_groups
def command(
    options: EmbedOptions,
    distances: Annotated[
        str | None,
        typer.Argument(metavar="DISTANCES", help="A matrix or its triangle; - for standard input."),
    ] = None,
    counterexample: Annotated[
        str | None,
        typer.Option(
            metavar="Q,K",
            help="In place of a file, build spike trains whose distance D[Q,K]^P does not embed.",
        ),
    ] = None,
) -> None:
    """Whether distances are Euclidean, and in how few dimensions: exactly, with a certificate.

    Decimals are read as exact rationals. One distance may be written as ?, and is then solved
    for. --csv writes coordinates, or the trains of a counterexample.

    Example: deltasum embed distances.csv --exponent 1/2 --latex

    Example: deltasum embed --counterexample 1,1 --exponent 1/4 --csv trains.csv
    """
    from deltasum.cli.embed_jobs import embed_counterexample, embed_file

    if options.json and options.latex:
        raise InputError("choose one of --json and --latex")
    if distances is not None and counterexample is None:
        embed_file(distances, options)
    elif distances is None and counterexample is not None:
        embed_counterexample(counterexample, options)
    else:
        raise InputError("give either a file of distances or --counterexample Q,K (see --help)")
