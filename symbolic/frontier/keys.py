"""Terms packed into two machine words, and the kernel that finds where each one goes.

Each slot is labelled with the lowest slot of its block. The labels are bit-sliced: the two words
hold three planes of `SLOTS` bits each, five for the labels' bits and one for the marks. So a block
is found, or relabelled, with a few word operations and no loop.
"""

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.jit import inlined, kernel, lowest_bit
from symbolic.frontier.moves import ALONE, LAST, MARKED
from symbolic.frontier.steps import SLOTS

Keys = NDArray[np.int64]

_PLANE = (1 << SLOTS) - 1
_EACH_PLANE = 1 | 1 << SLOTS | 1 << 2 * SLOTS
_MARKS = 2 * SLOTS  # where their plane starts in the high word


def _spread(bits: int) -> int:
    return sum((bits >> plane & 1) << plane * SLOTS for plane in range(3))


# A label with each bit at the foot of its plane. The lowest bit of an empty block is 64.
_LOW = np.array([_spread(label & 7) for label in range(65)])
_HIGH = np.array([_spread(label >> 3 & 3) for label in range(65)])


def empty_term() -> Keys:
    """The table that holds only the term 1, in which every slot is alone."""
    return np.array([[sum(word[slot] << slot for slot in range(SLOTS)) for word in (_LOW, _HIGH)]])


@inlined
def _block(low: int, high: int, slot: int) -> int:
    """The slots whose label is that of `slot`."""
    differ = low ^ (low >> slot & _EACH_PLANE) * _PLANE
    differ |= high ^ (high >> slot & _EACH_PLANE) * _PLANE
    return ~(differ | differ >> SLOTS | differ >> 2 * SLOTS) & _PLANE


@inlined
def _joined_to(pending: NDArray[np.int64], block: int) -> int:
    return pending[0, block & 127] | pending[1, block >> 7 & 127] | pending[2, block >> 14]


@kernel
def expand(
    keys: Keys,
    step: NDArray[np.int64],
    moves: NDArray[np.uint8],
    found: Keys,
    kinds: NDArray[np.uint8],
) -> int:
    """Write the key and the kind of every move of these terms, and return how many there are.

    `step` holds: the slot, whether it is summed out, whether it is marked, three neighbours
    (−1 for none), and `Step.pending`.
    """
    slot, leaving, marking = step[0], step[1] << step[0], step[2]
    one, two, three = step[3], step[4], step[5]
    pending = np.zeros((3, 128), np.int64)
    for third in range(3):
        for slots in range(1, 128):
            lowest = step[6 + 7 * third + lowest_bit(slots)]
            pending[third, slots] = pending[third, slots & slots - 1] | lowest

    count = 0
    for term in range(len(keys)):
        low, high = keys[term, 0], keys[term, 1]
        own = _block(low, high, slot)
        high |= marking * own << _MARKS
        first = second = third = pattern = 0
        if one >= 0:
            first = _block(low, high, one)
            pattern = 0 if first == own else 1
        if two >= 0:
            second = _block(low, high, two)
            pattern |= (0 if second == own else 1 if second == first else 2) << 2
        if three >= 0:
            third = _block(low, high, three)
            same = 0 if third == own else 1 if third == first else 2 if third == second else 3
            pattern |= same << 4
        if own == 1 << slot:
            pattern |= ALONE | MARKED * (high >> _MARKS + slot & 1)

        for move in range(moves[pattern, 0]):
            chosen = int(moves[pattern, 1 + 2 * move]) & 7
            merged = own | first & -(chosen & 1) | second & -(chosen >> 1 & 1)
            merged |= third & -(chosen >> 2)
            staying = merged & ~leaving
            label = lowest_bit(staying)
            marked = staying << _MARKS if high >> _MARKS & merged else 0
            others = ~(merged * _EACH_PLANE)
            found[count, 0] = low & others | staying * _LOW[label] | leaving * _LOW[slot]
            found[count, 1] = (
                high & others | staying * _HIGH[label] | leaving * _HIGH[slot] | marked
            )
            kinds[count] = moves[pattern, 2 + 2 * move]
            count += _joined_to(pending, merged) & merged == 0  # the forward check
        kinds[count - 1] |= LAST
    return count
