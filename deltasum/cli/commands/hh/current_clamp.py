"""``deltasum hh simulate --current``."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from deltasum.cli.commands.hh.options import MembraneOptions, number
from deltasum.cli.common.console import note, print_json, progress_bar
from deltasum.files.output import write_csv
from deltasum.files.text.numbers import is_number
from graphs.runtime.errors import InputError

if TYPE_CHECKING:
    import numpy as np

    from numeric.hodgkin_huxley import Membrane, Trace

_USUAL_DURATION_MS = 100.0
_ACCURATE_STEP_MS, _LONGEST_STEP_MS = 0.025, 0.5
_SPARSE_ROWS_MS = 1


@dataclass(frozen=True)
class CurrentOptions:
    """An injected current, in the place of the periodic input."""

    current: Annotated[
        str | None,
        typer.Option(metavar="NUMBER|FILE", help="Inject µA/cm², or a table time_ms,current."),
    ] = None
    duration: Annotated[
        float | None,
        typer.Option(metavar="MS", help="With --current. Default: 100, or the table's length."),
    ] = None
    on: Annotated[float | None, typer.Option(metavar="MS", help="Switch --current on then.")] = None
    off: Annotated[float | None, typer.Option(metavar="MS", help="Switch it off then.")] = None
    hold: Annotated[
        bool, typer.Option("--hold", help="A table's value holds until its next row.")
    ] = False

    def waveform(self) -> tuple[Callable[["np.ndarray"], "np.ndarray"], float]:
        """I(t), and how long to run."""
        import numpy as np

        from deltasum.files.fields.currents import read_current
        from numeric import hodgkin_huxley as hh

        source, duration = str(self.current), self.duration
        if duration is not None and not 0 < duration < np.inf:
            raise InputError(f"--duration must be a positive number of ms, not {duration:g}")
        if is_number(source) and not Path(source).exists():
            duration = duration or (self.off or self.on or 0) + _USUAL_DURATION_MS
            if self.hold or (self.on or 0) >= duration:
                raise InputError(
                    "--hold is for a table, and --on must be before the --duration ends"
                )
            return hh.step_current(number("--current", source), self.on or 0, self.off), duration
        if self.on is not None or self.off is not None:
            raise InputError("--on and --off are for a number, and --current is not one")
        times, values = read_current(source)
        if duration is None and times[-1] <= 0:
            raise InputError(f"{source}: its times end at {times[-1]:g} ms; give --duration")
        if not self.hold and ((np.diff(times) > _SPARSE_ROWS_MS) & (np.diff(values) != 0)).any():
            note(f"{source}: straight lines join its rows; --hold makes steps of them")
        if duration and duration > times[-1] + _SPARSE_ROWS_MS and values[-1]:
            note(f"{source}: it ends at {times[-1]:g} ms, and its last value holds from then on")
        return hh.tabulated_current(times, values, hold=self.hold), duration or float(times[-1])


def inject(
    injected: CurrentOptions,
    neuron: MembraneOptions,
    start: list[float] | None,
    keep_every: int,
    check_step: bool,
    outputs: tuple[bool, Path | None, Path | None],
) -> None:
    """Run from rest, and report. `outputs` are --json, --csv and --plot."""
    import numpy as np

    from numeric import hodgkin_huxley as hh

    json, csv, plot = outputs
    membrane, (current, duration) = neuron.membrane(), injected.waveform()
    options = clamp_stepping(neuron)
    options |= {"membrane": membrane, "start": start or membrane.rest_state()}
    with progress_bar() as options["progress"]:
        trace = hh.simulate_current(current, duration, keep_every=keep_every, **options)
        record = _record(trace, membrane, duration)
        if check_step:
            options["step_ms"] /= 2
            finer = hh.simulate_current(current, duration, keep_every=2 * keep_every, **options)
            record["step_error"] = _step_error(trace, finer)
    if json:
        print_json(record)
    else:
        print(*_lines(record), sep="\n")
    if csv:
        rows = np.column_stack([trace.time_ms, trace.states[:, :4], current(trace.time_ms)])
        write_csv(csv, ["time_ms", *"Vnmh", "current"], (row.tolist() for row in rows))
    if plot:
        from deltasum.plots.current_clamp import plot_current_clamp
        from deltasum.plots.figure import save_figure

        save_figure(plot_current_clamp(trace, current(trace.time_ms)), plot)


def clamp_stepping(neuron: MembraneOptions) -> dict[str, Any]:
    """The step and the scheme for an injected current."""
    from numeric.hodgkin_huxley.current_clamp import STEP_MS

    step = STEP_MS if neuron.step is None else neuron.step
    if not 0 < step <= _LONGEST_STEP_MS:
        raise InputError(
            f"--step is the solver's time step, above 0 and at most {_LONGEST_STEP_MS} ms; a step "
            "of current is simulate --current 10 --on 20 --off 80"
        )
    if step > _ACCURATE_STEP_MS:
        note(f"a time step over {_ACCURATE_STEP_MS} ms makes the spike times inexact")
    return {"step_ms": step, "scheme": neuron.scheme or "strang"}


def _record(trace: "Trace", membrane: "Membrane", duration: float) -> dict[str, Any]:
    times = trace.spike_times_ms
    span = float(times[-1] - times[0]) if len(times) else 0
    return {
        "spike_times": times.round(9).tolist(),
        "rate_hz": 1000 * (len(times) - 1) / span if span else 0.0,
        "duration_ms": duration,
        "step_ms": trace.step_ms,
        "convention": membrane.convention,
        "rest_mv": membrane.rest_state()[0],
        "peak_mv": float(trace["V"].max()),
        "final_state": trace.final_state[:4].tolist(),
    }


def _step_error(trace: "Trace", finer: "Trace") -> dict[str, Any]:
    ours, theirs = trace.spike_times_ms, finer.spike_times_ms
    shared = min(len(trace.states), len(finer.states))
    return {
        "step_ms": trace.step_ms,
        "voltage_mv": float(abs(trace["V"][:shared] - finer["V"][:shared]).max()),
        "spike_shift_ms": float(abs(ours - theirs).max(initial=0))
        if len(ours) == len(theirs)
        else None,
        "spike_counts": (len(ours), len(theirs)),
    }


def _lines(record: dict[str, Any]) -> list[str]:
    times = record["spike_times"]
    rate = f", at {record['rate_hz']:.4g} Hz from the first to the last" if len(times) > 1 else ""
    return [
        f"spike times (ms): {' '.join(f'{time:.2f}' for time in times) or 'none'}",
        f"{len(times)} spike{'s' * (len(times) != 1)} in {record['duration_ms']:g} ms{rate}",
        f"V rests at {record['rest_mv']:.1f} mV and peaks at {record['peak_mv']:.1f} mV",
        *([step_error_line(record["step_error"])] if "step_error" in record else []),
    ]


def step_error_line(error: dict[str, Any]) -> str:
    """What --check-step found."""
    shift, (ours, finer) = error["spike_shift_ms"], error["spike_counts"]
    spikes = f"{ours} spikes become {finer}" if shift is None else f"onsets by {shift:.3g} ms"
    return f"with half the step: V changes by up to {error['voltage_mv']:.3g} mV, and {spikes}"
