"""``deltasum hh``."""

from itertools import product
from typing import Annotated, Any

import typer

from deltasum.cli.commands.hh.density import density
from deltasum.cli.commands.hh.fi import fi
from deltasum.cli.commands.hh.options import (
    BurnIn,
    NeuronOptions,
    Periods,
    burn_in_for,
    number_list,
)
from deltasum.cli.commands.hh.simulate import simulate
from deltasum.cli.common.console import print_json, progress_bar
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Csv, Json, Plot, Scheduler, Workers
from deltasum.cluster import cluster_executor
from deltasum.files.output import csv_text, write_csv
from graphs.runtime.errors import InputError

command = typer.Typer(
    no_args_is_help=True,
    help="The Hodgkin-Huxley neuron, with steady or noisy input.\n\n"
    "Example: deltasum hh simulate --convention modern --current 10 --duration 200",
)
command.command()(simulate)
command.command()(fi)
command.command()(density)

Axis = Annotated[str | None, typer.Option(metavar="LIST", help="As 1,2,5 or FIRST:LAST:COUNT.")]


@command.command()
@with_groups
def ensemble(
    neuron: NeuronOptions,
    paths: Annotated[int, typer.Option(min=1, help="Independent paths.")] = 100,
    periods: Periods = 30,
    workers: Workers = None,
    scheduler: Scheduler = None,
    json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Spike times of many noisy paths from one start.

    Example: deltasum hh ensemble --preset irregular --paths 200 --plot raster.png
    """
    import numpy as np

    from numeric.hodgkin_huxley import simulate_ensemble

    model = neuron.model()
    options = neuron.stepping(model.period_ms)
    options["workers"] = workers
    with progress_bar() as options["progress"], cluster_executor(scheduler) as options["executor"]:
        trains = simulate_ensemble(model, periods, paths, **options).spike_times_ms
    each = np.array([len(times) for times in trains]) / periods
    error = float(each.std(ddof=1) / np.sqrt(paths)) if paths > 1 else None
    if json:
        times = [times.tolist() for times in trains]
        print_json({"spike_times": times, "rate": float(each.mean()), "rate_error": error})
    else:
        spread = "" if error is None else f" ± {error:.2g}"
        print(f"rate from the start: {each.mean():.4g}{spread} spikes per period")
    if csv:
        rows = ((path, time) for path, times in enumerate(trains) for time in times.tolist())
        write_csv(csv, ["path", "time_ms"], rows)
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.hodgkin_huxley import plot_raster

        save_figure(plot_raster(trains, periods * model.period_ms), plot)


@command.command()
@with_groups
def average(
    neuron: NeuronOptions,
    periods: Periods = 1000,
    burn_in: BurnIn = None,
    phase: Annotated[
        float | None, typer.Option(help="Average only at this time in each period, in ms.")
    ] = None,
    lyapunov: Annotated[
        bool, typer.Option("--lyapunov", help="Also estimate the Lyapunov exponent.")
    ] = False,
    json: Json = False,
) -> None:
    """Long-run means and mean squares, with standard errors.

    Example: deltasum hh average --preset dirichlet --periods 2000 --phase 0
    """
    import numpy as np

    from numeric import hodgkin_huxley as hh
    from numeric.hodgkin_huxley.model import COORDINATES

    model = neuron.model()
    options = neuron.stepping(model.period_ms, whole=True)
    options["burn_in"] = burn_in_for(periods, burn_in)
    with progress_bar() as options["progress"]:
        moments = hh.ergodic_average(
            model, periods, lambda _, x: np.hstack([x, x * x]), phase_ms=phase, **options
        )
        exponent = hh.lyapunov_exponent(model, periods, **options) if lyapunov else None
    names = [*COORDINATES, *(f"{name}^2" for name in COORDINATES)]
    means = dict(zip(names, moments.value.tolist(), strict=True))
    errors = dict(zip(names, moments.error.tolist(), strict=True))
    if exponent:
        means["lyapunov_per_ms"], errors["lyapunov_per_ms"] = exponent.value, exponent.error
    if json:
        print_json({"means": means, "errors": errors})
    else:
        print(*(f"{name}: {means[name]:.6g} ± {errors[name]:.2g}" for name in means), sep="\n")


@command.command()
@with_groups
def rates(
    neuron: NeuronOptions,
    amplitudes: Axis = None,
    input_periods: Axis = None,
    gammas: Axis = None,
    periods: Periods = 610,
    burn_in: BurnIn = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Spikes per period, by amplitude, period and noise.

    Example: deltasum hh rates --preset dirichlet --amplitudes 0:8:33 --plot staircase.png
    """
    from numeric.hodgkin_huxley import rate_map

    if input_periods and neuron.step is not None:
        raise InputError("the step follows --input-periods; give --steps-per-period, not --step")
    model = neuron.model()
    options: dict[str, Any] = neuron.stepping(model.period_ms) | {
        "amplitudes": number_list("--amplitudes", amplitudes),
        "periods_ms": number_list("--input-periods", input_periods),
        "gammas": number_list("--gammas", gammas),
        "burn_in": burn_in_for(periods, burn_in),
        "workers": workers,
    }
    with progress_bar() as options["progress"], cluster_executor(scheduler) as options["executor"]:
        found = rate_map(model, periods, **options)
    header = ["amplitude", "period_ms", "gamma", "rate", "rate_error"]
    points = product(found.amplitudes.tolist(), found.periods_ms.tolist(), found.gammas.tolist())
    results = zip(points, found.rates.ravel().tolist(), found.errors.ravel().tolist(), strict=True)
    rows = [[*point, rate, error] for point, rate, error in results]
    if json:
        print_json({"rates": [dict(zip(header, row, strict=True)) for row in rows]})
    else:
        print(csv_text(header, ([f"{value:.6g}" for value in row] for row in rows)), end="")
    if csv:
        write_csv(csv, header, rows)
    if plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.hodgkin_huxley import plot_rate_map

        save_figure(plot_rate_map(found), plot)


@command.command()
@with_groups
def threshold(
    neuron: NeuronOptions,
    periods: Periods = 100,
    burn_in: Annotated[int, typer.Option(min=0, help="Periods whose spikes do not count.")] = 0,
    tolerance: Annotated[float, typer.Option(help="Width of the final bracket, in mV.")] = 1e-3,
    json: Json = False,
) -> None:
    """The amplitude from which the neuron spikes.

    With noise, it is that of one Brownian path.

    Example: deltasum hh threshold --preset regular --deterministic
    """
    from numeric.hodgkin_huxley import spike_threshold

    model = neuron.model()
    options = neuron.stepping(model.period_ms)
    with progress_bar() as options["progress"]:
        found = spike_threshold(model, periods, burn_in=burn_in, tolerance=tolerance, **options)
    if json:
        print_json({"silent": found.silent, "spiking": found.spiking})
    else:
        print(f"silent at amplitude {found.silent:.10g}, spiking at {found.spiking:.10g}")
