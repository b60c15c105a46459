"""How many states and transitions the dense engine will meet, by Knuth's estimator."""

import numpy as np
from numpy.typing import NDArray

from graphs.adjacency import Adjacency
from graphs.runtime.chance import next_random
from graphs.runtime.jit import inlined
from graphs.runtime.standalone import standalone

Indices = NDArray[np.int64]

Flags = NDArray[np.bool_]


def estimate_states(missing: Adjacency, samples: int) -> NDArray[np.float64]:
    """Two rows, states and transitions, with an entry for each level."""
    apart = np.zeros((len(missing), len(missing)), bool)
    for vertex, others in missing.items():
        apart[vertex, list(others)] = True
    sizes = np.zeros((2, len(missing)))
    _estimate(apart, samples, sizes)
    return sizes


@inlined
def _blocker(apart: Flags, waiting: Indices, leader_of: Indices, vertex: int, leader: int) -> int:
    """The one member of a class that keeps `vertex` out: −1 if none, −2 if there are more."""
    blocker = -1 if apart[vertex, leader] else -2
    for other in waiting:
        if blocker != -2 and leader_of[other] == leader and not apart[vertex, other]:
            blocker = other if blocker == -1 else -2
    return blocker


@inlined
def _make_room(
    apart: Flags, waiting: Indices, leaders: Indices, leader_of: Indices, vertex: int
) -> int:
    """A class that can take `vertex`, perhaps after one member moves to another; or −1."""
    for leader in leaders:
        if apart[vertex, leader] and _blocker(apart, waiting, leader_of, vertex, leader) == -1:
            return leader
    for leader in leaders:
        blocker = _blocker(apart, waiting, leader_of, vertex, leader)
        if blocker >= 0:
            for other in leaders:
                if other != leader and _blocker(apart, waiting, leader_of, blocker, other) == -1:
                    leader_of[blocker] = other
                    return leader
    return -1


@standalone
def _estimate(apart: Flags, samples: int, sizes: NDArray[np.float64]) -> None:
    """`apart[u, v]` says that u and v may share a class; `leader_of` holds one random state."""
    count = len(apart)
    leader_of, chosen = np.full(count, -1), np.empty(count, np.int64)
    all_waiting, all_leaders = np.empty(count, np.int64), np.empty(count, np.int64)
    first, last = np.full(count, count), np.full(count, -1)
    for vertex in range(count):
        for other in range(count):
            if apart[vertex, other]:
                first[vertex], last[vertex] = min(first[vertex], other), other
    random = np.ones(1, np.int64)
    for level in range(count):
        waiting_count = leader_count = 0
        for vertex in range(count):
            if first[vertex] < level <= vertex:
                all_waiting[waiting_count] = vertex
                waiting_count += 1
            if vertex < level <= last[vertex]:
                all_leaders[leader_count] = vertex
                leader_count += 1
        waiting, leaders = all_waiting[:waiting_count], all_leaders[:leader_count]
        for _ in range(samples):
            states = 1.0
            for index in range(len(waiting)):
                vertex = waiting[index]
                leader = _make_room(apart, waiting[:index], leaders, leader_of, vertex)
                if leader >= 0:
                    states *= 2
                    leader_of[vertex] = leader if next_random(random) < 0.5 else -1
            classes, members = 1.0, 0
            for vertex in range(level + 1, last[level] + 1 if leader_of[level] < 0 else 0):
                fits = apart[level, vertex] and leader_of[vertex] < 0
                for index in range(members):
                    fits = fits and apart[vertex, chosen[index]]
                if fits:
                    joins = next_random(random) < 0.3
                    classes /= 0.3 if joins else 0.7
                    chosen[members] = vertex
                    members += joins
            sizes[0, level] += states / samples
            sizes[1, level] += states * classes / samples
            for vertex in waiting:
                leader_of[vertex] = -1
