"""Van Bussel, Ehrlich, Fliegner, Stolzenberg and Timme (2010), and Van Bussel's thesis (2010).

The study of 1540 random graphs takes minutes. So `results` fits the laws to our record of it, a
row for each family, and computes the smallest families again to check the record. `full_results`
computes every family.
"""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from deltasum.published.result import Result, exactly, within
from numeric import ensembles
from numeric.ensembles.laws import CRITICAL_DENSITY

RECORD = Path(__file__).with_name("ensemble_study.json")
"""Written by ``python -m benchmarks.record_ensemble_study``."""

FIGURES = ("vertices", "mean_degree", "density", "max_modulus", "max_imaginary", "crossing", "lean")

_SMALL = 12
_LAST_DIGIT = 5e-4
_KNOWN = {
    "lean": ((0.638, 0.646), "in our sample of graphs the lean turns a little earlier"),
    "dense_crossing": (
        (-0.695, -0.651),
        "in our dense graphs X falls a little faster, at the edge of what chance explains",
    ),
    "bipartite_crossing": (
        (0.458, 0.460),
        "X is extrapolated along an ellipse, and depends on how that is fitted",
    ),
}
"""Each range is two standard errors about what we measured."""


def results() -> Iterator[Result]:
    """The study's design, its laws from the record, and the slopes of K(n, n)."""
    recorded = json.loads(RECORD.read_text(encoding="utf-8"))
    yield from _study([SimpleNamespace(**row) for row in recorded.values()], "recorded study")
    small = summaries(ensembles.paper_families(_SMALL))
    published = ["left" if family.density < CRITICAL_DENSITY else "right" for family in small]
    leans = [family.lean and ("left" if family.lean < 0 else "right") for family in small]
    yield exactly(f"N = {_SMALL}: the lean, by density", published, leans)
    fresh = np.array([[getattr(s, name) for name in FIGURES] for s in small], float)
    held = np.array([[recorded[s.family][name] for name in FIGURES] for s in small], float)
    apart = np.where(np.isnan(fresh) & np.isnan(held), 0, abs(fresh - held)).max()
    claim = f"our own record, at N = {_SMALL}: its largest difference from a new computation"
    yield within(claim, 0, float(apart), 1e-4)
    yield from _complete_bipartite()


def full_results() -> Iterator[Result]:
    """The same laws, with the whole study computed anew."""
    yield from _study(summaries(ensembles.paper_families()), "whole study")
    yield from _complete_bipartite()


def summaries(families: list[str]) -> list[ensembles.FamilySummary]:
    """Compute the families as the study draws them."""
    samples = ensembles.ensemble_samples(families, connectivity=2)
    return ensembles.family_summaries(ensembles.compute_members(samples))


def _study(families: Sequence[Any], name: str) -> Iterator[Result]:
    samples = ensembles.ensemble_samples(ensembles.paper_families(), connectivity=2)
    zeros = sum(int(sample.family.partition(":")[2].split(",")[0]) for sample in samples)
    sizes = len(families), len(samples), zeros
    yield exactly("the study: families, graphs, zeros", (77, 1540, 35700), sizes)
    turn = ensembles.lean_reversal(families)
    density, error = (turn.density, turn.error) if turn else (np.nan, np.nan)
    claim = f"{name}: the density at which the lean changes sign"
    yield _fitted(claim, CRITICAL_DENSITY, density, error, _KNOWN["lean"])
    laws = ensembles.scaling_laws(families)
    yield exactly(f"{name}: the number of laws that can be fitted", 4, len(laws))
    for law in laws:
        slope, intercept = law.published
        claim = f"{name}: {law.quantity} against {law.variable}"
        yield _fitted(f"{claim}, slope", slope, law.slope, law.slope_error, _KNOWN.get(law.name))
        yield _fitted(f"{claim}, intercept", intercept or 0, law.intercept, law.intercept_error)


def _fitted(claim: str, published: float, ours: float, error: float, known: Any = None) -> Result:
    """The 95 % interval, or half of the last printed digit if that is more."""
    rounding = 0.5 * 10.0 ** -max(2, len(str(published).partition(".")[2]))
    return within(claim, published, ours, max(1.96 * error, rounding), error=error, known=known)


def _complete_bipartite() -> Iterator[Result]:
    """No chance enters here, so every printed digit should be found."""
    sides = summaries(ensembles.complete_bipartite_families(50))
    for law in ensembles.complete_bipartite_laws(sides):
        claim = f"{law.quantity}, n ≤ 50: slope against {law.variable}"
        yield within(claim, law.published[0], law.slope, _LAST_DIGIT, known=_KNOWN.get(law.name))
