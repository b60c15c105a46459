"""Refusing a large piece by a lower bound on its treewidth, before any order is sought."""

import math

from graphs.adjacency import edge_count
from graphs.treewidth import degeneracy, treewidth_at_least
from symbolic.engines import rates
from symbolic.engines.piece import Piece
from symbolic.engines.plan import Part
from symbolic.engines.resources import Resources

_SLOW_TO_PLAN = 1500  # vertices; smaller pieces get the engines' own estimates
_SPARSE = 0.1  # of all pairs; the dense engine does not care about width
_MOST_TERMS = 2**40
_MOST_COUNTED = 400  # vertices of a frontier; the terms of more would overflow a float


def hopeless(piece: Piece, resources: Resources) -> Part | None:
    """A part that does not fit, if every order and every tree is far too wide. Otherwise None.

    The width is proved. That each vertex of it multiplies the terms by 3, or by 2 with two colours,
    is a low estimate. It fails where the frontier is nearly a clique, whose vertices cannot share
    a block, so twice the size of any clique is not counted.
    """
    size = len(piece)
    if size < _SLOW_TO_PLAN or edge_count(piece.adjacency) > _SPARSE * math.comb(size, 2):
        return None
    growth = 2 if (piece.form.colours or 3) < 3 else 3
    reach = math.ceil(math.log(max(_MOST_TERMS, resources.memory), growth))
    uncounted = 2 * degeneracy(piece.adjacency)
    width = treewidth_at_least(piece.adjacency, reach + uncounted)
    if width < reach + uncounted:
        return None
    terms = float(growth ** min(width - uncounted, _MOST_COUNTED))
    engine = "frontier" if resources.engine == "auto" else resources.engine
    costs = terms, terms, terms * rates.HASHED_MOVE[1], 8 * terms, 8 * terms
    found_by = "none sought, since every figure is at least this"
    return Part(engine, tuple(piece.factors), found_by, width, *costs, too_wide=True)
