"""The frontier engine's estimate, and its entry."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from symbolic.engines import rates
from symbolic.engines.circuits.engine import circuit_engine
from symbolic.engines.circuits.sizing import Shape, circuit_cost
from symbolic.engines.frontier.search import Path, PathSearch
from symbolic.engines.frontier.steps import SLOTS, repeats
from symbolic.engines.piece import Offer, Piece
from symbolic.engines.plan import Part
from symbolic.engines.resources import Resources

REPEATING = 1e6
"""From this many terms in all, it pays to look for layers that repeat."""


def walk_cost(
    piece: Piece, path: Path, moves: list[float], peak: float, settling: int, resources: Resources
) -> tuple[float, ...]:
    """`circuit_cost` of a walk with these moves at each vertex.

    A layer that repeats is taken to make no new terms after `settling` times.
    """
    total = found = sum(moves)
    if REPEATING < sum(path.sizes) < 1e13:
        reused = repeats(piece.network(path.order))[settling:]
        found -= sum(moves[reused[0] : reused[-1]]) if reused else 0
    building = found * rates.HASHED_MOVE[peak > 3e5]
    shape = Shape(len(moves), total, 2 * peak, 5 * found, building, 64 * peak)
    return circuit_cost(piece, shape, resources)


def _surviving_share(piece: Piece) -> float:
    """About how many of a term's merges are kept. Adjacent neighbours never share a block."""
    if not piece.forward_check:
        return 0.9
    corners = sum(math.comb(len(near), 2) for near in piece.factors.values())
    return 0.7 * (1 - 3 * piece.triangles / max(corners, 1)) ** 2


def _cost(piece: Piece, resources: Resources, path: Path) -> Part:
    moves, peak, surviving = [], 1.0, piece.shared(_surviving_share)
    for cut, before, after in zip(path.cuts, (1, *path.sizes), path.sizes, strict=False):
        edges = cut.later_edges
        if edges <= 3:
            moves.append(before * (1 + (2**edges - 1) * surviving))
            peak = max(peak, after)
        else:
            # The vertex still holds a slot while its first edges come in.
            middle = 1.5 * max(before, after)
            moves.append(1.2 * edges * math.sqrt(before * middle) + 3 * middle)
            peak = max(peak, middle)
    widest = max(cut.occupied for cut in path.cuts)
    costs = walk_cost(piece, path, moves, peak, widest // 2, resources)
    return path.part("frontier", peak, *costs, widest > SLOTS)


def _offers(piece: Piece, resources: Resources) -> Iterator[Offer]:
    if not piece.fallible:
        yield from piece.shared(PathSearch).offers(partial(_cost, piece, resources), resources)


def _recipe(piece: Piece, part: Part) -> tuple[Any, ...]:
    from symbolic.engines.frontier.deltas import delta_circuit

    return delta_circuit, piece.network(part.order), part.total_terms > REPEATING


ENGINE = circuit_engine("frontier", _offers, _recipe)
