"""Whether every stimulus has just one solution.

That is so exactly if the equations have a positive determinant on every cell. With a threshold
for each sender these are the principal minors of E + D⁻¹A (Samelson, Thrall and Wesler, 1958).
"""

import itertools
import math
from dataclasses import dataclass

from flint import fmpq

from symbolic.inhibition import minors
from symbolic.inhibition.field import Field, Rows
from symbolic.inhibition.stable import shrinking_vector
from symbolic.inhibition.system import ZERO, Cell, System, Vector, fractions, rational, solved

MAX_ALL_MINORS = 18
"""Neurons that all inhibit each other, directly or not, whose every minor is tested."""

MAX_CELLS = 20_000


@dataclass(frozen=True)
class Uniqueness:
    """`unique` is None if it was not decided. `reason` says what `certificate` is:

    - ``stable``: the v of `Stability`.
    - ``positive definite``: the leading minors of M = (D + A) + (D + A)ᵀ, which are positive.
    - ``congruence``: the rows of a G for which GMGᵀ has a positive, strictly dominant diagonal.
    - ``all minors``: nothing; every cell's determinant was found positive.
    - ``minor``: a determinant that is not positive, for the `neurons` that inhibit on its cell.
      Both `responses` then solve the field at `stimulus`.
    - ``undecided``: nothing; the field is too large for the full test.
    """

    unique: bool | None
    reason: str
    certificate: Vector | Rows = ()
    neurons: tuple[int, ...] = ()
    stimulus: Vector | None = None
    responses: tuple[Vector, Vector] | None = None


def uniqueness(field: Field) -> Uniqueness:
    """Decide whether all stimuli have a unique solution. Stability is enough, but not needed.

    Args:
        field: The neurons and their couplings.

    Returns:
        The verdict and its certificate. It may be undecided beyond 18 mutually coupled neurons.

    Example:
        >>> from symbolic.inhibition import complete
        >>> uniqueness(complete(3, 0.75)).reason, uniqueness(complete(2, 2)).unique
        ('positive definite', False)
    """
    if found := quickly_unique(field):
        return found
    system = field._system
    cell, complete = _bad_minor(system) if system.per_sender else _bad_cell(system)
    if cell:
        return _fold(field, *cell)
    return Uniqueness(True, "all minors") if complete else Uniqueness(None, "undecided")


def quickly_unique(field: Field) -> Uniqueness | None:
    """The sufficient conditions that take polynomial time."""
    system = field._system
    if v := shrinking_vector(system):
        return Uniqueness(True, "stable", fractions(v))
    if not system.per_sender:
        return None
    rows = [{i: 2 * rational(d)} for i, d in enumerate(field.scales)]
    for i, links in enumerate(field._links):
        for j, a, _ in links:
            rows[i][j] = rows[j][i] = rows[i].get(j, ZERO) + a
    leading = list(minors.leading_minors(rows))
    if leading[-1] <= 0:
        return None
    if len(leading) == field.size:
        return Uniqueness(True, "positive definite", fractions(leading))
    if (congruence := minors.dominating_congruence(rows)) is not None:
        return Uniqueness(True, "congruence", tuple(map(fractions, congruence.tolist())))
    return None


Found = tuple[tuple[Cell, int] | None, bool]
"""A cell whose determinant is not positive, with a neuron one step lower in which it is
positive; and whether all cells were tried."""


def _bad_minor(system: System) -> Found:
    import networkx as nx

    rows = [{i: fmpq(1)} | {j: a for j, a, _ in row} for i, row in enumerate(system.links)]
    graph = nx.DiGraph((j, i) for i, row in enumerate(rows) for j in row)
    complete = True
    # A minor is the product of its parts in the strong components.
    for members in sorted(map(sorted, nx.strongly_connected_components(graph)), key=len):
        place = {j: k for k, j in enumerate(members)}
        block = [{place[j]: a for j, a in rows[i].items() if j in place} for i in members]
        bad = minors.bad_pair(block)
        if not bad and (leading := list(minors.leading_minors(block)))[-1] <= 0:
            bad = list(range(len(leading)))
        if not bad:
            complete &= len(members) <= MAX_ALL_MINORS
            tried = range(len(members) if len(members) <= MAX_ALL_MINORS else 12)
            dense = [[block[i].get(j, ZERO) for j in tried] for i in tried]
            bad = minors.first_bad_minor(dense, tried)
        if bad:
            chosen = {members[k] for k in bad}
            return (tuple(int(j in chosen) for j in range(system.size)), members[bad[-1]]), True
    return None, complete


def _bad_cell(system: System) -> Found:
    """In lexicographic order, all of a cell's lower neighbours come before it."""
    levels = [range(len(breaks) + 1) for breaks in system.breaks]
    for cell in itertools.islice(itertools.product(*levels), MAX_CELLS):
        active = [j for j, level in enumerate(cell) if level]
        if system.equations(cell, [ZERO] * system.size, active)[0].det() <= 0:
            return (cell, active[-1]), True
    return None, math.prod(map(len, levels)) <= MAX_CELLS


def _fold(field: Field, cell: Cell, k: int) -> Uniqueness:
    """Two solutions on either side of the wall between a cell and its lower neighbour in k.

    The two cells' matrices differ in column k alone, so some mixture of them is singular, and
    a step along its null vector across the wall leaves the stimulus as it was.
    """
    system, neurons = field._system, range(field.size)
    lower = tuple(level - (j == k) for j, level in enumerate(cell))
    above, below = (system.equations(c, [ZERO] * field.size, neurons)[0] for c in (cell, lower))
    shift = solved(below, [above[i, k] - below[i, k] for i in neurons]) or []
    # The share of the step that lies above the wall: det(above)/det(below) = 1 − 1/share.
    share = -1 / shift[k]
    direction = [-share * each for each in shift]
    gaps = [b - a for breaks in system.breaks for a, b in itertools.pairwise(breaks)]
    margin = min(gaps, default=fmpq(2)) / 2
    length = margin / max(map(abs, direction))
    centre = []
    for j, level in enumerate(cell):
        low, high = system.interval(j, level)
        inside = low + margin if low is not None else (ZERO if high is None else high - margin)
        centre.append(low if j == k else inside)
    first, second = (
        [c + part * length * d for c, d in zip(centre, direction, strict=True)]
        for part in (share, share - 1)
    )
    x = [w + held for w, held in zip(first, system.inhibition(first), strict=True)]
    return Uniqueness(
        unique=False,
        reason="minor",
        certificate=fractions([above.det()]),
        neurons=tuple(j for j in neurons if cell[j]),
        stimulus=field._general_stimulus(x),
        responses=(field._response(first), field._response(second)),
    )
