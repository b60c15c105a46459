"""The multi-neuron spike distance of Aronov and Victor, in exact arithmetic."""

import itertools
import math
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from typing import Any

import networkx as nx
import numpy as np

from graphs.runtime.errors import InputError, TooLargeError
from symbolic.algebra.exact import to_fraction
from symbolic.cayley_menger.distances import check_point_count

Spike = tuple[Fraction, Hashable]
"""A time and a neuron."""
Train = tuple[Spike, ...]

MAX_BURST = 200


def exact_spike_distances(
    trains: Iterable[Iterable[tuple[Any, Hashable]]], q: Any, k: Any
) -> list[list[Fraction]]:
    """D[q,k] between spike trains: the least cost of turning one into another.

    Adding or removing a spike costs 1.

    Args:
        trains: Each train, as (time, neuron) pairs.
        q: The cost of moving a spike, per unit of time.
        k: The cost of relabelling a spike.

    Returns:
        The matrix of distances, as fractions.

    Raises:
        InputError: q or k is negative, or a spike is not such a pair.
        TooLargeError: A train has over 200 spikes between silences of 2/q.

    Example:
        >>> exact_spike_distances([[(0, "a")], [(0.5, "b")]], q=1, k=0.25)[0][1]
        Fraction(3, 4)
    """
    q, k = to_fraction(q, "q"), to_fraction(k, "k")
    if q < 0 or k < 0:
        raise InputError(f"q and k must not be negative, but q = {q} and k = {k}")
    exact = [_checked_train(train, index) for index, train in enumerate(trains)]
    check_point_count(len(exact))
    # In these units every cost is a whole number.
    unit = math.lcm(k.denominator, *{(q * t).denominator for train in exact for t, _ in train})
    spikes = [(int(q * t * unit), i, label) for i, train in enumerate(exact) for t, label in train]
    total = np.zeros((len(exact), len(exact)), np.int64 if unit * len(spikes) < 2**62 else object)
    cost = cache(lambda one, other: _matching_cost(one, other, int(k * unit), unit))
    for burst in _bursts(sorted(spikes, key=lambda spike: spike[0]), 2 * unit):
        parts: list[list[tuple[int, Hashable]]] = [[] for _ in exact]
        for time, index, label in burst:
            parts[index].append((time - burst[0][0], label))
        kinds: dict[tuple, int] = {}
        kind = [kinds.setdefault(tuple(part), len(kinds)) for part in parts]
        table = np.zeros((len(kinds), len(kinds)), total.dtype)
        for (i, one), (j, other) in itertools.combinations(enumerate(kinds), 2):
            table[i, j] = table[j, i] = cost(one, other)
        total += table[kind][:, kind]
    exactly = cache(lambda value: Fraction(value, unit))
    return [list(map(exactly, row)) for row in total.tolist()]


def _checked_train(train: Iterable[tuple[Any, Hashable]], index: int) -> Train:
    try:
        pairs = [(time, label) for time, label in train]
        hash(tuple(label for _, label in pairs))
    except (TypeError, ValueError):
        raise InputError(f"train {index} must be a sequence of (time, neuron) pairs") from None
    return tuple((to_fraction(time, f"a time in train {index}"), label) for time, label in pairs)


def _bursts(spikes: list[tuple[int, int, Hashable]], gap: int) -> Iterator[list]:
    """Split all spikes at silences that no move crosses with a profit; the costs then add."""
    start = 0
    for end in range(1, len(spikes) + 1):
        if end == len(spikes) or spikes[end][0] - spikes[end - 1][0] >= gap:
            yield spikes[start:end]
            start = end


def _matching_cost(one: tuple, other: tuple, relabel: int, unit: int) -> int:
    if max(len(one), len(other)) > MAX_BURST:
        raise TooLargeError(
            f"exact distances take up to {MAX_BURST} spikes between silences of 2/q; "
            "numeric.spikes takes more"
        )
    savings = nx.Graph()  # networkx matches exactly if the weights are integers
    for (i, (s, a)), (j, (t, b)) in itertools.product(enumerate(one), enumerate(other, len(one))):
        if (saving := 2 * unit - abs(s - t) - relabel * (a != b)) > 0:
            savings.add_edge(i, j, weight=saving)
    saved = sum(savings.edges[pair]["weight"] for pair in nx.max_weight_matching(savings))
    return unit * (len(one) + len(other)) - saved
