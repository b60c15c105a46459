"""Whether so many colours suffice, as a question for the SAT solver CaDiCaL."""

import heapq
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from graphs.adjacency import Adjacency, renumbered
from graphs.colouring import Colouring

BYTES_PER_CLAUSE = 200
_CONFLICTS = 3_000  # in one turn of the solver, during which Ctrl-C has to wait


def search(
    adjacency: Adjacency, cliques: list[tuple[int, ...]], colours: int
) -> Iterator[Colouring | None]:
    """None after each short turn, then a colouring if there is one. `cliques` is largest first."""
    from pysat.solvers import Solver

    order = _most_linked_first(adjacency, cliques[0])
    number = {vertex: index for index, vertex in enumerate(order)}
    numbered = [[number[vertex] for vertex in clique] for clique in cliques]
    # In the main thread the solver would catch Ctrl-C itself, by a jump out of its own code.
    with Solver(name="cadical195") as solver, ThreadPoolExecutor(1) as thread:
        for clause in _clauses(renumbered(adjacency, order), numbered, colours):
            solver.add_clause(clause)
        while True:
            solver.conf_budget(_CONFLICTS)
            if (possible := thread.submit(solver.solve_limited).result()) is not None:
                break
            yield None
        model = solver.get_model()
    if possible:
        yield {
            vertex: next(c for c in range(colours) if model[index * colours + c] > 0)
            for index, vertex in enumerate(order)
        }


def _most_linked_first(adjacency: Adjacency, clique: tuple[int, ...]) -> list[int]:
    """The clique, and then always the vertex with the most neighbours already taken."""
    links = dict.fromkeys(adjacency, 0) | dict.fromkeys(clique, 2 * len(adjacency))
    waiting = sorted((-links[v], -len(adjacency[v]), v) for v in adjacency)
    order = []
    while links:
        vertex = heapq.heappop(waiting)[2]
        if links.pop(vertex, None) is not None:
            order.append(vertex)
            for other in adjacency[vertex] & links.keys():
                links[other] += 1
                heapq.heappush(waiting, (-links[other], -len(adjacency[other]), other))
    return order


def _clauses(adjacency: Adjacency, cliques: list[list[int]], colours: int) -> Iterator[list[int]]:
    """The first clique must be the first vertices."""

    def has(vertex: int, colour: int) -> int:
        return 1 + vertex * colours + colour

    def used_up_to(vertex: int, colour: int) -> int:
        return has(len(adjacency) + vertex, colour)

    fixed = len(cliques[0])
    yield from ([has(vertex, vertex)] for vertex in range(fixed))
    for v, others in adjacency.items():
        yield [has(v, c) for c in range(colours)]
        yield from ([-has(u, c), -has(v, c)] for u in others if u < v for c in range(colours))
    # The colours outside the clique are interchangeable, so they may as well appear in order.
    if colours > fixed + 1:
        yield from ([-used_up_to(fixed - 1, c)] for c in range(fixed, colours))
        for v in range(fixed, len(adjacency)):
            for c in range(fixed, colours - 1):
                yield [-used_up_to(v, c), used_up_to(v - 1, c), has(v, c)]
                yield [-has(v, c + 1), used_up_to(v - 1, c)]
    # A full clique holds every colour. The solver cannot count, and would be slow to learn this.
    for clique in cliques:
        if len(clique) == colours:
            yield from ([has(v, c) for v in clique] for c in range(colours))
