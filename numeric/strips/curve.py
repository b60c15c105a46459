"""The set on which the chromatic zeros of a strip gather as it grows longer."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from graphs.errors import InputError
from graphs.progress import Progress, silent
from numeric.arguments import finite
from numeric.strips.arcs import trace
from numeric.strips.grid import Grid, finest_cells
from numeric.strips.operators import operator_of
from numeric.strips.real_axis import real_features
from numeric.strips.special_points import isolated_points
from numeric.strips.spectrum import Spectrum
from numeric.zeros.secular import Complexes
from symbolic.resources import Options, Resources
from symbolic.strips.strip import Strip, mean_zero

RESOLUTION = 0.02
_FINEST, _COARSEST = 1e-4, 0.2


@dataclass(frozen=True, eq=False)
class LimitingCurve:
    """The limit points of the zeros, in both half-planes.

    arcs: lines through points at which the two largest eigenvalues have the same modulus.
    real_segments: the intervals of the real axis on which they have; these are not among `arcs`.
    real_crossings: where arcs cross the real axis, from left to right.
    endpoints: where arcs end, because the two eigenvalues coincide.
    isolated_points: where the term of the largest eigenvalue vanishes.
    """

    arcs: tuple[Complexes, ...]
    real_segments: tuple[tuple[float, float], ...]
    real_crossings: tuple[float, ...]
    endpoints: tuple[complex, ...]
    isolated_points: tuple[complex, ...]

    @property
    def real_crossing(self) -> float | None:
        """The rightmost crossing, if there is any."""
        return max(self.real_crossings, default=None)


def limiting_curve(
    strip: Strip,
    resolution: float = RESOLUTION,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
) -> LimitingCurve:
    """The limit points by the theorem of Beraha, Kahane and Weiss, in floating point.

    `resolution` is the spacing of the points along the arcs; finer detail may be missed.

    >>> from symbolic.strips import lattice_strip
    >>> round(limiting_curve(lattice_strip("square:3")).real_crossing, 6)
    2.0
    """
    if not _FINEST <= finite(resolution, "the resolution") <= _COARSEST:
        raise InputError(f"the resolution is from {_FINEST} to {_COARSEST}, not {resolution}")
    report = progress or silent
    threads = Resources.of(Options(workers=workers)).workers
    spectrum = Spectrum(operator_of(strip, report), threads)

    def begin(stage: str) -> None:
        spectrum.tick = partial(report, stage)

    with threadpool_limits(1):  # the threads here each have a core's worth of small matrices
        grid = Grid(spectrum, mean_zero(strip), resolution)
        cells = finest_cells(grid, len(strip.layer), lambda k, n: begin(f"grid {k + 1} of {n}"))
        begin("real axis")
        columns = np.unique(cells[cells[:, 1] == 0, :1] + np.arange(-1, 3))
        axis = grid.position(np.column_stack([columns, 0 * columns])).real
        crossings, segments = real_features(spectrum, axis, resolution)
        begin("arcs")
        arcs, endpoints = trace(grid, cells, crossings)
        begin("isolated points")
        isolated = isolated_points(spectrum, grid.corners(cells), resolution)
    return LimitingCurve(
        (*arcs, *(arc.conj() for arc in arcs)),
        tuple(segments),
        tuple(crossings),
        _mirrored(endpoints),
        _mirrored(isolated),
    )


def _mirrored(points: Iterable[complex]) -> tuple[complex, ...]:
    both = {image for point in points for image in (point, point.conjugate())}
    return tuple(sorted(both, key=lambda point: (point.real, point.imag)))
