"""Slow, obvious twins, in Python's fractions."""

import itertools
from fractions import Fraction


def squares_of(points):
    return [[sum((x - y) ** 2 for x, y in zip(p, q, strict=True)) for q in points] for p in points]


def symmetric(count, values):
    """The matrix with these entries above its zero diagonal."""
    rows = [[0] * count for _ in range(count)]
    for (i, j), value in zip(itertools.combinations(range(count), 2), values, strict=False):
        rows[i][j] = rows[j][i] = value
    return rows


def determinant(rows):
    """By cofactors."""
    minors = ([row[:j] + row[j + 1 :] for row in rows[1:]] for j in range(len(rows)))
    terms = ((-1) ** j * rows[0][j] * determinant(m) for j, m in enumerate(minors) if rows[0][j])
    return sum(terms) if rows else 1


def cayley_menger(squares, subset):
    border = [0] + [1] * len(subset)
    return determinant([border] + [[1] + [squares[i][j] for j in subset] for i in subset])


def dimension(squares):
    """Menger's test of every subset. None if there is no embedding."""
    found = 0
    for size in range(2, len(squares) + 1):
        for subset in itertools.combinations(range(len(squares)), size):
            signed = (-1) ** size * cayley_menger(squares, subset)
            if signed < 0:
                return None
            found = size - 1 if signed else found
    return found


def spike_distance(one, other, q, k):
    """The first spike is removed, or turned into any spike of the other train."""
    if not one:
        return Fraction(len(other))
    (time, neuron), *rest = one
    costs = [1 + spike_distance(rest, other, q, k)]
    for i, (t, n) in enumerate(other):
        remaining = spike_distance(rest, other[:i] + other[i + 1 :], q, k)
        costs.append(q * abs(time - t) + k * (neuron != n) + remaining)
    return min(costs)
