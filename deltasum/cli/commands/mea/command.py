"""``deltasum mea``."""

import typer

from deltasum.cli.commands.mea.neighbourhoods import neighbourhoods
from deltasum.cli.commands.mea.simulate import simulate
from deltasum.cli.commands.mea.sort import sort

command = typer.Typer(
    no_args_is_help=True,
    help="Spike sorting on multielectrode arrays, by the delays between electrodes.\n\n"
    "Example: deltasum mea sort raw.bin --rate 40000 --positions xy.csv --gain 0.195",
)
for subcommand in (simulate, neighbourhoods, sort):
    command.command()(subcommand)
