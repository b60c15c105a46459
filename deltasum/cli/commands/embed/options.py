"""The options of ``deltasum embed``."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from deltasum.cli.common.options import Csv, Json, Plot, output_path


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
