"""``deltasum bandwidth``."""

from pathlib import Path
from typing import Annotated

import typer

from deltasum.cli.commands.bandwidth.options import BandwidthOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from graphs.runtime.errors import InputError


@with_groups
def command(
    source: GraphInput,
    options: BandwidthOptions,
    sizes: Annotated[
        str | None, typer.Argument(metavar="K", help="Sizes of the subsets: 3, 2,3 or 2-5.")
    ] = None,
    span: Annotated[
        str | None, typer.Argument(metavar="B", help="The largest max X - min X.")
    ] = None,
) -> None:
    """The bandwidth of a graph, a matrix or G(N,K,B).

    Give a GRAPH or a matrix file, or the three numbers N K B.

    G(N,K,B) has the subsets of 0..N with a size in K that span at most B, and joins two if their
    union does. Its bandwidth is exact. Any other graph gets proved bounds, which meet if it is
    small. --csv writes the numbering.

    Example: deltasum bandwidth 200 2 70 --plot sweep.png

    Example: deltasum bandwidth karate --csv numbering.csv
    """
    from deltasum.cli.commands.bandwidth.report import report_graphs, report_window

    if options.check and (options.ordering or options.bounds or options.csv):
        raise InputError("--check measures a given numbering; drop --ordering, --bounds and --csv")
    if sizes is not None and span is not None:
        if source != GraphInput(source.graph, seed=source.seed):
            raise InputError("the options of files and lattices do not apply to G(N,K,B)")
        report_window(source.graph, sizes, span, options)
    elif sizes is not None or (source.graph.isdigit() and not Path(source.graph).exists()):
        raise InputError("give a GRAPH, or all three of N K B, as in: deltasum bandwidth 20 2,3 9")
    elif options.ordering or options.bounds:
        raise InputError("--ordering and --bounds are for G(N,K,B); for a GRAPH, try --effort 0")
    else:
        report_graphs(source, options)
