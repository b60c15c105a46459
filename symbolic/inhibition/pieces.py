"""The response is a piecewise affine function of the stimulus (Satz 7.3.2)."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq_mat

from graphs.runtime.errors import InputError
from symbolic.inhibition.field import Field, Rows, vector
from symbolic.inhibition.solving import solutions
from symbolic.inhibition.system import ZERO, Vector, fractions, rational


@dataclass(frozen=True)
class AffinePiece:
    """matrix·X + offset is a solution wherever g·X ≤ h for all (g, h) in `inequalities`.

    Attributes:
        matrix: The Jacobian.
        offset: The constant part.
        inequalities: The pairs (g, h) that bound the piece.
        active: The neurons that inhibit others.
        clipped: The neurons that are held at their resting level.
    """

    matrix: Rows
    offset: Vector
    inequalities: tuple[tuple[Vector, Fraction], ...]
    active: tuple[int, ...]
    clipped: tuple[int, ...]

    def __call__(self, stimulus: Any) -> Vector:
        """The affine map, in the piece or not."""
        x = vector(stimulus, "stimulus", len(self.offset))
        return tuple(_dot(row, x) + b for row, b in zip(self.matrix, self.offset, strict=True))

    def __contains__(self, stimulus: Any) -> bool:
        x = vector(stimulus, "stimulus", len(self.offset))
        return all(_dot(row, x) <= bound for row, bound in self.inequalities)


def affine_piece(field: Field, stimulus: Any, response: Any = None) -> AffinePiece:
    """The region around a stimulus in which the response is an affine function of it.

    On a border, the piece with fewer active neurons is taken.

    Args:
        field: The neurons and their couplings.
        stimulus: X, with a number for each neuron.
        response: Chooses a solution, if the stimulus has several.

    Returns:
        The function, and the inequalities within which it holds.

    Raises:
        InputError: No single solution is chosen, or the equations are singular at it.

    Example:
        >>> from symbolic.inhibition import complete
        >>> piece = affine_piece(complete(2, 0.5), [4, 3])
        >>> [str(slope) for slope in piece.matrix[0]], [5, 4] in piece, [5, 1] in piece
        (['4/3', '-2/3'], True, False)
    """
    system, size = field._system, field.size
    stimulus = vector(stimulus, "stimulus", size)
    z = _chosen(field, stimulus, response)
    pairs = zip(field.unclipped(stimulus, z), field._offset, strict=True)
    w = [rational(value - floor) for value, floor in pairs]
    cell = system.cell_of(w)
    matrix, right = system.equations(cell, field._normal_stimulus(0), range(size))
    # The unclipped response of the normal form is slopes·X + base.
    sides = fmpq_mat(size, size + 1)
    for i, scale in enumerate(field.scales):
        sides[i, i], sides[i, size] = rational(1 / scale), right[i]
    try:
        rows = matrix.solve(sides).tolist()
    except ZeroDivisionError:
        raise InputError("the equations are singular at this solution: it has no piece") from None
    slopes, offset, inequalities = [], [], []
    for j, row in enumerate(rows):
        (*slope, base), (low, high) = fractions(row), system.interval(j, cell[j])
        low, high = (low or ZERO, high) if w[j] > 0 or (w[j] == 0 and high != 0) else (None, ZERO)
        if low is not None:
            inequalities.append((tuple(-s for s in slope), base - fractions([low])[0]))
        if high is not None:
            inequalities.append((tuple(slope), fractions([high])[0] - base))
        slopes.append((Fraction(),) * size if low is None else tuple(slope))
        offset.append(field._offset[j] + (0 if low is None else base))
    active = tuple(j for j in range(size) if cell[j])
    held = tuple(j for j in range(size) if not any(slopes[j]))
    return AffinePiece(tuple(slopes), tuple(offset), tuple(inequalities), active, held)


def _chosen(field: Field, stimulus: Vector, response: Any) -> Vector:
    if response is None:
        found = solutions(field, stimulus)
        if not found.unique:
            raise InputError("the stimulus has several solutions, so it lies in no single piece")
        return found.isolated[0]
    z = vector(response, "response", field.size)
    if field.step(stimulus, z) != z:
        raise InputError("the response is not a solution for this stimulus")
    return z


def _dot(row: Vector, x: Vector) -> Fraction:
    return sum((a * b for a, b in zip(row, x, strict=True) if a), Fraction())
