"""Times on the command line, and the option that states the unit of a file's times."""

import re
from typing import Annotated, Any

import typer

from deltasum.files.text.encodings import quoted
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


def time_value(option: str, text: str | None) -> Any:
    """Seconds, unless a unit follows the number; None for None.

    >>> time_value("--tau", "62.5ms"), time_value("--tau", "2")
    (0.0625, 2.0)
    """
    from deltasum.files.spikes.time_units import time_parser, time_unit

    if text is None:
        return None
    digits = re.sub(r"[a-zµμ]+$", "", spelled := text.strip().lower())
    try:
        if not digits:
            raise InputError(f"{quoted(text)} is not a finite time")
        return time_parser(time_unit(spelled[len(digits) :] or "s"), "s")(digits.strip(), False)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None
