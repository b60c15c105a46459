"""Sorting a table so that terms which will stay alike for some steps lie together."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.standalone import standalone
from symbolic.engines.frontier.numbering import Keys
from symbolic.engines.frontier.steps import Step

_MOST_SLOTS = 16  # their patterns are numbered below 16!
_FORESIGHT = 60  # steps


def sorted_order(
    keys: Keys, label: Any, steps: Sequence[Step], number: int, stable: bool = False
) -> NDArray[np.intp]:
    """The terms before a step, by the pattern of the slots that are left alone the longest.

    `label(low, high, slot)` is inlined, and gives the slots of one block the same number below 64.
    Only a `stable` order, which is slower to find, is the same on every machine.
    """
    untouched, by_turn = set(steps[number].before), list[int]()
    for step in steps[number : number + _FORESIGHT]:
        by_turn += sorted(touched := untouched & {step.slot, *step.neighbours})
        untouched -= touched
    slots = np.array([*sorted(untouched), *reversed(by_turn)][:_MOST_SLOTS], np.int64)
    ranks = np.empty(len(keys), np.int64)
    _ranker(label)(keys, slots, ranks)
    return np.argsort(ranks, kind="stable" if stable else None)


@cache
def _ranker(label: Any) -> Callable[..., None]:
    @standalone
    def rank(keys: Keys, slots: NDArray[np.int64], ranks: NDArray[np.int64]) -> None:
        """Digit k is the place where the block of slot k was first met, which is at most k.

        `met[block]` holds 31 less that place, plus a stamp that tells this term from earlier ones.
        """
        met = np.zeros(64, np.int64)
        for term in range(len(keys)):
            value, stamp = 0, 32 * (term + 1)
            for place in range(len(slots)):
                block = label(keys[term, 0], keys[term, 1], slots[place])
                met[block] = max(met[block], stamp + 31 - place)
                value = value * (place + 1) + 31 - (met[block] & 31)
            ranks[term] = value

    return rank
