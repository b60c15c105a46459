"""Lines, arcs and ellipses fitted to points of the complex plane."""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphs.runtime.errors import InputError

Points = NDArray[np.complex128]


@dataclass(frozen=True)
class Arc:
    """A circle or a line that was fitted to complex points.

    Attributes:
        point: A point on it, near the data.
        normal: The unit normal there. The centre is at point + normal/curvature.
        curvature: The signed reciprocal of the radius, and 0 for a line.
        crossing: Where it meets the positive real axis next to the data, if it does.
        residual: The root mean square distance of the data.
    """

    point: complex
    normal: complex
    curvature: float
    crossing: float | None
    residual: float

    @property
    def lean(self) -> float:
        """d Re / d Im at `point`: the reciprocal of the slope, and 0 for a vertical."""
        return -self.normal.imag / self.normal.real if self.normal.real else math.inf

    def along(self, lengths: ArrayLike) -> Points:
        """The points at these signed distances along the arc from `point`."""
        length = np.asarray(lengths, float)
        turn = self.curvature * length
        chord = length * np.sinc(turn / (2 * np.pi))
        return self.point + 1j * self.normal * chord * np.exp(-0.5j * turn)

    def position(self, points: ArrayLike) -> NDArray[np.float64]:
        """How far along the arc each point's nearest point is; the inverse of `along`."""
        local = (np.asarray(points, complex) - self.point) / self.normal
        if not self.curvature:
            return local.imag
        turn = np.arctan2(self.curvature * local.imag, 1 - self.curvature * local.real)
        return turn / self.curvature


def fit_line(points: ArrayLike) -> Arc:
    """The line with the least sum of squared distances from the points.

    Args:
        points: Complex numbers.

    Returns:
        An `Arc` of curvature 0.

    Raises:
        InputError: There are fewer than two distinct points.

    Example:
        >>> line = fit_line([2 + 1j, 3 + 3j, 4 + 5j])
        >>> round(line.lean, 9), round(line.crossing, 9)
        (0.5, 1.5)
    """
    data = _checked(points, 2, "a line")
    centroid = complex(data.mean())
    normal = 1j * cmath.exp(0.5j * cmath.phase(((data - centroid) ** 2).sum()))
    return _arc(data, centroid, normal, 0.0)


def fit_arc(points: ArrayLike) -> Arc:
    """The circle with the least sum of squared distances from the points, its centre free.

    The unknown is the curvature rather than the radius, so straight data are no special case.

    Args:
        points: Complex numbers.

    Returns:
        The circle, with its crossing of the real axis.

    Raises:
        InputError: There are fewer than three distinct points.

    Example:
        >>> arc = fit_arc([1 + 2 * cmath.exp(1j * angle) for angle in (0.3, 0.8, 1.1, 1.7)])
        >>> round(1 / abs(arc.curvature), 9), round(arc.crossing, 9)
        (2.0, 3.0)
    """
    from scipy.optimize import least_squares

    data = _checked(points, 3, "an arc")
    centroid, scale = complex(data.mean()), float(data.std())
    scaled = (data - centroid) / scale

    def distances(unknowns: NDArray[np.float64]) -> NDArray[np.float64]:
        curvature, angle, offset = unknowns
        return _distances(scaled * cmath.exp(-1j * angle) - offset, curvature)

    starts = [(0.0, cmath.phase(fit_line(scaled).normal), 0.0)]
    design = np.column_stack([2 * scaled.real, 2 * scaled.imag, np.ones(len(scaled))])
    x, y, rest = np.linalg.lstsq(design, abs(scaled) ** 2)[0]
    radius = math.sqrt(rest + x * x + y * y)
    starts.append((1 / radius, math.atan2(y, x), math.hypot(x, y) - radius))
    fits = [least_squares(distances, s, method="lm", ftol=1e-14, xtol=1e-14) for s in starts]
    curvature, angle, offset = min(fits, key=lambda fit: fit.cost).x
    normal = cmath.exp(1j * angle)
    return _arc(data, centroid + scale * offset * normal, normal, curvature / scale)


