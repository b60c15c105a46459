"""Taking a graph apart until only atoms that need an engine are left."""

from collections import Counter
from dataclasses import dataclass, field

from graphs.adjacency import Adjacency, induced
from graphs.decompose import blocks, clique_atoms, join_parts, peel_simplicial


@dataclass
class Factorisation:
    """Π (q − k)^roots[k], times cycles, atoms and joins.

    An exponent is negative where a clique separator divides. A join lists the numbers of its
    parts, which come later than this one.
    """

    roots: Counter[int] = field(default_factory=Counter)
    cycles: Counter[int] = field(default_factory=Counter)
    atoms: list[Adjacency] = field(default_factory=list)
    joins: list[list[int]] = field(default_factory=list)


def factorised(adjacency: Adjacency, joins: bool = True) -> list[Factorisation]:
    """That of the whole graph, then those within joins: a flat list, since joins nest deeply."""
    pieces = [Factorisation()]
    waiting = [(pieces[0], induced(adjacency, adjacency))]
    while waiting:
        piece, graph = waiting.pop()
        piece.roots.update(peel_simplicial(graph))
        if not graph:
            continue
        parts, components = blocks(graph)
        if len(parts) > 1:
            piece.roots[0] += components - len(parts)
        elif all(len(others) == 2 for others in graph.values()):
            piece.cycles[len(graph)] += 1
            continue
        elif joins and len(joined := join_parts(graph)) > 1:
            piece.joins.append(list(range(len(pieces), len(pieces) + len(joined))))
            for part in joined:
                pieces.append(Factorisation())
                waiting.append((pieces[-1], induced(graph, part)))
            continue
        else:
            parts, separators = clique_atoms(graph)
            piece.roots.subtract(k for size in separators for k in range(size))
            if len(parts) == 1:
                piece.atoms.append(graph)
                continue
        waiting += [(piece, induced(graph, part)) for part in parts]
    return pieces
