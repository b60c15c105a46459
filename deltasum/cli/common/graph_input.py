"""The GRAPH argument and its options."""

import itertools
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

import networkx as nx
import typer

from deltasum.cli.common.console import warnings_as_notes
from deltasum.cli.common.options import Seed
from graphs.families import FAMILY_NAMES, family, family_name
from graphs.lattices import diluted
from graphs.runtime.errors import InputError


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
            help="Override detection: edgelist, csv, matrix, adjlist, dimacs, pace, mtx, graph6, "
            "sparse6, gml, graphml, json or dot."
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

    def graphs(self, *, pattern: bool = False) -> Iterator[nx.Graph]:
        """Each graph in turn. See `read_graphs` for `pattern`."""
        for graph in self._read(pattern) if self._is_file() else [self._build()]:
            if self.dilute_bonds or self.dilute_sites:
                graph = diluted(
                    graph, bonds=self.dilute_bonds, sites=self.dilute_sites, seed=self.seed
                )
            yield graph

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
        return family(
            self.graph,
            periodic=re.sub(r"[,\s]", "", self.periodic.lower()),
            next_nearest=self.next_nearest,
            seed=self.seed,
            connectivity=self.connectivity,
        )

    def _read(self, pattern: bool) -> Iterator[nx.Graph]:
        from deltasum.files.graphs.read import read_graphs

        if self.periodic or self.next_nearest or self.connectivity:
            raise InputError(
                f"{self.graph}: --periodic, --next-nearest and --connectivity are for families"
            )
        graphs = read_graphs(self.graph, self.format, undirected=self.undirected, pattern=pattern)
        while True:
            with warnings_as_notes():  # now, since the job that follows may take hours
                graph = next(graphs, None)
            if graph is None:
                return
            yield graph
