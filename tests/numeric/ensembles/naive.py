"""Slow and obvious twins of the fits and the clustering."""

import itertools

import numpy as np


def circle_residual(points):
    """The least root mean square distance among circles with centres on a grid."""
    points = np.asarray(points)
    steps = points.std() * np.sinh(np.linspace(-5, 5, 201))
    centres = points.mean() + steps[:, None] + 1j * steps
    return abs(points - centres[..., None]).std(axis=-1).min()


def line_residual(points):
    turns = np.exp(1j * np.linspace(0, np.pi, 20001))
    return (np.asarray(points) * turns[:, None]).real.std(axis=-1).min()


def cluster_cost(sets, count):
    """The least cost among all labellings that keep the zeros of each set apart."""
    pooled = np.concatenate(sets)

    def cost(labels):
        flat = np.concatenate(labels)
        return sum(pooled[flat == k].var() * (flat == k).sum() for k in set(flat))

    choices = [itertools.permutations(range(count), len(zeros)) for zeros in sets]
    return min(map(cost, itertools.product(*choices)))


def colourings(vertices, edges, colours):
    every = itertools.product(range(colours), repeat=vertices)
    return sum(all(colour[u] != colour[v] for u, v in edges) for colour in every)
