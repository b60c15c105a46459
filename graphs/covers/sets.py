"""Weighted set cover: reduce, split into components, and solve each exactly."""

import math
import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import networkx as nx

from graphs.covers.banded import banded_cover
from graphs.runtime.errors import CheckError, InputError, TooLargeError

METHODS = ("auto", "banded", "milp")
_NARROW, _WIDEST = 10, 20
_MILP_SECONDS = 60


@dataclass(frozen=True)
class Cover:
    """The answer to a covering problem.

    Attributes:
        sets: The chosen sets.
        weight: The sum of their weights.
    """

    sets: tuple[frozenset, ...]
    weight: float


def set_cover(
    elements: Iterable[Hashable],
    sets: Iterable[Iterable[Hashable]],
    weights: Iterable[float] | None = None,
    *,
    method: str = "auto",
) -> Cover:
    """The sets of least total weight whose union holds all the elements.

    Args:
        elements: What has to be covered.
        sets: The sets to choose from.
        weights: One for each set, and 1 by default. An infinite weight forbids a set.
        method: ``"banded"`` is a dynamic program, and ``"milp"`` is SciPy's solver. ``"auto"``
            takes the first where the band is narrow.

    Returns:
        The chosen sets and their weight.

    Raises:
        InputError: An element is in no set that may be chosen, or a weight is negative.
        TooLargeError: The problem is too hard for the method.

    Example:
        >>> set_cover("abc", ["ab", "bc", "c"], [1, 3, 1]).weight
        2.0
    """
    family = [frozenset(members) for members in sets]
    costs = [1.0] * len(family) if weights is None else list(weights)
    chosen = cover_indices(elements, family, costs, method)
    return Cover(tuple(family[i] for i in chosen), math.fsum(costs[i] for i in chosen))


def cover_indices(
    elements: Iterable[Hashable], sets: Sequence[frozenset], weights: Sequence[float], method: str
) -> list[int]:
    """As `set_cover`, but the positions of the chosen sets."""
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r:.40}")
    if len(weights) != len(sets):
        raise InputError(f"there are {len(sets)} sets, but {len(weights)} weights")
    for weight in weights:
        if not isinstance(weight, numbers.Real) or not float(weight) >= 0:
            raise InputError(f"a weight must be a number from 0 up, not {weight!r:.40}")
    number = {element: index for index, element in enumerate(dict.fromkeys(elements))}
    offers = {
        index: frozenset(number[element] for element in members if element in number)
        for index, members in enumerate(sets)
        if weights[index] < math.inf
    }
    owners = Counter(chain.from_iterable(offers.values()))
    for element, index in number.items():
        if not owners[index]:
            raise InputError(f"{element!r:.40} is in no set of finite weight")
    chosen = [i for i, members in offers.items() if any(owners[e] == 1 for e in members)]
    covered = frozenset().union(*(offers[index] for index in chosen))
    dearest_first = sorted(offers, key=lambda index: (-weights[index], -index))
    cheapest = {rest: index for index in dearest_first if (rest := offers[index] - covered)}
    for part in _components(list(cheapest)):
        solved = _solve(part, [weights[cheapest[members]] for members in part], method)
        chosen += [cheapest[part[index]] for index in solved]
    if len(frozenset().union(*(offers[index] for index in chosen))) != len(number):
        raise CheckError("the cover leaves an element out")
    return sorted(chosen)


def _components(sets: list[frozenset[int]]) -> Iterator[list[frozenset[int]]]:
    joined = nx.utils.UnionFind()
    for members in sets:
        joined.union(*members)
    parts: dict[int, list[frozenset[int]]] = {}
    for members in sets:
        parts.setdefault(joined[min(members)], []).append(members)
    yield from parts.values()


def _solve(sets: list[frozenset[int]], weights: list[float], method: str) -> list[int]:
    order = sorted(frozenset().union(*sets))
    widest = {"auto": _NARROW, "banded": _WIDEST, "milp": -1}[method]
    if max(map(len, sets)) <= widest + 1 < len(order):
        pairs = ((u, v) for members in sets for u in members for v in members if u < v)
        order = list(nx.utils.cuthill_mckee_ordering(nx.Graph(pairs)))
    place = {element: index for index, element in enumerate(order)}
    numbered = [[place[element] for element in members] for members in sets]
    width = max(max(members) - min(members) for members in numbered)
    if width <= widest:
        return banded_cover(len(order), numbered, weights)
    if method == "banded":
        raise TooLargeError(f"the band is {width} wide, and the limit is {widest}; try method milp")
    return _integer_program(len(order), numbered, weights)


def _integer_program(count: int, sets: list[list[int]], weights: list[float]) -> list[int]:
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csc_array

    rows, starts = np.concatenate(sets), np.cumsum([0, *map(len, sets)])
    indices = rows.astype(np.int32), starts.astype(np.int32)  # SciPy 1.13's solver takes no other
    incidence = csc_array((np.ones(len(rows)), *indices), shape=(count, len(sets)))
    costs = np.array(weights, dtype=float)
    result = milp(
        costs / (np.median(costs[costs > 0]) if costs.any() else 1),  # its tolerances are absolute
        constraints=LinearConstraint(incidence, lb=1),
        integrality=1,
        bounds=Bounds(0, 1),
        options={"time_limit": _MILP_SECONDS, "mip_rel_gap": 0},
    )
    if not result.success:
        raise TooLargeError(
            f"no cover of {count:,} elements by {len(sets):,} sets was proved least "
            f"within {_MILP_SECONDS} s"
        )
    return np.flatnonzero(result.x > 0.5).tolist()
