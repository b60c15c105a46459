"""One solution, by moving from cell to cell."""

from bisect import bisect_left

import numpy as np
from flint import fmpq, fmpq_mat

from graphs.runtime.errors import CheckError
from graphs.runtime.progress import Progress
from symbolic.inhibition.system import ZERO, Cell, Rationals, System, floats

_NEWTON_ROUNDS = 25


def only_solution(system: System, x: Rationals, progress: Progress) -> Rationals:
    """W, if all cells have a positive determinant.

    Newton's method jumps to the cell of the last answer. Should that not settle, Murty's
    least-index rule, which must, moves one wall at a time.
    """
    cell, rounds = _guess_cell(system, x), 0
    while (w := system.solve_on(cell, x)) is not None:
        sides = [system.side(j, level, w[j]) for j, level in enumerate(cell)]
        if not any(sides):
            return w
        progress("pivoting", sides.count(0) / len(sides))
        rounds += 1
        first = next(j for j, side in enumerate(sides) if side)
        stepped = (*cell[:first], cell[first] + sides[first], *cell[first + 1 :])
        cell = system.cell_of(w) if rounds <= _NEWTON_ROUNDS else stepped
    raise CheckError("a cell is singular in a field that was shown to be uniquely solvable")


def _guess_cell(system: System, x: Rationals) -> Cell:
    """Newton's method in floating point, which spares most of the exact solves."""
    try:
        if system.rounded is None:
            raise OverflowError
        (coupling, thresholds), stimulus = system.rounded, floats(x)
        w = stimulus
        for _ in range(_NEWTON_ROUNDS):
            active = coupling * (w > thresholds)
            right = stimulus + (active * thresholds).sum(axis=1)
            w = np.linalg.solve(np.eye(len(x)) + active, right)
            if (active == coupling * (w > thresholds)).all():
                break
        return tuple(bisect_left(floats(b).tolist(), w[j]) for j, b in enumerate(system.breaks))
    except (OverflowError, np.linalg.LinAlgError):
        return system.cell_of(x)


def some_solution(system: System, x: Rationals, progress: Progress) -> Rationals:
    """A W for any field, as a complementarity problem with a u = pos(W_j − s) for each threshold.

    Its matrix is not negative and has ones on the diagonal, so Lemke's method ends at a solution.
    """
    walls = [
        (j, k) for j, breaks in enumerate(system.breaks) for k, s in enumerate(breaks) if s < x[j]
    ]
    weights = [
        {(j, rank): a for (j, a, _), rank in zip(row, ranks, strict=True)}
        for row, ranks in zip(system.links, system.ranks, strict=True)
    ]
    matrix = [[weights[i].get(w, ZERO) + int(w == (i, k)) for w in walls] for i, k in walls]
    u = _lemke(matrix, [system.breaks[j][k] - x[j] for j, k in walls], progress) if walls else []
    excess = dict(zip(walls, u, strict=True))
    return [
        value - sum(a * excess.get(wall, ZERO) for wall, a in row.items())
        for value, row in zip(x, weights, strict=True)
    ]


def _lemke(matrix: list[Rationals], q: Rationals, progress: Progress) -> Rationals:
    """u ≥ 0 with w = Mu + q ≥ 0 and uᵀw = 0, for some q < 0. Ties go lexicographically."""
    size = len(q)
    # The columns are q, then w, then u, then the artificial variable.
    table = fmpq_mat(
        [
            [q[i], *(int(i == j) for j in range(size)), *(-a for a in matrix[i]), -1]
            for i in range(size)
        ]
    )
    basis, artificial = list(range(1, size + 1)), 2 * size + 1
    entering, row = artificial, min(range(size), key=lambda i: (q[i], -i))
    while True:
        factors = [(table[i, entering] - int(i == row)) / table[row, entering] for i in range(size)]
        pivot_row = fmpq_mat([[table[row, j] for j in range(artificial + 1)]])
        table -= fmpq_mat(size, 1, factors) * pivot_row
        leaving, basis[row] = basis[row], entering
        if leaving == artificial:
            values = {variable: table[i, 0] for i, variable in enumerate(basis)}
            return [values.get(size + 1 + j, fmpq(0)) for j in range(size)]
        progress("pivoting", sum(variable > size for variable in basis) / size)
        entering = leaving + size if leaving <= size else leaving - size
        rows = [i for i in range(size) if table[i, entering] > 0]
        for column in range(size + 1):
            ratios = [table[i, column] / table[i, entering] for i in rows]
            least = min(ratios)
            rows = [i for i, ratio in zip(rows, ratios, strict=True) if ratio == least]
            if len(rows) == 1:
                break
        row = rows[0]
