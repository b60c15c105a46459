"""Algorithm 10: a least cover in linear time, if each set lies within a narrow band."""

from collections.abc import Sequence
from typing import Any

from graphs.adjacency import mask_of


def banded_cover(count: int, sets: Sequence[Sequence[int]], weights: Sequence[float]) -> list[int]:
    """The indices of the sets that cover 0..count − 1 at least weight.

    The first uncovered element t must be in some set, and a state is which of the next b elements
    are covered already. The source partitions the elements, which is a least cover only for
    monotone weights. Letting a set reach back before t makes it so for any.
    """
    moves: list[dict[int, int]] = [{} for _ in range(count)]
    for index in sorted(range(len(sets)), key=lambda index: -weights[index]):
        for t in sets[index]:
            moves[t][mask_of(element - t for element in sets[index] if element >= t)] = index
    # A trail is the last set chosen and the trail before it, so that states share their past.
    states: dict[int, tuple[float, Any]] = {0: (0.0, None)}
    for choices in moves:
        following: dict[int, tuple[float, Any]] = {}
        for covered, (weight, trail) in states.items():
            steps = [(covered, weight, trail)]
            if not covered & 1:
                steps = [(covered | m, weight + weights[i], (i, trail)) for m, i in choices.items()]
            for mask, total, longer in steps:
                if mask >> 1 not in following or total < following[mask >> 1][0]:
                    following[mask >> 1] = total, longer
        states = following
    chosen, trail = [], states[0][1]
    while trail:
        last, trail = trail
        chosen.append(last)
    return chosen
