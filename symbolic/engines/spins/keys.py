"""Colourings of the frontier packed into two machine words, and where each one goes.

Colours are numbered as they first appear among the slots, so colourings that differ only in the
colours' names share a key. Four bits hold a colour. They are stored apart, in *planes* of 32 bits:
bit s of plane k is bit k of slot s's colour, and each word holds two planes. A free slot has 0.
A key of all ones is a dead end, to which a colouring goes if it cannot be continued.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.jit import bit_count, inlined, lowest_bit
from graphs.runtime.standalone import standalone
from symbolic.engines.circuits.circuit import LAST
from symbolic.engines.frontier.numbering import Keys

Sets = NDArray[np.int64]

_DEAD_END = -1
_PLANE = 2**32 - 1


@inlined
def _unpack(low: int, high: int, used: int, classes: Sets) -> int:
    """Write the slots of each colour, and return the number of colours."""
    count = 0
    while used:
        differ = low ^ -(count & 1) | low >> 32 ^ -(count >> 1 & 1)
        differ |= high ^ -(count >> 2 & 1) | high >> 32 ^ -(count >> 3)
        classes[count] = used & ~differ
        used &= differ
        count += 1
    return count


@inlined
def _pack(classes: Sets, count: int, staying: int, keys: Keys, row: int) -> None:
    """A class's colour is the number of classes whose lowest slot comes before its own."""
    lowest = low = high = 0
    for k in range(count):
        lowest |= classes[k] & staying & -(classes[k] & staying)
    for k in range(count):
        slots = classes[k] & staying
        colour = bit_count(lowest & (slots & -slots) - 1)
        low |= slots & -(colour & 1) | slots << 32 & -(colour >> 1 & 1)
        high |= slots & -(colour >> 2 & 1) | slots << 32 & -(colour >> 3 & 1)
    keys[row, 0], keys[row, 1] = low, high


@standalone
def expand(step: Sets, keys: Keys, found: Keys, codes: NDArray[np.uint8]) -> int:
    """Write the key and the code of every move of these terms, and return how many there are.

    `step` holds q, the number of edges, and then sets of slots: those in use before and after, the
    vertex that enters (if any), those that it must differ from, the vertex whose edges these are,
    and three neighbours. A move's kind has a bit for each edge whose ends are equal. Above those
    it has k if the vertex takes a colour other than the k in use; so k = q gives the weight 0.
    """
    q, edges, before, after, entering, forbidden = (
        step[0],
        step[1],
        step[2],
        step[3],
        step[4],
        step[5],
    )
    vertex, one, two, three = step[6], step[7], step[8], step[9]
    classes, count = np.zeros(17, np.int64), 0
    for term in range(len(keys)):
        low, high, first = keys[term, 0], keys[term, 1], count
        if low != _DEAD_END:
            seen = _unpack(low, high, before, classes)
            classes[seen] = 0
            for choice in range(min(seen + 1, q) if entering else 1):
                if classes[choice] & forbidden:
                    continue
                classes[choice] |= entering
                own = 0
                for k in range(seen + 1):
                    own |= classes[k] if classes[k] & vertex else 0
                kind = (own & one != 0) | (own & two != 0) << 1 | (own & three != 0) << 2
                codes[count] = 2 * (kind | (seen if choice == seen else 0) << edges)
                _pack(classes, seen + 1, after, found, count)
                classes[choice] ^= entering
                count += 1
        if count == first:
            found[count, 0], found[count, 1], codes[count] = _DEAD_END, _DEAD_END, 2 * q << edges
            count += 1
        codes[count - 1] |= LAST
    return count


@inlined
def colour_of(low: int, high: int, slot: int) -> int:
    low, high = low >> slot, high >> slot
    return low & 1 | low >> 31 & 2 | (high & 1) << 2 | high >> 29 & 8


def renamed(keys: Keys, old: Sequence[int], new: Sequence[int]) -> Keys:
    """The same terms with the vertex of slot `old[i]` in slot `new[i]`."""
    target, result = np.zeros(32, np.int64), keys.copy()
    target[list(old)] = new
    _rename(result, sum(1 << slot for slot in old), target)
    return result


@standalone
def _rename(keys: Keys, used: int, target: Sets) -> None:
    classes = np.zeros(17, np.int64)
    for term in range(len(keys)):
        if keys[term, 0] != _DEAD_END:
            seen = _unpack(keys[term, 0], keys[term, 1], used, classes)
            for k in range(seen):
                slots, classes[k] = classes[k], 0
                while slots:
                    classes[k] |= 1 << target[lowest_bit(slots)]
                    slots &= slots - 1
            _pack(classes, seen, _PLANE, keys, term)
