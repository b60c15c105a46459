"""Statistics of one graph's zeros, and of the pooled zeros of each family."""

import itertools
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from graphs.runtime.errors import InputError
from numeric.ensembles.fits import Arc, fit_arc, fit_line
from numeric.ensembles.members import Member


@dataclass(frozen=True)
class GraphStatistics:
    """Figures of one graph. Counts of zeros include their multiplicities.

    Attributes:
        vertices: N.
        edges: M.
        mean_degree: K = 2M/N.
        density: P = M/C(N,2).
        chromatic_number: The fewest colours that suffice.
        real_zeros: How many zeros are real, the integers included.
        integer_zeros: How many are integers.
        max_multiplicity: The highest multiplicity of a zero.
        max_real_zero: The largest real zero.
        max_modulus: The largest modulus of a zero.
        max_imaginary: The largest imaginary part of a zero.
    """

    vertices: int
    edges: int
    mean_degree: float
    density: float
    chromatic_number: int
    real_zeros: int
    integer_zeros: int
    max_multiplicity: int
    max_real_zero: float
    max_modulus: float
    max_imaginary: float


@dataclass(frozen=True)
class FamilySummary:
    """One family's computed graphs: their means, and the fits to their zeros above the real axis.

    The attributes that `GraphStatistics` also has are means over the graphs.

    Attributes:
        family: The family's description.
        connectivity: As in `Sample`.
        members: The graphs that were computed.
        too_large: How many were not.
        arc: The fitted circle, or None if there are too few distinct zeros.
        line: The fitted line, or None likewise.
    """

    family: str
    connectivity: int
    members: tuple[Member, ...]
    too_large: int
    vertices: float
    mean_degree: float
    density: float
    chromatic_number: float
    max_modulus: float
    max_imaginary: float
    arc: Arc | None
    line: Arc | None

    @property
    def upper_zeros(self) -> list[complex]:
        """The pooled zeros above the real axis."""
        return [zero for member in self.members for zero in member.upper_zeros]

    @property
    def crossing(self) -> float | None:
        """Where the arc meets the real axis."""
        return self.arc.crossing if self.arc else None

    @property
    def lean(self) -> float | None:
        """d Re / d Im of the line: negative if the zeros lean to the left."""
        return self.line.lean if self.line and math.isfinite(self.line.lean) else None


_AVERAGED = (
    "vertices",
    "mean_degree",
    "density",
    "chromatic_number",
    "max_modulus",
    "max_imaginary",
)


def graph_statistics(member: Member) -> GraphStatistics:
    """The statistics of one computed graph.

    Args:
        member: The graph, with its zeros.

    Returns:
        Its sizes, and figures of its zeros.

    Raises:
        InputError: The graph was too large, and so has no zeros.

    Example:
        >>> from numeric.ensembles import Sample, compute_members
        >>> graph_statistics(next(compute_members([Sample("cycle:5")]))).chromatic_number
        3
    """
    if member.too_large:
        raise InputError(f"{member.sample.family}: no zeros, since {member.too_large}")
    n, m = member.vertices, len(member.edges)
    zeros = [(complex(zero), count) for zero, count in (*member.integer_zeros, *member.other_zeros)]
    real = [(zero.real, count) for zero, count in zeros if not zero.imag]
    return GraphStatistics(
        vertices=n,
        edges=m,
        mean_degree=2 * m / n,
        density=m / max(math.comb(n, 2), 1),
        # The integer zeros are exactly the numbers of colours that are too few.
        chromatic_number=len(member.integer_zeros),
        real_zeros=sum(count for _, count in real),
        integer_zeros=sum(count for _, count in member.integer_zeros),
        max_multiplicity=max(count for _, count in zeros),
        max_real_zero=max(zero for zero, _ in real),
        max_modulus=max(abs(zero) for zero, _ in zeros),
        max_imaginary=max(zero.imag for zero, _ in zeros),
    )


def in_order(members: Iterable[Member]) -> list[Member]:
    """By family and number, so that nothing depends on the order in which results arrived."""

    def place(member: Member) -> tuple[object, ...]:
        words = re.split(r"([0-9]+(?:\.[0-9]+)?)", member.sample.family)
        return words[0], [float(word) for word in words[1::2]], member.sample

    return sorted(members, key=place)


def family_summaries(members: Iterable[Member]) -> list[FamilySummary]:
    """A summary for each family that has a computed graph.

    Args:
        members: Graphs of any families, in any order.

    Returns:
        The summaries.

    Example:
        >>> from numeric.ensembles import compute_members, ensemble_samples
        >>> (summary,) = family_summaries(compute_members(ensemble_samples("cycle:8")))
        >>> round(summary.crossing, 6)  # a cycle's zeros lie on the circle |q - 1| = 1
        2.0
    """
    summaries = []
    for (family, connectivity), group in itertools.groupby(
        in_order(members), lambda member: (member.sample.family, member.sample.connectivity)
    ):
        drawn = list(group)
        computed = tuple(member for member in drawn if not member.too_large)
        if not computed:
            continue
        each = [graph_statistics(member) for member in computed]
        zeros = [zero for member in computed for zero in member.upper_zeros]
        summaries.append(
            FamilySummary(
                family,
                connectivity,
                computed,
                too_large=len(drawn) - len(computed),
                arc=fit_arc(zeros) if len(set(zeros)) >= 3 else None,
                line=fit_line(zeros) if len(set(zeros)) >= 2 else None,
                **{name: fmean(getattr(one, name) for one in each) for name in _AVERAGED},
            )
        )
    return summaries
