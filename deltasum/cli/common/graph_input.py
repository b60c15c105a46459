"""The GRAPH argument and its options."""

import itertools
import os
import re
import select
import sys
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any

import networkx as nx
import typer

from deltasum.cli.common.console import note, warnings_as_notes
from deltasum.cli.common.options import Seed, naming_options
from deltasum.files.text.encodings import source_name
from graphs.families import FAMILY_NAMES, family, family_name
from graphs.lattices import diluted
from graphs.runtime.errors import InputError

if TYPE_CHECKING:
    from deltasum.files.graphs.read import GraphFile

_OPTIONS = {
    "connectivity": "--connectivity",
    "no axis": "--periodic: no axis",
    "a dilution": "each of --dilute-bonds and --dilute-sites",
}


@dataclass(frozen=True)
class GraphInput:
    """Where the graphs come from."""

    graph: Annotated[
        str,
        typer.Argument(
            metavar="GRAPH",
            help="A file, - for standard input, or a family: square:8x8, gnm:30,218, petersen, ...",
        ),
    ]
    format: Annotated[
        str | None,
        typer.Option(
            help="Override detection: edgelist, matrix, weights, adjlist, dimacs, pace, metis, "
            "mtx, pajek, sif, graph6, plantri, planar_code, gml, graphml, json, dot, matpower, ..."
        ),
    ] = None
    undirected: Annotated[
        bool, typer.Option("--undirected", help="Ignore the directions of a directed graph.")
    ] = False
    periodic: Annotated[str, typer.Option(metavar="AXES", help="Wrap a lattice: x or x,y.")] = ""
    next_nearest: Annotated[
        bool, typer.Option("--next-nearest", help="Add a lattice's next-nearest neighbours.")
    ] = False
    dilute_bonds: Annotated[
        float, typer.Option(metavar="P", help="Remove each edge with this probability.")
    ] = 0
    dilute_sites: Annotated[
        float, typer.Option(metavar="P", help="Remove each vertex with this probability.")
    ] = 0
    connectivity: Annotated[
        int, typer.Option(help="Redraw a random graph until it is connected (1) or 2-connected.")
    ] = 0
    seed: Seed = 0
    double_bonds: Annotated[
        bool, typer.Option("--double-bonds", help="Keep both bonds along a periodic side of 2.")
    ] = False
    header: Annotated[
        bool | None,
        typer.Option("--header/--no-header", help="Whether an edge list's first row is a header."),
    ] = None
    ends: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="The two columns of vertices, by name or from 1."),
    ] = None
    names: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Call the vertices by this attribute, or by their id."),
    ] = None
    count_reverses: Annotated[
        bool, typer.Option("--count-reverses", help="Read u,v and v,u as two parallel edges.")
    ] = False

    def graphs(self, *, pattern: bool = False) -> Iterator[nx.Graph]:
        """Each graph in turn. See `read_graphs` for `pattern`."""
        for graph in self._read(pattern) if self._is_file() else [self._build()]:
            if self.dilute_bonds or self.dilute_sites:
                with naming_options(_OPTIONS):
                    graph = diluted(
                        graph, bonds=self.dilute_bonds, sites=self.dilute_sites, seed=self.seed
                    )
            yield graph

    def graph6_lines(self) -> Iterator[tuple[int, str]] | None:
        """The lines of a graph6 or sparse6 stream with their numbers, lazily, and no graphs built.

        Each line is checked and has lost its header; one in sparse6 begins with a colon. For any
        other input, or a diluted one, this gives None, and `graphs` still works, even on a pipe.
        """
        if not self._is_file() or self.dilute_bonds or self.dilute_sites:
            return None
        file = self._open(pattern=False)
        lines = file.graph6_lines()
        if lines is None:
            self._unread.append(file)
        return lines

    def graph_of_line(self, number: int, code: str) -> nx.Graph:
        """The graph of one of `graph6_lines`."""
        from deltasum.files.graphs.builder import Reading
        from deltasum.files.graphs.formats.nauty import parse_line

        return parse_line(number, code, Reading(source_name(self.graph)))

    def stall_test(self) -> Callable[[], bool]:
        """Tells whether reading on may have to wait, so that answers should not be held back."""
        if self.graph != "-":
            return lambda: False
        try:
            watched = [sys.stdin.fileno()]
            select.select(watched, [], [], 0)
        except (OSError, ValueError):  # Windows cannot ask a pipe
            return sys.stdin.isatty
        return lambda: not select.select(watched, [], [], 0)[0]

    def only(self, *, pattern: bool = False) -> nx.Graph:
        """The graph, for a command that takes no stream."""
        found = list(itertools.islice(self.graphs(pattern=pattern), 2))
        if len(found) != 1:
            raise InputError(f"{self.graph}: this needs a single graph")
        return found[0]

    def describe(self, graph: nx.Graph) -> dict[str, Any]:
        """The keys that begin each JSON record."""
        return {"graph": self.graph, "vertices": len(graph), "edges": graph.number_of_edges()}

    def _is_file(self) -> bool:
        if self.graph == "-":
            return True
        if family_name(self.graph) in FAMILY_NAMES:
            return os.path.isfile(self.graph)
        return os.path.exists(self.graph) or not re.fullmatch(r"[\w-]+(:[^\\/]*)?", self.graph)

    def _build(self) -> nx.Graph:
        if self.format or self.header is not None or self.ends or self.names or self.count_reverses:
            note(f"{self.graph} is a family, so the options for reading a file have no effect")
        with warnings_as_notes(), naming_options(_OPTIONS):
            return family(
                self.graph,
                periodic=re.sub(r"[,\s]", "", self.periodic.lower()),
                next_nearest=self.next_nearest,
                seed=self.seed,
                connectivity=self.connectivity,
                double_bonds=self.double_bonds,
            )

    @cached_property
    def _unread(self) -> list["GraphFile"]:
        """The file, if `graph6_lines` has opened it in vain."""
        return []

    def _open(self, pattern: bool) -> "GraphFile":
        from deltasum.files.graphs.builder import Reading
        from deltasum.files.graphs.read import GraphFile

        if self._unread:
            return self._unread.pop()
        if self.periodic or self.next_nearest or self.connectivity or self.double_bonds:
            raise InputError(
                f"{self.graph}: --periodic, --double-bonds, --next-nearest and --connectivity "
                "are for families"
            )
        ends = None if self.ends is None else [name.strip() for name in self.ends.split(",")]
        choices = self.header, ends, self.names, self.count_reverses
        reading = Reading(source_name(self.graph), self.undirected or pattern, pattern, *choices)
        with warnings_as_notes():
            return GraphFile(self.graph, self.format, reading)

    def _read(self, pattern: bool) -> Iterator[nx.Graph]:
        graphs = self._open(pattern).graphs()
        while True:
            with warnings_as_notes():  # now, since the job that follows may take hours
                graph = next(graphs, None)
            if graph is None:
                return
            yield graph


def vertices_named(graph: nx.Graph, text: str | None) -> tuple[Hashable, ...] | None:
    """The vertices of an option such as --terminals: a list with commas, or a file of names."""
    if text is None:
        return None
    from deltasum.files.graphs.vertex_names import named_vertices

    return named_vertices(graph, text)
