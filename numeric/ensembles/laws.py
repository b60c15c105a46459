"""The empirical laws of Van Bussel et al., J. Phys. A 43, 175002 (2010), fitted afresh."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from numeric.ensembles.fits import ellipse_crossing
from numeric.ensembles.statistics import FamilySummary

CRITICAL_DENSITY = 0.65
"""The published density at which the lean changes sign; the two laws for X part here."""

_NEAR_CRITICAL = 0.15
_Pairs = Iterable[tuple[float, float | None]]


@dataclass(frozen=True)
class ScalingLaw:
    """quantity = slope·variable + intercept, by ordinary least squares.

    Attributes:
        name: Which law it is, such as ``"max_modulus"``.
        quantity: What is measured, as a formula.
        variable: What it depends on, as a formula.
        slope: The fitted slope.
        slope_error: Its standard error.
        intercept: The fitted intercept.
        intercept_error: Its standard error.
        published: The source's (slope, intercept).
        points: The (variable, quantity) of each family.
    """

    name: str
    quantity: str
    variable: str
    slope: float
    slope_error: float
    intercept: float
    intercept_error: float
    published: tuple[float, float | None]
    points: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class LeanReversal:
    """The density at which the zeros stand upright: the root of a line through the nearby leans.

    Attributes:
        density: That root.
        error: Its standard error.
        last_left: The highest density that leans left.
        first_right: The lowest density that leans right.
    """

    density: float
    error: float
    last_left: float
    first_right: float


def scaling_laws(summaries: Iterable[FamilySummary]) -> list[ScalingLaw]:
    """The four laws in the mean degree K and the density P, with one point for each family.

    X is the crossing point. A law is left out unless three families at two places bear on it.

    Args:
        summaries: What `family_summaries` returns.

    Returns:
        The laws that these families determine.

    Example:
        >>> from numeric.ensembles import compute_members, ensemble_samples, family_summaries
        >>> members = compute_members(ensemble_samples(["cycle:5", "wheel:6", "complete:5"]))
        >>> [law.name for law in scaling_laws(family_summaries(members))]
        ['max_modulus', 'max_imaginary']
    """
    families = list(summaries)
    crossed = [(s, x) for s in families if (x := s.crossing) is not None]
    sparse = [(s.mean_degree, x) for s, x in crossed if s.density < CRITICAL_DENSITY]
    dense = [
        (math.sqrt(1 - s.density**2), x / s.vertices)
        for s, x in crossed
        if s.density >= CRITICAL_DENSITY
    ]
    moduli = [(s.mean_degree, s.max_modulus) for s in families]
    heights = [(s.mean_degree * math.sqrt(1 - s.density), s.max_imaginary) for s in families]
    return [
        *_law("sparse_crossing", f"X (P < {CRITICAL_DENSITY})", "K", sparse, (0.582, 0.406)),
        *_law(
            "dense_crossing", f"X/N (P > {CRITICAL_DENSITY})", "sqrt(1-P^2)", dense, (-0.65, 0.9)
        ),
        *_law("max_modulus", "max |z|", "K", moduli, (0.91, -0.79)),
        *_law("max_imaginary", "max Im z", "K*sqrt(1-P)", heights, (1.15, -1.67)),
    ]


def complete_bipartite_laws(summaries: Iterable[FamilySummary]) -> list[ScalingLaw]:
    """How the zeros of K(n, n) grow with n. Here X comes from an ellipse, as in the source.

    Args:
        summaries: What `family_summaries` returns.

    Returns:
        The laws of the largest modulus, the largest imaginary part and X, where three graphs bear
        on them.

    Example:
        >>> from numeric.ensembles import compute_members, ensemble_samples, family_summaries
        >>> members = compute_members(ensemble_samples(f"bipartite:{n},{n}" for n in (2, 3, 4)))
        >>> round(complete_bipartite_laws(family_summaries(members))[0].slope, 2)
        1.22
    """
    sides = [(s.vertices / 2, s) for s in summaries if is_balanced_bipartite(s.family)]
    moduli = [(n, s.max_modulus) for n, s in sides]
    heights = [(2 * n, s.max_imaginary) for n, s in sides]
    crossings = [(n, ellipse_crossing(s.upper_zeros)) for n, s in sides if len(s.upper_zeros) >= 5]
    return [
        *_law("bipartite_max_modulus", "max |z| of K(n,n)", "n", moduli, (1.513, None)),
        *_law("bipartite_max_imaginary", "max Im z of K(n,n)", "2n", heights, (0.679, None)),
        *_law("bipartite_crossing", "X of K(n,n)", "n", crossings, (0.467, None)),
    ]


def is_balanced_bipartite(family: str) -> bool:
    """Whether a sample's family is K(n, n)."""
    name, _, sides = family.partition(":")
    return name == "bipartite" and len(set(sides.split(","))) == 1


def lean_reversal(summaries: Iterable[FamilySummary]) -> LeanReversal | None:
    """The density at which the zeros stop leaning to the left, and lean to the right.

    Args:
        summaries: What `family_summaries` returns.

    Returns:
        That density with its error, or None if these families do not show it.

    Example:
        >>> from numeric.ensembles import compute_members, ensemble_samples, family_summaries
        >>> members = compute_members(ensemble_samples("gnm:7,10", 3))
        >>> print(lean_reversal(family_summaries(members)))  # one density is not enough
        None
    """
    leans = sorted((s.density, lean) for s in summaries if (lean := s.lean) is not None)
    left, right = ([p for p, lean in leans if lean * sign > 0] for sign in (-1, 1))
    if not left or not right:
        return None
    # The split that puts the fewest families on the wrong side.
    split = min(right, key=lambda at: sum((p >= at) != (lean > 0) for p, lean in leans))
    near = [(p, lean) for p, lean in leans if abs(p - split) <= _NEAR_CRITICAL]
    if not _determines_a_line(near):
        return None
    x, y = np.transpose(near)
    (slope, intercept), covariance = np.polyfit(x, y, 1, cov=True)
    if not slope > 0:
        return None
    root = float(-intercept / slope)
    gradient = np.array([root, 1]) / slope
    return LeanReversal(root, math.sqrt(gradient @ covariance @ gradient), left[-1], right[0])


def _law(
    name: str, quantity: str, variable: str, pairs: _Pairs, published: tuple[float, float | None]
) -> list[ScalingLaw]:
    points = tuple((x, y) for x, y in pairs if y is not None)
    if not _determines_a_line(points):
        return []
    xs, ys = np.transpose(points)
    values, covariance = np.polyfit(xs, ys, 1, cov=True)
    (slope, intercept), errors = values.tolist(), np.sqrt(np.diag(covariance)).tolist()
    return [
        ScalingLaw(
            name, quantity, variable, slope, errors[0], intercept, errors[1], published, points
        )
    ]


def _determines_a_line(points: Sequence[tuple[float, float]]) -> bool:
    return len(points) >= 3 and np.ptp([x for x, _ in points]) > 1e-9
