"""``deltasum embed``."""

from typing import Annotated

import typer

from deltasum.cli.commands.embed.options import EmbedOptions
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import naming_options
from graphs.runtime.errors import InputError

_OPTIONS = {
    "the exponent": "--exponent",
    "q must": "--counterexample: Q must",
    "the construction needs": "--counterexample Q,K needs",
}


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
    """Whether distances are Euclidean, and in what dimension.

    The verdict is exact, and comes with a certificate.

    Decimals are read as exact rationals. One distance may be written as ?, and is then solved
    for. --csv writes coordinates, or the trains of a counterexample.

    Example: deltasum embed distances.csv --exponent 1/2 --latex

    Example: deltasum embed --counterexample 1,1 --exponent 1/4 --csv trains.csv
    """
    from deltasum.cli.commands.embed.jobs import embed_counterexample, embed_file

    if options.json and options.latex:
        raise InputError("choose one of --json and --latex")
    if (distances is None) == (counterexample is None):
        raise InputError("give either a file of distances or --counterexample Q,K (see --help)")
    with naming_options(_OPTIONS):
        if distances is not None:
            embed_file(distances, options)
        else:
            embed_counterexample(counterexample or "", options)
