"""The options of ``deltasum bandwidth``."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import typer

from deltasum.cli.common.options import Csv, Json, Plot


@dataclass(frozen=True)
class BandwidthOptions:
    """What to compute, and where it goes."""

    ordering: Annotated[
        Literal["lexicographic", "palindrome", "geometric"] | None,
        typer.Option(help="Also measure this ordering of G(N,K,B); --csv and --plot then show it."),
    ] = None
    bounds: Annotated[
        bool, typer.Option("--bounds", help="For G(N,K,B), only what closed forms prove.")
    ] = False
    effort: Annotated[
        float, typer.Option(min=0, help="For a GRAPH, how long to search; 1 is a few seconds.")
    ] = 1
    check: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Only measure the width of the numbering in this file."),
    ] = None
    json: Json = False
    csv: Csv = None
    plot: Plot = None
