"""One batch of each kind of sample. Batches are independent, and each has its own generator."""

import math

import numpy as np
from numpy.typing import NDArray

from numeric.reliability.cuts import Cuts
from numeric.reliability.kernels import advance, count_firsts, mark_listed
from numeric.reliability.network import Parts

_GROWTH = 8  # of the population, once its states are small


def _seed(random: np.random.Generator) -> NDArray[np.uint64]:
    return random.integers(2**64, size=1, dtype=np.uint64)


def split(
    parts: Parts, cuts: Cuts, stages: int, samples: int, random: np.random.Generator
) -> NDArray[np.float64]:
    """Multilevel splitting: after each stage of repair, the states that still fail are copied.

    Returns two rows, with a column for each first sample: what its descendants add to the chance
    of a failure without a listed cut, and with one. A row's mean is an unbiased estimate. With one
    stage this is plain sampling.
    """
    edges, vertices = len(parts.ends), parts.vertices
    can_fail = np.isfinite(parts.weights[edges:])
    rows, spare = np.empty((2, samples * edges, 3), np.int32)
    rows[:edges, :2] = parts.ends + vertices * can_fail[parts.ends]
    rows[:edges, 2] = np.arange(edges)
    bounds, stays_down, seed = np.array([0, edges]), np.exp(-parts.weights / stages), _seed(random)
    parents, ancestors, share = np.zeros(samples, np.int64), np.arange(samples), float(samples)
    for stage in range(stages):
        if stage:
            affordable = 2 * len(rows) * len(ancestors) // (stages * bounds[-1])
            count = min(max(samples, affordable), _GROWTH * samples)
            count = min(count, len(rows) // np.diff(bounds).max())
            parents = (np.arange(count) * len(ancestors) + random.integers(len(ancestors))) // count
        share *= (len(bounds) - 1) / len(parents)
        new_bounds = np.empty(len(parents) + 1, np.int64)
        kept = advance(
            rows, bounds, parents, stays_down, vertices, parts.terminals, seed, spare, new_bounds
        )
        if not kept:
            return np.zeros((2, samples))
        ancestors = ancestors[parents[:kept]] if stage else ancestors[:kept]
        rows, spare, bounds = spare, rows, new_bounds[: kept + 1]
    listed = np.empty(len(ancestors), np.bool_)
    mark_listed(rows, bounds, vertices, cuts.members, cuts.starts, cuts.led, listed)
    return share * np.array([np.bincount(ancestors, kind, samples) for kind in (~listed, listed)])


def force_cuts(parts: Parts, cuts: Cuts, samples: int, random: np.random.Generator) -> int:
    """Successes, whose rate is the chance that a listed cut fails over the sum of their chances."""
    likelihoods = np.exp(cuts.weights.min() - cuts.weights)
    forced = random.choice(len(likelihoods), samples, p=likelihoods / math.fsum(likelihoods))
    relevant, chances = np.unique(cuts.members), np.exp(-parts.weights)
    return count_firsts(
        forced, relevant, chances, cuts.members, cuts.starts, cuts.led, _seed(random)
    )
