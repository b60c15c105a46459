"""The loops of the dense engine.

A record is a state (the later vertices already taken) followed by its counts, one for each number
of classes. While they are added up the counts are doubles, exact below 2^53.
"""

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.jit import inlined, lowest_bit
from graphs.runtime.lanes import load, store, width_token
from graphs.runtime.standalone import standalone

Records = NDArray[np.int64]
Indices = NDArray[np.int64]

VECTOR = 8
_TOKEN = width_token(VECTOR)


@standalone
def lead_classes(
    records: Records,
    order: Indices,
    start: int,
    bit: int,
    partners: Indices,
    compatible: Indices,
    limbs: int,
    states: Indices,
    counts: NDArray[np.float64],
) -> int:
    """Let the leader take every independent set of free partners, in each record from `start` on.

    `order` brings together the records that agree outside the leader and its partners. Only those
    can reach the same state, so a small table indexed by the partners' bits finds it. Stops
    between two such groups if `states` is nearly full. Returns the next start times 2^32, plus
    the number of states made.
    """
    width, stride = records.shape[1] - 1, counts.shape[1]
    every = (1 << len(partners)) - 1
    shared = ~bit
    for slot in partners:
        shared &= ~(1 << slot)
    number_of = np.zeros(every + 1, np.int32)
    row = np.zeros(stride)
    taken_at, open_at = np.empty(64, np.int64), np.empty(64, np.int64)
    made = group_start = group = 0
    for position in range(start, len(order)):
        record = records[order[position]]
        state = record[0]
        if position == start or state & shared != group:
            if made + every >= len(states):
                return position << 32 | made
            group, group_start = state & shared, made
        taken = 0
        for index in range(len(partners)):
            taken |= (state >> partners[index] & 1) << index
        leads = state & bit == 0
        shift = limbs * leads
        for column in range(limbs):
            row[column] = row[width + column] = 0
        for column in range(width):
            row[shift + column] = record[1 + column]

        candidates, depth = every & ~taken if leads else 0, 0
        while True:
            target = number_of[taken] - 1
            if target < group_start:
                target = made
                made += 1
                number_of[taken] = made
                states[target] = group | _deposited(taken, partners)
                for column in range(0, stride, VECTOR):
                    store(counts, target * stride + column, load(row, column, _TOKEN))
            else:
                for column in range(0, stride, VECTOR):
                    at = target * stride + column
                    store(counts, at, load(counts, at, _TOKEN) + load(row, column, _TOKEN))
            # Depth first; the stack holds only sets that still have a candidate to try.
            if not candidates:
                if not depth:
                    break
                depth -= 1
                taken, candidates = taken_at[depth], open_at[depth]
            index = lowest_bit(candidates)
            candidates &= candidates - 1
            taken_at[depth], open_at[depth] = taken, candidates
            depth += candidates != 0
            taken |= 1 << index
            candidates &= compatible[index]
    return len(order) << 32 | made


@inlined
def _deposited(taken: int, partners: Indices) -> int:
    state = 0
    for index in range(len(partners)):
        state |= (taken >> index & 1) << partners[index]
    return state


@inlined
def _bucket(state: int, shared: int, buckets: int) -> int:
    mixed = (state & shared) * 0x5851F42D4C957F2D
    mixed = (mixed ^ mixed >> 32 & 0xFFFFFFFF) * 0x369DEA0F31A53F85
    return (mixed >> 33 & 0x7FFFFFFF) * buckets >> 31


@standalone
def deal(
    states: Indices,
    counts: NDArray[np.float64],
    shared: int,
    records: Records,
    ends: Indices,
    largest: NDArray[np.float64],
) -> None:
    """Write records, bucket by bucket of the next level's groups; note each column's maximum."""
    for state in states:
        ends[_bucket(state, shared, len(ends))] += 1
    total = 0
    for bucket in range(len(ends)):
        ends[bucket], total = total, total + ends[bucket]
    for index in range(len(states)):
        bucket = _bucket(states[index], shared, len(ends))
        record, row = records[ends[bucket]], counts[index]
        ends[bucket] += 1
        record[0] = states[index]
        for column in range(len(largest)):
            record[1 + column] = row[column]
            largest[column] = max(largest[column], row[column])
