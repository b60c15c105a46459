"""Slow twins, written straight from the definitions."""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import linear_sum_assignment


def matrix(distance, rows, columns=None):
    return np.array([[distance(a, b) for b in columns or rows] for a in rows])


def move(q, x, y):
    return 0 if x == y else q * abs(x - y)


def edit(a, b, q):
    @cache
    def least(i, j):
        if not i or not j:
            return i + j
        moved = least(i - 1, j - 1) + move(q, a[i - 1], b[j - 1])
        return min(least(i - 1, j) + 1, least(i, j - 1) + 1, moved)

    return least(len(a), len(b))


def intervals(train, edges, duration):
    before = [0] if edges in ("fix", "start") else []
    after = [duration] if edges in ("fix", "end") else []
    return [y - x for x, y in pairwise(before + sorted(train) + after)]


def aronov(a, b, q, k):
    """The recurrence over one merged train and the other's neurons; both are mappings."""
    merged = sorted((time, neuron) for neuron in a for time in a[neuron])
    split = [(neuron, sorted(times)) for neuron, times in b.items()]

    @cache
    def least(i, used):
        if not i or not any(used):
            return i + sum(used)
        (time, own), ways = merged[i - 1], [least(i - 1, used) + 1]
        for m, (neuron, times) in enumerate(split):
            if used[m]:
                fewer = (*used[:m], used[m] - 1, *used[m + 1 :])
                cost = move(q, time, times[used[m] - 1]) + (k if neuron != own else 0)
                ways += [least(i - 1, fewer) + cost, least(i, fewer) + 1]
        return min(ways)

    return least(len(merged), tuple(len(times) for _, times in split))


def assignment(a, b, cost):
    """SciPy's pairing of two mappings, where cost(Δt, neuron, neuron) is the price of a pair."""
    a, b = ([(time, n) for n in train for time in train[n]] for train in (a, b))
    table = np.array([[min(2, cost(abs(s - t), m, n)) for t, n in b] for s, m in a])
    table = table.reshape(len(a), len(b))
    return abs(len(a) - len(b)) + table[linear_sum_assignment(table)].sum()


def euclid(a, b, tau, duration, step):
    """All arguments are exact."""
    windows = math.floor((duration - tau) / step) + 1

    def count(train, w):
        return sum(w * step < t <= w * step + tau or t == w == 0 for t in train)

    squares = sum((count(a, w) - count(b, w)) ** 2 for w in range(windows))
    return math.sqrt(Fraction(squares, windows)) / tau


def van_rossum(a, b, tau):
    def inner(x, y):
        return np.exp(-np.abs(np.subtract.outer(x, y)) / tau).sum()

    return math.sqrt(max(inner(a, a) + inner(b, b) - 2 * inner(a, b), 0))


def confusion(distances, labels, z):
    """On exact numbers, for a whole or an infinite z."""
    classes = sorted(set(labels))
    table = np.zeros((len(classes), len(classes)))
    for i, row in enumerate(distances):
        means = []
        for label in classes:
            own = [Fraction(d) for j, d in enumerate(row) if labels[j] == label and j != i]
            own = [d or Fraction(1, 10**5) for d in own] if z < 0 else own
            if math.isinf(z):
                means.append(max(own) if z > 0 else min(own))
            else:
                mean = sum(d**z for d in own) / len(own)
                means.append(mean if z > 0 else 1 / mean)
        least = min(means) * (1 + Fraction(1 if math.isinf(z) else abs(z), 10**12))
        nearest = np.array([mean <= least for mean in means])
        table[classes.index(labels[i])] += nearest / nearest.sum()
    return table
