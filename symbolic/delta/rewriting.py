"""The rewriting engine of Timme, Van Bussel, Fliegner and Stolzenberg, New J. Phys. 11, 023001.

It works in any ring and compiles nothing, so it takes the small jobs and checks the others.
"""

from collections.abc import Iterator
from typing import NamedTuple

from graphs.runtime.progress import Progress, silent
from symbolic.delta.network import Edge, Element, Network, Rules
from symbolic.delta.terms import ONE, Table, mark, multiply_edge, sum_out


class Rewrite(NamedTuple):
    """The table after an edge's factor is multiplied in or, with no edge, a vertex summed out."""

    vertex: int
    edge: Edge | None
    table: Table


def rewrites(network: Network, rules: Rules) -> Iterator[Rewrite]:
    """Every step of the computation, up to the last vertex."""
    pending: dict[int, set[int]] = {vertex: set() for vertex in range(len(network))}
    for vertex, edge in network.edges():
        pending[vertex].add(edge.to)
        pending[edge.to].add(vertex)
    checked = pending if network.forward_check else None

    table: Table = {ONE: 1}
    for vertex, edges in enumerate(network.later[:-1]):
        if vertex in network.terminals:
            table = mark(table, vertex)
        # One edge at a time, so the table at most doubles between collections.
        for edge in edges:
            pending[vertex].remove(edge.to)
            pending[edge.to].remove(vertex)
            table = multiply_edge(table, vertex, edge.to, rules.factors[edge.factor], checked)
            yield Rewrite(vertex, edge, table)
        table = sum_out(table, vertex, rules)
        yield Rewrite(vertex, None, table)


def rewrite(network: Network, rules: Rules, progress: Progress = silent) -> Element:
    """The sum over all spins but the last."""
    table: Table = {ONE: 1}
    for step in rewrites(network, rules):
        progress("rewriting", step.vertex / len(network))
        table = step.table
    return sum(table.values())
