"""``deltasum strip``."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from deltasum.cli.commands.strip.input import StripInput
from deltasum.cli.common.console import note, print_json
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Json, Scheduler, Workers, exact_number, output_path
from deltasum.files.output import write_csv
from deltasum.files.text.encodings import quoted
from graphs.runtime.errors import InputError

_PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


@with_groups
def command(
    source: StripInput,
    # typer has no options with an optional value, so the plot's name arrives as an argument.
    plot_file: Annotated[str | None, typer.Argument(metavar="", hidden=True)] = None,
    length: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Give the polynomial of N layers.")
    ] = None,
    zeros: Annotated[bool, typer.Option("--zeros", help="List that polynomial's zeros.")] = False,
    digits: Annotated[int, typer.Option(min=1, max=10_000, help="Digits of the zeros.")] = 40,
    matrix: Annotated[bool, typer.Option("--matrix", help="Give the transfer matrix.")] = False,
    recurrence: Annotated[
        bool | None,
        typer.Option(help="Default: if it is quick, or if nothing else is asked for."),
    ] = None,
    q: Annotated[
        list[str] | None,
        typer.Option("--q", metavar="Q", help="Give the degeneracy per site; may be repeated."),
    ] = None,
    curve: Annotated[bool, typer.Option("--curve", help="Find the limiting curve.")] = False,
    resolution: Annotated[
        float | None,
        typer.Option(metavar="H", help="Spacing of the curve's points. Default: 0.02 or 0.04."),
    ] = None,
    plot: Annotated[
        bool,
        typer.Option(
            "--plot",
            help="Draw the curve, and the zeros for --length. A FILE (.png, .pdf or .svg) may "
            "follow; by default it is named after the strip.",
        ),
    ] = False,
    csv: Annotated[
        Path | None,
        typer.Option(metavar="FILE", callback=output_path, help="Write the curve as CSV."),
    ] = None,
    json: Json = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """A strip's chromatic recurrence and its curve of zeros.

    Example: deltasum strip square:4 --length 18 --plot

    Example: deltasum strip cycle:5 --links twist.csv --matrix --q 4 --curve
    """
    from deltasum.cli.commands.strip.jobs import StripJobs
    from deltasum.cli.commands.strip.report import CURVE_COLUMNS, curve_rows
    from symbolic.strips.recurrence import check_degree

    if plot_file and source.strip.lower().endswith(_PICTURES):  # --plot FILE came first
        source, plot_file = replace(source, strip=plot_file), source.strip
    picture = _picture(plot, plot_file, source.plot_path(length))
    if zeros and length is None:
        raise InputError("--zeros needs --length")
    values = [_finite(text) for text in q or ()]
    curve = curve or plot or csv is not None or resolution is not None
    if curve:
        from numeric.strips.curve import check_resolution

        check_resolution(resolution, "--resolution")
    strip = source.build()
    check_degree((length or 1) * len(strip.layer))

    sizes = {
        "vertices": len(strip.layer),
        "edges": len(strip.layer.edges),
        "links": len(strip.links),
    }
    record = {"strip": source.strip, "layer": sizes, "recurrence": None}
    jobs = StripJobs(strip, record, json, workers, scheduler)
    jobs.say([f"{source.title}: {', '.join(f'{k} {n}' for k, n in sizes.items())} in a layer"])
    if matrix:
        jobs.matrix()
    if recurrence is not False:
        others = matrix or curve or length is not None or bool(values)
        jobs.recurrence(unasked=others and not recurrence)
    drawn = {}
    if length is not None:
        polynomial = jobs.polynomial(length)
        if zeros or plot:
            drawn[f"zeros of {length} layers"] = jobs.zeros(
                polynomial, digits if zeros else 8, zeros
            )
    jobs.degeneracies(values)
    limit = jobs.curve(resolution) if curve else None
    if json:
        print_json(record)
    if limit and csv:
        write_csv(csv, CURVE_COLUMNS, curve_rows(limit))
    if limit and picture:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.strips import plot_strip

        save_figure(plot_strip(limit, f"Chromatic zeros of {source.title}", drawn), picture)
        if plot_file is None:
            note(f"the plot is in {picture}")


def _picture(plot: bool, name: str | None, default: Path) -> Path | None:
    if not plot:
        if name is not None:
            raise InputError(f"unexpected argument {quoted(name)} (see --help)")
        return None
    from deltasum.plots.figure import check_plot_path

    path = default if name is None else Path(name)
    check_plot_path(path)
    return path


def _finite(text: str) -> float:
    value = exact_number("--q", text)
    if abs(value) > 1e300:
        raise InputError(f"--q: {quoted(text)} is too large")
    return float(value)
