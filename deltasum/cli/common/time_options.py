"""The option that states the unit of a file's spike times."""

from typing import Annotated

import typer

from graphs.runtime.errors import InputError


def _unit(text: str | None) -> str | None:
    if text is None:
        return None
    from deltasum.files.spikes.time_units import time_unit

    try:
        return time_unit(text)
    except InputError as error:
        raise typer.BadParameter(str(error)) from None


TimeUnit = Annotated[
    str | None,
    typer.Option(
        "--time-unit",
        metavar="s|ms|us",
        callback=_unit,
        help="Unit of the file's times, unless a column's name states it, as time_ms does.",
    ),
]
