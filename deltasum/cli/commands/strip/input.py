"""The STRIP argument and its options."""

import os
import re
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Annotated

import typer

from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.options import Seed
from graphs.families import family_name
from graphs.runtime.errors import InputError
from symbolic.strips.lattices import CROSS_SECTIONS, lattice_strip
from symbolic.strips.strip import Strip


@dataclass(frozen=True)
class StripInput:
    """Where the layer and its links come from."""

    strip: Annotated[
        str,
        typer.Argument(
            metavar="STRIP",
            help="A lattice without its length (square:4, cubic:2x3, slice:2x4, ...), or the "
            "layer as a graph: a file, - for standard input, or a family such as cycle:5.",
        ),
    ]
    links: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Rows from,to: a vertex, and one in the next layer. Default: each to its copy.",
        ),
    ] = None
    periodic: Annotated[
        str, typer.Option(metavar="AXES", help="Wrap a lattice across the strip: x, y or x,y.")
    ] = ""
    next_nearest: Annotated[
        bool, typer.Option("--next-nearest", help="Add a lattice's next-nearest neighbours.")
    ] = False
    format: Annotated[
        str | None, typer.Option(help="The format of the layer's file, if detection fails.")
    ] = None
    undirected: Annotated[
        bool, typer.Option("--undirected", help="Ignore the directions of the layer's edges.")
    ] = False
    seed: Seed = 0

    def build(self) -> Strip:
        if family_name(self.strip) in CROSS_SECTIONS and not os.path.isfile(self.strip):
            if self.links:
                raise InputError(f"{self.strip}: a lattice has its own links; name a layer instead")
            return lattice_strip(self.strip, periodic=self._axes, next_nearest=self.next_nearest)
        if self.periodic or self.next_nearest:
            raise InputError(f"{self.strip}: --periodic and --next-nearest are for lattices")
        if self.strip == self.links == "-":
            raise InputError("standard input can hold the layer or the links, but not both")
        layer = GraphInput(self.strip, self.format, self.undirected, seed=self.seed).only()
        links = None
        if self.links is not None:
            from deltasum.files.graphs.strip_links import read_links

            links = read_links(self.links, layer)
        try:
            return Strip(layer, links)
        except InputError as error:
            raise InputError(f"{self.strip}: {error}") from None

    @property
    def title(self) -> str:
        name = "standard input" if self.strip == "-" else PurePath(self.strip).name
        notes = [f"periodic {' '.join(self._axes)}"] * bool(self._axes)
        return ", ".join([name, *notes, *["next-nearest"] * self.next_nearest])

    def plot_path(self, length: int | None) -> Path:
        """The file of a plot that was given no name."""
        words = re.findall(r"\w+", f"strip {self.title} {length or ''}")
        return Path("-".join(words)[:120] + ".png")

    @property
    def _axes(self) -> str:
        return re.sub(r"[,\s]", "", self.periodic.lower())
