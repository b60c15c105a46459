"""What exact and floating-point runs of ``deltasum inhibit`` write alike."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from deltasum.cli.commands.inhibit.options import Layout
from deltasum.files.output import write_csv
from graphs.runtime.errors import InputError

VERDICTS = {True: "yes", False: "no", None: "undecided"}


def write_columns(path: Path, layout: Layout, stimulus: list[Any], responses: list[Any]) -> None:
    """A row for each neuron, with a column for the stimulus and one for each response."""
    titles = [f"response_{k}" for k in range(1, len(responses) + 1)]
    names = layout.names or range(len(stimulus))
    header = ["neuron", "stimulus", *(titles if len(titles) > 1 else ["response"])]
    write_csv(path, header, zip(names, stimulus, *responses, strict=True))


def draw(
    path: Path, layout: Layout, stimulus: Any, responses: Sequence[Any], bounds: Sequence[Any]
) -> None:
    """Curves along a row of neurons, or pictures of a grid of them."""
    from deltasum.plots.figure import save_figure
    from deltasum.plots.inhibition import plot_pictures, plot_responses

    try:
        x, *solutions = (np.array(v, float).reshape(layout.shape) for v in (stimulus, *responses))
        pairs = np.array(bounds, float)
    except OverflowError:
        raise InputError(f"{path}: the numbers are too large to draw") from None
    if x.ndim == 1:
        save_figure(plot_responses(x, solutions, pairs, layout.names), path)
    else:
        save_figure(plot_pictures({"stimulus": x, "response": solutions[0]}), path)
