"""``deltasum hh fi``."""

from typing import Annotated

import typer

from deltasum.cli.commands.hh.current_clamp import clamp_stepping
from deltasum.cli.commands.hh.options import MembraneOptions, number_list
from deltasum.cli.common.console import note, print_json, progress_bar
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Json, Plot
from deltasum.files.output import csv_text, write_csv

_FULL_SPIKE_MV = 65  # a true spike rises from below rest to above 0 mV


@with_groups
def fi(
    neuron: MembraneOptions,
    currents: Annotated[
        str, typer.Option(metavar="LIST", help="In µA/cm², as 5,10,20 or FIRST:LAST:COUNT.")
    ] = "0:20:41",
    duration: Annotated[float, typer.Option(metavar="MS", help="Of each current.")] = 1000,
    json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """The firing rate against a steady current: the f–I curve.

    Each current is switched on at rest, and the rate is that of the second half of the run.

    Example: deltasum hh fi --convention modern --plot fi.png
    """
    from numeric.hodgkin_huxley import firing_curve

    options = clamp_stepping(neuron)
    options["membrane"] = neuron.membrane()
    with progress_bar() as options["progress"]:
        curve = firing_curve(number_list("--currents", currents) or [], duration, **options)
    columns = {name: values.tolist() for name, values in vars(curve).items()}
    header, rows = (
        ["current", "rate_hz", "spikes", "swing_mv"],
        list(zip(*columns.values(), strict=True)),
    )
    if json:
        print_json(columns | {"duration_ms": duration, "convention": neuron.convention})
    else:
        short = ([f"{i:g}", f"{rate:.2f}", n, f"{swing:.1f}"] for i, rate, n, swing in rows)
        print(csv_text(header, short), end="", flush=True)
    small = (curve.swing_mv < _FULL_SPIKE_MV) & ((curve.swing_mv > 1) | (curve.rates_hz > 0))
    if small.any():
        note(
            f"at {small.sum()} current(s), from {curve.currents[small].min():g} µA/cm², V swings "
            f"by under {_FULL_SPIKE_MV} mV: ripples that count as spikes only if m rises past h"
        )
    if csv:
        write_csv(csv, header, rows)
    if plot:
        from deltasum.plots.current_clamp import plot_firing_curve
        from deltasum.plots.figure import save_figure

        save_figure(plot_firing_curve(curve), plot)
