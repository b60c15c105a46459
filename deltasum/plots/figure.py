"""What all plots share. Figures are made without pyplot, so they need no screen."""

import os
from pathlib import Path

from matplotlib.figure import Figure

from deltasum.files.output import check_writable, replacing
from graphs.runtime.errors import InputError

_FORMATS = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def new_figure(width: float = 6.4, height: float = 4.8) -> Figure:
    """An empty figure; sizes are in inches."""
    return Figure(figsize=(width, height), dpi=130, layout="constrained")


def literal(text: object) -> str:
    """A user's text, which matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


def check_plot_path(path: str | os.PathLike[str]) -> None:
    """Fail before a long job if its plot could not be saved."""
    if Path(path).suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a plot's name ends in one of {', '.join(_FORMATS)}")
    check_writable(path)


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write a figure in the format that its file name asks for."""
    check_plot_path(path)
    with replacing(path) as temporary:
        figure.savefig(temporary)