def ellipse_crossing(points: ArrayLike) -> float | None:
    """Where an ellipse through the points, at any angle, meets the real axis next to them.

    The fit is algebraic: the conic with the least squared values at the points, among those with
    4ac − b² = 1 (Fitzgibbon, Pilu and Fisher, IEEE Trans. PAMI 21, 476 (1999)).

    Args:
        points: Complex numbers.

    Returns:
        The crossing, or None if the ellipse misses the axis or the points lie on a line.

    Raises:
        InputError: There are fewer than five distinct points.

    Example:
        >>> points = [3 * math.cos(t) + 1j * math.sin(t) for t in (0.2, 0.4, 0.6, 0.8, 1, 1.2)]
        >>> round(ellipse_crossing(points), 4)
        3.0
    """
    data = _checked(points, 5, "an ellipse")
    centroid, width, height = data.mean(), data.real.std(), data.imag.std()
    if fit_line(data).residual < 1e-9 * data.std():
        return None
    x, y = (data - centroid).real / width, (data - centroid).imag / height
    quadratic, linear = np.column_stack([x * x, x * y, y * y]), np.column_stack([x, y, x**0])
    eliminated = -np.linalg.lstsq(linear, quadratic)[0]
    misfit = quadratic + linear @ eliminated
    constraint = np.array([[0, 0, 2], [0, -1, 0], [2, 0, 0]])
    conics = np.linalg.eig(np.linalg.solve(constraint, misfit.T @ misfit))[1].real.T
    a, b, c = conic = max(conics, key=lambda conic: conic @ constraint @ conic)
    d, e, f = eliminated @ conic
    axis = -centroid.imag / height
    roots = np.roots([a, b * axis + d, c * axis**2 + e * axis + f])
    found = [float(centroid.real + width * root.real) for root in roots if not root.imag]
    return _nearest(found, data) if found else None


def finite_points(points: ArrayLike, name: str) -> Points:
    """A flat array of finite complex numbers."""
    try:
        data = np.asarray(points, complex).ravel()
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be complex numbers") from None
    if not (abs(data) < 1e100).all():
        raise InputError(f"{name} must be finite, and below 1e100")
    return data


def _checked(points: ArrayLike, least: int, shape: str) -> Points:
    data = finite_points(points, f"the points of {shape}")
    if len(np.unique(data)) < least:
        raise InputError(f"{shape} needs {least} distinct points")
    return data


def _distances(local: Points, curvature: float) -> NDArray[np.float64]:
    """Signed distances from the circle through 0 with its centre at 1/curvature."""
    return (curvature * abs(local) ** 2 - 2 * local.real) / (1 + abs(curvature * local - 1))


def _arc(data: Points, point: complex, normal: complex, curvature: float) -> Arc:
    # point.real + t is on the circle if a·t² − 2b·t + c = 0.
    a, b = curvature, normal.real
    c = curvature * point.imag**2 + 2 * normal.imag * point.imag
    steps = []
    if b * b >= a * c:
        larger = b + math.copysign(math.sqrt(b * b - a * c), b)
        steps = [top / below for top, below in ((c, larger), (larger, a)) if abs(below) > 1e-12]
    positive = [float(point.real + step) for step in steps if point.real + step > 0]
    crossing = _nearest(positive, data) if positive else None
    residual = math.sqrt(np.mean(_distances((data - point) / normal, curvature) ** 2))
    return Arc(complex(point), complex(normal), float(curvature), crossing, residual)


def _nearest(candidates: list[float], data: Points) -> float:
    """The one next to the data, judged by their nearest tenth so that no stray point decides."""
    return min(candidates, key=lambda x: float(np.quantile(abs(data - x), 0.1)))
