"""The set on which the chromatic zeros of a strip gather as it grows longer."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np
from flint import fmpz_poly
from threadpoolctl import threadpool_limits

from graphs.runtime.errors import InputError
from graphs.runtime.progress import Progress, silent
from numeric.arguments import finite
from numeric.strips.arcs import trace
from numeric.strips.grid import Grid, finest_cells
from numeric.strips.operators import operator_of
from numeric.strips.real_axis import real_features
from numeric.strips.special_points import isolated_points
from numeric.strips.spectrum import FEW_STATES, Spectrum
from numeric.zeros.find import polynomial_zeros
from numeric.zeros.secular import Complexes
from symbolic.engines.resources import Options, Resources
from symbolic.strips.reach import misses_eigenvalues
from symbolic.strips.recurrence import strip_recurrence
from symbolic.strips.strip import Strip, mean_zero
from symbolic.strips.transfer import matrix_if_small, transfer

_RESOLUTION, _COSTLY = 0.02, 10**6
_FINEST, _COARSEST = 1e-3, 0.2
_BLUR = 1e-4


@dataclass(frozen=True, eq=False)
class LimitingCurve:
    """The limit points of the zeros, in both half-planes.

    Attributes:
        arcs: Lines through points at which the two largest eigenvalues have the same modulus.
        real_segments: The intervals of the real axis on which they have. These are not among
            `arcs`.
        real_crossings: Where arcs cross the real axis, from left to right.
        endpoints: Where arcs end, because the two eigenvalues coincide.
        isolated_points: Where the term of the largest eigenvalue vanishes.
        resolution: The spacing of the points on the arcs.
    """

    arcs: tuple[Complexes, ...]
    real_segments: tuple[tuple[float, float], ...]
    real_crossings: tuple[float, ...]
    endpoints: tuple[complex, ...]
    isolated_points: tuple[complex, ...]
    resolution: float

    @property
    def real_crossing(self) -> float | None:
        """The rightmost crossing, if there is any."""
        return max(self.real_crossings, default=None)

    @property
    def closest_approach(self) -> complex | None:
        """The arcs' lowest point on or above the real axis. They often stop just short of it."""
        points = (point for arc in self.arcs for point in arc.tolist() if point.imag >= 0)
        return min(points, key=lambda point: (point.imag, -point.real), default=None)


def limiting_curve(
    strip: Strip,
    resolution: float | None = None,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
) -> LimitingCurve:
    """The points that the chromatic zeros approach as a strip grows longer.

    They are found by the theorem of Beraha, Kahane and Weiss, in floating point.

    Args:
        strip: The layer and its links.
        resolution: The spacing of the points along the arcs; finer detail may be missed. By default
            it is 0.02, and twice that for the widest strips.
        workers: How many cores to use; all by default.
        progress: Is called with the name of a stage and the share of it that is done.

    Returns:
        The arcs, their ends and crossings, and the isolated points.

    Raises:
        InputError: The resolution is not from 0.001 to 0.2.
        TooLargeError: The strip is too wide.

    Example:
        >>> from symbolic.strips import lattice_strip
        >>> round(limiting_curve(lattice_strip("square:3")).real_crossing, 6)
        2.0
    """
    check_resolution(resolution)
    report = progress or silent
    threads = Resources.of(Options(workers=workers)).workers
    spectrum = Spectrum(operator_of(strip, report), misses_eigenvalues(transfer(strip)), threads)
    step = resolution or _RESOLUTION * (2 if spectrum.operator.cost > _COSTLY else 1)

    def begin(stage: str) -> None:
        spectrum.tick = partial(report, stage)

    with threadpool_limits(1):  # the threads here each have a core's worth of small matrices
        grid = Grid(spectrum, mean_zero(strip), step)
        cells = finest_cells(grid, len(strip.layer), lambda k, n: begin(f"grid {k + 1} of {n}"))
        begin("real axis")
        columns = np.unique(cells[cells[:, 1] == 0, :1] + np.arange(-1, 3))
        axis = grid.position(np.column_stack([columns, 0 * columns])).real
        crossings, segments = real_features(spectrum, axis, step)
        begin("arcs")
        arcs, endpoints = trace(grid, cells, crossings)
        begin("isolated points")
        isolated = isolated_points(spectrum, grid.corners(cells), step, _common_zeros(strip))
    return LimitingCurve(
        (*arcs, *(arc.conj() for arc in arcs)),
        tuple(segments),
        tuple(crossings),
        _mirrored(endpoints),
        _mirrored(point for point in isolated if not _on_curve(point, arcs, segments, step)),
        step,
    )


def check_resolution(resolution: float | None, name: str = "the resolution") -> None:
    """Refuse a spacing that would miss the curve, or take for ever."""
    if resolution is not None and not _FINEST <= finite(resolution, name) <= _COARSEST:
        raise InputError(f"{name} is from {_FINEST} to {_COARSEST}, not {resolution}")


def _common_zeros(strip: Strip) -> list[complex]:
    """The exact zeros that all long strips share. Rounding hides those of high multiplicity."""
    matrix = matrix_if_small(strip)
    if matrix is None or len(matrix) > FEW_STATES:
        return []
    recurrence = strip_recurrence(strip)
    start, growth = (
        reduce(fmpz_poly.gcd, p) for p in (recurrence.numerator, recurrence.coefficients)
    )
    return [complex(zero.value) for zero in polynomial_zeros(start * growth, digits=17)]


def _on_curve(
    point: complex, arcs: list[Complexes], segments: list[tuple[float, float]], step: float
) -> bool:
    """As far as one can tell; the real axis is known more closely."""
    if not point.imag and any(low - _BLUR < point.real < high + _BLUR for low, high in segments):
        return True
    return any(_distance(point, arc) < (step / 20 if point.imag else _BLUR) for arc in arcs)


def _distance(point: complex, arc: Complexes) -> float:
    starts, pieces = arc[:-1], np.diff(arc)
    along = np.clip(((point - starts) / pieces).real, 0, 1)
    return float(abs(starts + along * pieces - point).min())


def _mirrored(points: Iterable[complex]) -> tuple[complex, ...]:
    both = {image for point in points for image in (point, point.conjugate())}
    return tuple(sorted(both, key=lambda point: (point.real, point.imag)))
