"""``deltasum embed``."""

from typing import Annotated

import typer

from deltasum.cli.commands.embed.options import EmbedOptions
from deltasum.cli.common.groups import with_groups
from graphs.runtime.errors import InputError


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
    from deltasum.cli.commands.embed.jobs import embed_counterexample, embed_file

    if options.json and options.latex:
        raise InputError("choose one of --json and --latex")
    if distances is not None and counterexample is None:
        embed_file(distances, options)
    elif distances is None and counterexample is not None:
        embed_counterexample(counterexample, options)
    else:
        raise InputError("give either a file of distances or --counterexample Q,K (see --help)")
