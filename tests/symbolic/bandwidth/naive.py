"""Slow, obvious twins: one vertex at a time, straight from the definitions."""

import itertools
from fractions import Fraction

import networkx as nx


def graph(n, sizes, b):
    subsets = (x for k in sizes for x in itertools.combinations(range(n + 1), k))
    vertices = sorted(x for x in subsets if x[-1] - x[0] <= b)
    result = nx.empty_graph(vertices)
    pairs = itertools.combinations(vertices, 2)
    result.add_edges_from((x, y) for x, y in pairs if max(x + y) - min(x + y) <= b)
    return result


def width(listed, order):
    position = {vertex: i for i, vertex in enumerate(order)}
    assert len(position) == len(order) and position.keys() == set(listed)
    return max((abs(position[x] - position[y]) for x, y in listed.edges), default=0)


def has_width(n, b, vertices, allowed):
    """The algorithm of Kleitman and Vohra, on the ranges of windows that hold each vertex."""
    waiting = [[len(vertices), min(x[0], n - b), max(0, x[-1] - b)] for x in vertices]
    for position in range(1, len(vertices) + 1):
        waiting.sort()
        spare = [vertex[0] - position - rank for rank, vertex in enumerate(waiting)]
        if min(spare) < 0:
            return False
        chosen = min(waiting[: spare.index(0) + 1], key=lambda vertex: vertex[1:])
        waiting.remove(chosen)
        for vertex in waiting:
            if vertex[2] <= chosen[1]:
                vertex[0] = min(vertex[0], position + allowed)
    return True


def sweep_key(n, b, vertex):
    """Where the vertex's sweep line meets the diagonal, and the ties."""
    beta, x, d = Fraction(b, n), Fraction(vertex[0], n), Fraction(vertex[-1] - vertex[0], n)
    q, r = divmod(1, beta)
    h = q * (beta - r)
    if d >= h and r:
        foot = x * (1 - h) / (1 - d)
        i = min(q, foot // r)
        return i * beta + foot - i * r, d, vertex
    for i in range(q + 1):
        u = x + i * d / q
        if i > 0 and u < i * beta:
            return i * r + (x - i * r) * h / (h - d), d, vertex
        if u < i * beta + r or i == q:
            return u, d, vertex
