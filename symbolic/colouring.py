"""The chromatic number."""

import itertools
import math
from typing import Unpack

import networkx as nx

from graphs.adjacency import simple_adjacency
from graphs.colouring import colourable, greedy_clique
from graphs.runtime.errors import InputError
from symbolic.engines.resources import Options, Resources
from symbolic.polynomials.core.definition import Request
from symbolic.polynomials.core.factorisation import factorised
from symbolic.polynomials.core.pipeline import planned

_FIRST_SEARCH = 5_000  # backtracking steps, before the polynomial is considered
_STEPS_PER_SECOND = 100_000


def chromatic_number(graph: nx.Graph, /, **options: Unpack[Options]) -> int:
    """The fewest colours with which neighbours can all differ.

    Backtracking usually settles it at once, also where the polynomial is out of reach. Where it
    takes longer than the polynomial would, the answer is the first k with P(G, k) > 0.

    >>> chromatic_number(nx.petersen_graph())
    3
    """
    resources, adjacency = Resources.of(options, graph), simple_adjacency(graph)
    if nx.number_of_selfloops(graph):
        raise InputError("a graph with a loop has no colouring, and so no chromatic number")
    pieces, known = factorised(adjacency), dict[int, int]()
    for number, piece in reversed(list(enumerate(pieces))):
        needs = [k + 1 for k in piece.roots] + [2 + length % 2 for length in piece.cycles]
        needs += [sum(known.pop(part) for part in join) for join in piece.joins]
        known[number] = max(needs, default=0)
        for atom in piece.atoms:
            known[number] = _at_least(known[number], atom, resources)
    return known[0]


def _at_least(colours: int, atom: dict[int, set[int]], resources: Resources) -> int:
    """The larger of `colours` and the atom's chromatic number."""
    colours, steps = max(colours, len(greedy_clique(atom))), float(_FIRST_SEARCH + len(atom))
    colouring = None
    while not (answer := colourable(atom, colours, steps, resources.progress)):
        if answer is not None:
            colours += 1
        elif colouring is None:
            colouring = planned(nx.from_dict_of_lists(atom), Request("chromatic"), resources)
            plan = colouring.plan
            steps = math.inf if plan.obstacle else plan.seconds * _STEPS_PER_SECOND
        else:
            polynomial = colouring.run()
            return next(k for k in itertools.count(colours) if polynomial(k))
    return colours
