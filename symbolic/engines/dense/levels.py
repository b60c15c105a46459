"""One level for each vertex, which leads a new colour class unless an earlier class took it."""

from itertools import pairwise
from typing import NamedTuple

from graphs.adjacency import Adjacency, mask_of

SLOTS = 62
"""The most vertices that may be waiting to be taken: a state is one word, with a bit for each."""
MAX_PARTNERS = 24
"""The most later non-neighbours of one vertex: their subsets index a table."""


class Level(NamedTuple):
    """The leader's bit, the slots of its later non-neighbours, and which of those may be together.

    Bit j of `compatible[i]` says that partners i and j > i are not adjacent. `waiting` counts
    the slots in use afterwards, and `shared_next` is the next level's `shared`.
    """

    bit: int
    partners: tuple[int, ...]
    compatible: tuple[int, ...]
    waiting: int
    shared_next: int = 0

    @property
    def shared(self) -> int:
        """The bits that this level leaves alone. States that differ there never meet."""
        return ~(self.bit | mask_of(self.partners))


def levels_of(missing: Adjacency) -> list[Level]:
    """The levels of the graph whose complement, with vertices 0, 1, … in order, is `missing`."""
    slot_of: dict[int, int] = {}
    free = list(reversed(range(SLOTS + 1)))
    levels = []
    for vertex in range(len(missing)):
        later = sorted(other for other in missing[vertex] if other > vertex)
        for other in (vertex, *later):
            if other not in slot_of:
                slot_of[other] = free.pop()
        compatible = tuple(
            mask_of(j for j in range(i + 1, len(later)) if later[j] in missing[later[i]])
            for i in range(len(later))
        )
        free.append(slot_of.pop(vertex))
        partners = tuple(slot_of[other] for other in later)
        levels.append(Level(1 << free[-1], partners, compatible, len(slot_of)))
    return [a._replace(shared_next=b.shared) for a, b in pairwise(levels)] + levels[-1:]
