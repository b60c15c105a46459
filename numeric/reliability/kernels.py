"""The sampling loops.

Every part is down at time 0, and is repaired at the rate of its weight, so that at time 1 it is
still down with its own chance of failing. A *state* is what is left of the network once the
working parts are contracted: rows (u, v, edge). The edge is −1 if it works, and a vertex that is
down has the number of vertices added to it. A contracted group bears its lowest number, which is
a terminal's if it holds one.
"""

from typing import Any

import numpy as np

from graphs.runtime.jit import inlined
from graphs.runtime.standalone import standalone


@inlined
def _uniform(seed: Any) -> float:
    """Steele, Lea and Flood's SplitMix64, which advances seed[0]."""
    seed[0] += np.uint64(0x9E3779B97F4A7C15)
    z = seed[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@inlined
def _group(leader: Any, vertex: int) -> int:
    while leader[vertex] != vertex:
        leader[vertex] = leader[leader[vertex]]
        vertex = leader[vertex]
    return vertex


@inlined
def _failed_cuts(down: Any, part: int, members: Any, starts: Any, led: Any) -> int:
    """How many of the listed cuts that begin with this part are wholly down."""
    count = 0
    for cut in range(led[part], led[part + 1]):
        index = starts[cut]
        while index < starts[cut + 1] and down[members[index]]:
            index += 1
        count += index == starts[cut + 1]
    return count


@standalone
def advance(
    rows: Any,
    bounds: Any,
    parents: Any,
    stays_down: Any,
    vertices: int,
    terminals: int,
    seed: Any,
    new_rows: Any,
    new_bounds: Any,
) -> int:
    """Let a copy of each parent state run for one stage, and keep those that still fail.

    State s is rows[bounds[s]:bounds[s + 1]]. Returns how many are kept; `parents` then begins with
    their parents.
    """
    edges = len(stays_down) - vertices
    leader, drawn = np.empty(2 * vertices, np.int32), np.empty(2 * vertices, np.int32)
    renamed = np.empty(2 * vertices, np.int32)
    for vertex in range(2 * vertices):
        leader[vertex], drawn[vertex] = vertex, -1
    kept = new_bounds[0] = 0
    for child in range(len(parents)):
        begin, end = bounds[parents[child]], bounds[parents[child] + 1]
        start = stop = new_bounds[kept]
        for row in range(begin, end):
            for side in range(2):
                vertex = rows[row, side]
                if vertex >= vertices:
                    if drawn[vertex] != child:
                        repaired = _uniform(seed) >= stays_down[edges + vertex - vertices]
                        drawn[vertex], renamed[vertex] = child, vertex - vertices * repaired
                    vertex = renamed[vertex]
                new_rows[stop, side] = vertex
            u, v, edge = new_rows[stop, 0], new_rows[stop, 1], rows[row, 2]
            if edge >= 0 and _uniform(seed) >= stays_down[edge]:
                edge = -1
            if edge < 0 and max(u, v) < vertices:
                u, v = _group(leader, u), _group(leader, v)
                leader[max(u, v)] = min(u, v)
            else:
                new_rows[stop, 2] = edge
                stop += 1
        apart, filled = False, start
        for row in range(start, stop):
            u, v = _group(leader, new_rows[row, 0]), _group(leader, new_rows[row, 1])
            new_rows[filled, 0], new_rows[filled, 1], new_rows[filled, 2] = u, v, new_rows[row, 2]
            filled += u != v
            apart |= (0 < u < terminals) | (0 < v < terminals)
        for row in range(begin, end):
            for side in range(2):
                vertex = rows[row, side]
                vertex -= vertices * (vertex >= vertices)
                leader[vertex] = vertex
        if apart:
            parents[kept] = parents[child]
            kept += 1
            new_bounds[kept] = filled
    return kept


@standalone
def mark_listed(
    rows: Any, bounds: Any, vertices: int, members: Any, starts: Any, led: Any, listed: Any
) -> None:
    """Say of each state whether a listed cut is down. Contraction never removes such a cut."""
    down = np.zeros(len(led), np.bool_)
    edges, parts = len(led) - 1 - vertices, np.empty(3 * len(led), np.int64)
    for state in range(len(listed)):
        count = 0
        for row in range(bounds[state], bounds[state + 1]):
            for column in range(3):
                part = rows[row, column] + (edges - vertices) * (column < 2)
                if part >= edges * (column < 2) and not down[part]:
                    down[part], parts[count] = True, part
                    count += 1
        failed = 0
        for index in range(count):
            failed += _failed_cuts(down, parts[index], members, starts, led)
        listed[state] = failed > 0
        for index in range(count):
            down[parts[index]] = False


@standalone
def count_firsts(
    forced: Any, relevant: Any, chances: Any, members: Any, starts: Any, led: Any, seed: Any
) -> int:
    """Karp and Luby's trials: with a cut forced down, succeed once in as many as are then down."""
    down, successes = np.zeros(len(chances), np.bool_), 0
    for cut in forced:
        for part in relevant:
            down[part] = _uniform(seed) < chances[part]
        for index in range(starts[cut], starts[cut + 1]):
            down[members[index]] = True
        failed = 0
        for part in relevant:
            if down[part]:
                failed += _failed_cuts(down, part, members, starts, led)
        successes += _uniform(seed) * failed < 1
    return successes
