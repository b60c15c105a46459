"""The argument and options of every command that takes spikes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from deltasum.cli.common.time_options import TimeUnit, time_value

if TYPE_CHECKING:
    from deltasum.files.networks.neuron_tables import LabelledRuns
    from deltasum.files.networks.simultaneous import NetworkSpikes

SOURCES = (
    "A table of spikes or trains, a train on each line, a raster, a file of NWB, NEST, Brian2, "
    "MATLAB or NumPy, a .stam file, a folder of Phy or NEST, or - for standard input."
)


@dataclass(frozen=True, kw_only=True)
class SpikeFileOptions:
    """What a file of spikes may leave unsaid."""

    neurons: Annotated[
        str | None, typer.Option(metavar="LIST", help="The neurons to read. Default: all.")
    ] = None
    time_unit: TimeUnit = None
    bin_width: Annotated[
        str | None,
        typer.Option("--bin", metavar="TIME", help="Read a 0/1 raster with bins this wide."),
    ] = None
    rate: Annotated[
        float | None,
        typer.Option(metavar="HZ", help="For Phy without params.py, or NEST's times in steps."),
    ] = None
    form: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="FORM",
            help="If it is unclear: lines or columns (a train in each), pairs (neuron and time), "
            "or table (with a header).",
        ),
    ] = None
    neuron_column: Annotated[
        str | None,
        typer.Option(metavar="COLUMNS", help="What names the neuron, or none for one neuron."),
    ] = None

    def arguments(self) -> dict[str, Any]:
        """The keywords that `read_trials` and `read_network_spikes` share."""
        return {
            "neurons": [name.strip() for name in self.neurons.split(",")] if self.neurons else None,
            "unit": self.time_unit,
            "bin_width": time_value("--bin", self.bin_width),
            "rate": self.rate,
            "form": self.form,
            "neuron_column": self.neuron_column,
        }


@dataclass(frozen=True, kw_only=True)
class SpikeInput(SpikeFileOptions):
    """The argument SPIKES, read as the simultaneous trains of a network.

    A command under `with_groups` takes ``source: SpikeInput``, in the place of its own argument
    and its own ``--time-unit``. It gains --neurons, --bin, --rate, --format and --neuron-column::

        found = source.read()          # a NetworkSpikes, in seconds; or source.read("ms")
        found.neurons                  # the names
        found.trains[run][neuron]      # times in rising order, on the file's clock
        found.merged(run)              # (times, neuron indices), in the order of time
        found.observed                 # None, or [run][neuron] -> rows (start, stop)

        data = source.read_runs(drive)  # LabelledRuns in ms, for numeric.lif.reconstruct
    """

    spikes: Annotated[str, typer.Argument(metavar="SPIKES", help=SOURCES)]

    def read(self, to: str = "s") -> "NetworkSpikes":
        """In the unit `to`. A spike that comes twice counts once, with a note."""
        from deltasum.files.networks.simultaneous import read_network_spikes

        return read_network_spikes(self.spikes, to=to, **self.arguments())

    def read_runs(self, drive: str | float | None = None) -> "LabelledRuns":
        """With the drives of a table, or one drive for all. A spike that comes twice is refused."""
        from deltasum.files.networks.neuron_tables import read_runs

        return read_runs(self.spikes, drive, **self.arguments())
