"""``deltasum spikes``."""

import typer

from deltasum.cli.commands.spikes.decode import controls, decode
from deltasum.cli.commands.spikes.distances import distances
from deltasum.cli.commands.spikes.simulate import simulate
from deltasum.cli.commands.spikes.tuning import tuning

command = typer.Typer(
    no_args_is_help=True,
    help="Distances between spike trains, and decoding the stimulus from them.\n\n"
    "Example: deltasum spikes simulate --preset phases | deltasum spikes decode - --plot code.png",
)
for subcommand in (decode, distances, tuning, controls, simulate):
    command.command()(subcommand)
