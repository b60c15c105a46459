"""What ``deltasum ensemble`` prints and writes once its graphs are computed."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, astuple, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from deltasum.files.output import write_csv
from numeric.ensembles.clusters import ZeroClusters, cluster_zeros
from numeric.ensembles.laws import (
    CRITICAL_DENSITY,
    ScalingLaw,
    complete_bipartite_laws,
    is_balanced_bipartite,
    lean_reversal,
    scaling_laws,
)
from numeric.ensembles.members import Member
from numeric.ensembles.statistics import (
    FamilySummary,
    GraphStatistics,
    family_summaries,
    graph_statistics,
    in_order,
)

_SAMPLE_COLUMNS = ("family", "connectivity", "seed", "index")
_HEADINGS = {
    "graphs": "graphs",
    "mean_degree": "K",
    "density": "P",
    "chromatic_number": "colours",
    "crossing": "X",
    "lean": "lean",
    "max_modulus": "max |z|",
    "max_imaginary": "max Im",
}


class EnsembleReport:
    """The analysis of some members, in each of its forms."""

    def __init__(self, members: Iterable[Member]) -> None:
        self.members = in_order(members)
        self.summaries = family_summaries(self.members)
        self.refused = [member for member in self.members if member.too_large]
        self._general = [s for s in self.summaries if not is_balanced_bipartite(s.family)]
        self.laws = scaling_laws(self._general) + complete_bipartite_laws(self.summaries)
        self.reversal = lean_reversal(self._general)

    def record(self) -> dict[str, Any]:
        """The JSON object."""
        return {
            "graphs": len(self.members) - len(self.refused),
            "zeros": sum(member.vertices for member in self.members if not member.too_large),
            "too_large": [asdict(m.sample) | {"reason": m.too_large} for m in self.refused],
            "families": [_family_record(summary) for summary in self.summaries],
            "laws": {law.name: _law_record(law) for law in self.laws},
            "lean_reversal": self.reversal and asdict(self.reversal),
        }

    def lines(self) -> Iterator[str]:
        """The text."""
        record = self.record()
        width = max((len(summary.family) for summary in self.summaries), default=0)
        yield f"{record['graphs']} graphs, {record['zeros']} zeros, {len(self.refused)} too large"
        if self.summaries:
            yield "\n" + "family".ljust(max(width, 6)) + "".join(map(_cell, _HEADINGS.values()))
        for row in record["families"]:
            yield row["family"].ljust(max(width, 6)) + "".join(_cell(row[k]) for k in _HEADINGS)
        if self.laws:
            yield "\nLaws, with standard errors"
        yield from map(_law_line, self.laws)
        if self.reversal:
            yield (
                f"The lean changes sign at P = {self.reversal.density:.3f}"
                f" +- {self.reversal.error:.3f}; published: {CRITICAL_DENSITY}"
            )

    def write_graphs(self, path: Path) -> None:
        """One row for each graph."""
        names = [field.name for field in fields(GraphStatistics)]

        def row(member: Member) -> list[object]:
            known = (
                astuple(graph_statistics(member)) if not member.too_large else [None] * len(names)
            )
            return [*astuple(member.sample), member.sample.graph_seed, *known, member.too_large]

        header = [*_SAMPLE_COLUMNS, "graph_seed", *names, "too_large"]
        write_csv(path, header, map(row, self.members))

    def write_zeros(self, path: Path) -> None:
        """One row for each zero, as often as its multiplicity; the upper ones name their cluster."""
        rows: list[list[object]] = []
        for summary, clusters in self._clustered:
            for member, labels in zip(summary.members, clusters.labels, strict=True):
                sample, upper = astuple(member.sample), iter(labels.tolist())
                for zero, count in (*member.integer_zeros, *member.other_zeros):
                    for _ in range(count):
                        cluster = next(upper) if zero.imag > 0 else None
                        rows.append([*sample, zero.real, zero.imag, cluster])
        write_csv(path, [*_SAMPLE_COLUMNS, "re", "im", "cluster"], rows)

    def draw(self, plot: Path | None, folder: Path | None) -> None:
        """The zeros to `plot`, and every figure that has data to `folder`."""
        from deltasum.plots import ensembles as plots
        from deltasum.plots.figure import save_figure

        zeros = plots.plot_ensemble_zeros(self.summaries)
        if plot:
            save_figure(zeros, plot)
        if folder:
            save_figure(zeros, folder / "zeros.png")
            if self.laws:
                save_figure(plots.plot_scaling_laws(self.laws), folder / "laws.png")
            if len(self._general) > 1:
                save_figure(plots.plot_lean(self._general), folder / "lean.png")
            if pooled := [pair for pair in self._clustered if len(pair[0].members) > 1]:
                save_figure(plots.plot_clusters(pooled), folder / "clusters.png")

    @cached_property
    def _clustered(self) -> list[tuple[FamilySummary, ZeroClusters]]:
        return [(s, cluster_zeros([m.upper_zeros for m in s.members])) for s in self.summaries]


def _family_record(summary: FamilySummary) -> dict[str, Any]:
    plain = {k: v for k, v in vars(summary).items() if k not in ("members", "arc", "line")}
    return plain | {
        "graphs": len(summary.members),
        "crossing": summary.crossing,
        "arc_curvature": summary.arc and abs(summary.arc.curvature),
        "arc_residual": summary.arc and summary.arc.residual,
        "lean": summary.lean,
        "line_residual": summary.line and summary.line.residual,
    }


def _law_record(law: ScalingLaw) -> dict[str, Any]:
    published = dict(zip(("slope", "intercept"), law.published, strict=True))
    return vars(law) | {"published": published, "points": len(law.points)}


def _cell(value: object) -> str:
    return (
        f"{value:9.3f}" if isinstance(value, float) else f"{'-' if value is None else value!s:>9}"
    )


def _law_line(law: ScalingLaw) -> str:
    slope, intercept = law.published
    published = f"slope {slope}" if intercept is None else f"{slope}, {intercept}"
    return (
        f"{law.quantity} = ({law.slope:.3f} +- {law.slope_error:.3f})*{law.variable}"
        f" + ({law.intercept:.3f} +- {law.intercept_error:.3f}); published: {published}"
    )
