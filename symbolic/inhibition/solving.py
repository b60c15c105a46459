"""The solutions of a field at a stimulus."""

from dataclasses import dataclass
from typing import Any

from graphs.runtime.errors import CheckError
from graphs.runtime.progress import Progress, silent
from symbolic.inhibition.field import Field
from symbolic.inhibition.pivoting import only_solution, some_solution
from symbolic.inhibition.polytopes import dimension, singular_solutions
from symbolic.inhibition.search import Search
from symbolic.inhibition.system import Rationals, System, Vector
from symbolic.inhibition.unique import quickly_unique

Bounds = list[tuple[Any, Any]]


@dataclass(frozen=True)
class Continuum:
    """A polytope of solutions: the convex hull of `vertices`.

    Attributes:
        vertices: The responses at its corners.
        dimension: 1 for a segment, 2 for a polygon, and so on.
    """

    vertices: tuple[Vector, ...]
    dimension: int


@dataclass(frozen=True)
class Solutions:
    """All the responses that solve a field at one stimulus.

    Attributes:
        isolated: The solutions that stand alone.
        continua: Polytopes of solutions, which may touch but do not hold each other.
    """

    isolated: tuple[Vector, ...]
    continua: tuple[Continuum, ...] = ()

    @property
    def points(self) -> tuple[Vector, ...]:
        """The isolated solutions and the vertices, in order. There is always at least one."""
        if not self.continua:
            return self.isolated
        return tuple(sorted({*self.isolated, *(v for c in self.continua for v in c.vertices)}))

    @property
    def unique(self) -> bool:
        """Whether this stimulus has just one solution."""
        return len(self.isolated) == 1 and not self.continua


def solutions(field: Field, stimulus: Any, *, progress: Progress | None = None) -> Solutions:
    """Every response that solves the field's equations. Each is checked by putting it into them.

    Args:
        field: The neurons and their couplings.
        stimulus: X, with a number for each neuron.
        progress: Is called with the name of a stage and the share of it that is done.

    Returns:
        The isolated solutions and the continua.

    Raises:
        InputError: The stimulus does not have a number for each neuron.
        TooLargeError: The search has too many branches; `find_solution` still gives one solution.

    Example:
        >>> from symbolic.inhibition import complete
        >>> [[str(z) for z in each] for each in solutions(complete(2, 2), [1, 1]).isolated]
        [['0', '1'], ['1/3', '1/3'], ['1', '0']]
        >>> solutions(complete(2, 1), [1, 1]).continua[0].dimension
        1
    """
    system, x = field._system, field._normal_stimulus(stimulus)
    if quickly_unique(field):
        return Solutions((_checked(field, x, only_solution(system, x, progress or silent)),))
    points, polytopes = enumerate_solutions(system, x, progress or silent)
    if not points and not polytopes:
        raise CheckError("no solution was found, though every stimulus has one")
    continua = [
        Continuum(tuple(sorted(_checked(field, x, w) for w in vertices)), dimension(vertices))
        for vertices in polytopes
    ]
    isolated = sorted(_checked(field, x, w) for w in points)
    return Solutions(tuple(isolated), tuple(sorted(continua, key=lambda each: each.vertices)))


def find_solution(field: Field, stimulus: Any, *, progress: Progress | None = None) -> Vector:
    """One solution, by pivoting. This is usually quick even where `solutions` is refused.

    Args:
        field: The neurons and their couplings.
        stimulus: X, with a number for each neuron.
        progress: Is called with the name of a stage and the share of it that is done.

    Returns:
        A fraction for each neuron.

    Raises:
        InputError: The stimulus does not have a number for each neuron.

    Example:
        >>> from symbolic.inhibition import complete
        >>> [str(z) for z in find_solution(complete(2, 0.5), [4, 3])]
        ['10/3', '4/3']
    """
    solver = only_solution if quickly_unique(field) else some_solution
    x = field._normal_stimulus(stimulus)
    return _checked(field, x, solver(field._system, x, progress or silent))


def _checked(field: Field, x: Rationals, w: Rationals) -> Vector:
    if [a + b for a, b in zip(w, field._system.inhibition(w), strict=True)] != x:
        raise CheckError("a solution does not satisfy the field's equations")
    return field._response(w)


def enumerate_solutions(
    system: System, x: Rationals, progress: Progress
) -> tuple[list[Rationals], list[list[Rationals]]]:
    """The isolated W, and the largest polytopes of them.

    A polytope is all the solutions in some box, so it holds every solution in its own bounding
    box, and comparing those boxes tells what is contained in what.
    """
    points: dict[Any, Rationals] = {}
    polytopes: list[tuple[Bounds, list[Rationals]]] = []
    for cell in Search(system, x).cells(progress):
        w = system.solve_on(cell, x)
        if w is not None:
            found = [[w]] if system.contains(cell, w) else []
        else:
            found = list(singular_solutions(system, cell, x))
        for vertices in found:
            if len(vertices) == 1:
                points[tuple(map(str, vertices[0]))] = vertices[0]
                continue
            bounds = _bounds(vertices)
            if not any(_within(bounds, other) for other, _ in polytopes):
                polytopes = [each for each in polytopes if not _within(each[0], bounds)]
                polytopes.append((bounds, vertices))
    isolated = [
        w for w in points.values() if not any(_within(_bounds([w]), box) for box, _ in polytopes)
    ]
    return isolated, [vertices for _, vertices in polytopes]


def _bounds(vertices: list[Rationals]) -> Bounds:
    return [(min(values), max(values)) for values in zip(*vertices, strict=True)]


def _within(inner: Bounds, outer: Bounds) -> bool:
    return all(c <= a and b <= d for (a, b), (c, d) in zip(inner, outer, strict=True))
