"""The paper's iteration, whose even and odd iterates close in on all solutions (Satz 6.3.1)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

from graphs.runtime.progress import Progress, silent
from symbolic.inhibition.field import Field, vector
from symbolic.inhibition.solving import enumerate_solutions, find_solution
from symbolic.inhibition.stable import shrinking_vector
from symbolic.inhibition.system import Rationals, System, Vector

_ROUNDS_TO_SETTLE = 200


@dataclass(frozen=True)
class Enclosure:
    """Every solution Z has lower ≤ Z ≤ upper.

    Attributes:
        lower: A bound for each neuron, from below.
        upper: A bound for each neuron, from above.
    """

    lower: Vector
    upper: Vector

    @property
    def closed(self) -> bool:
        """Whether the bounds meet, and so are the only solution."""
        return self.lower == self.upper


def enclosures(field: Field, stimulus: Any) -> Iterator[Enclosure]:
    """The nested pairs (Y₁, Y₀), (Y₃, Y₂), … of Y ← φ(X)(Y), from the uninhibited response Y₀.

    Args:
        field: The neurons and their couplings.
        stimulus: X, with a number for each neuron.

    Returns:
        An iterator of bounds on all solutions. It ends if a pair repeats, and is endless otherwise.

    Raises:
        InputError: The stimulus does not have a number for each neuron.

    Example:
        >>> from symbolic.inhibition import complete
        >>> [pair.closed for pair in enclosures(complete(2, 2), [3, 1])]
        [False, True]
    """
    x = vector(stimulus, "stimulus", field.size)
    parts = zip(x, field.stimulus_thresholds, field.resting, field.scales, strict=True)
    return _pairs(field, x, tuple(max(value - t, c) / d for value, t, c, d in parts))


def _pairs(field: Field, x: Vector, upper: Vector) -> Iterator[Enclosure]:
    while True:
        pair = Enclosure(field.step(x, upper), upper)
        yield pair
        upper = field.step(x, pair.lower)
        if upper == pair.upper:
            return


def limit_enclosure(field: Field, stimulus: Any, *, progress: Progress | None = None) -> Enclosure:
    """The exact limits U and O of `enclosures`. The stimulus is stable exactly if they are equal.

    Otherwise they are a 2-cycle of the iteration, and need not be solutions. They are the extreme
    solution of the doubled field, whose solutions are the fixed points of φ(X)².

    Args:
        field: The neurons and their couplings.
        stimulus: X, with a number for each neuron.
        progress: Is called with the name of a stage and the share of it that is done.

    Returns:
        The limits of the lower and the upper bounds.

    Raises:
        InputError: The stimulus does not have a number for each neuron.
        TooLargeError: The search has too many branches.

    Example:
        >>> from symbolic.inhibition import complete
        >>> limits = limit_enclosure(complete(2, 2), [1, 1])
        >>> [[str(z) for z in end] for end in (limits.lower, limits.upper)]
        [['0', '0'], ['1', '1']]
    """
    x = vector(stimulus, "stimulus", field.size)
    if shrinking_vector(field._system):
        solution = find_solution(field, x, progress=progress)
        return Enclosure(solution, solution)
    system, normal = field._system, field._normal_stimulus(x)
    doubled = _doubled(system)
    upper, cells = normal, []
    for count in range(_ROUNDS_TO_SETTLE):
        (progress or silent)("bracketing", count / _ROUNDS_TO_SETTLE)
        lower = _unclipped_step(system, normal, upper)
        pair, upper = lower + upper, _unclipped_step(system, normal, lower)
        if upper == pair[field.size :]:
            return _enclosure(field, pair)
        # Later pairs lie between this one and any solution of the doubled field. If this one's
        # cell has just one, they stay in the cell, and tend to it.
        cells.append(cell := doubled.cell_of(pair))
        if cells.count(cell) == 2:  # most cells are passed through at once
            w = doubled.solve_on(cell, normal * 2)
            if w is not None and doubled.contains(cell, w):
                return _enclosure(field, w)
    points, polytopes = enumerate_solutions(doubled, normal * 2, progress or silent)
    columns = list(zip(*points, *chain.from_iterable(polytopes), strict=True))[: field.size]
    return _enclosure(field, [*map(min, columns), *map(max, columns)])


def _unclipped_step(system: System, x: Rationals, w: Rationals) -> Rationals:
    return [value - held for value, held in zip(x, system.inhibition(w), strict=True)]


def _doubled(system: System) -> System:
    """Two copies of the neurons, each inhibited by the other."""
    moved = [[(j + system.size, a, s) for j, a, s in row] for row in system.links]
    return System(moved + system.links)


def _enclosure(field: Field, pair: Rationals) -> Enclosure:
    return Enclosure(field._response(pair[: field.size]), field._response(pair[field.size :]))
