"""Van Bussel, Ehrlich, Fliegner, Stolzenberg and Timme (2010), and Van Bussel's thesis (2010)."""

from collections.abc import Iterator
from statistics import fmean

from deltasum.published.result import Result, exactly, within
from numeric import ensembles
from numeric.ensembles.laws import CRITICAL_DENSITY

_SMALL, _SAMPLES = 12, 10
_SCATTER = 0.2  # of the families about these laws, in the whole study
_LAST_DIGIT = 5e-4
_ELLIPSE = 0.01  # the slope moves this much with the way in which the ellipse is fitted


def results() -> Iterator[Result]:
    """The study's design, its laws at the smallest N, and the slopes of K(n, n)."""
    families = ensembles.paper_families()
    samples = ensembles.ensemble_samples(families, connectivity=2)
    zeros = sum(int(sample.family.partition(":")[2].split(",")[0]) for sample in samples)
    sizes = len(families), len(samples), zeros
    yield exactly("the study: families, graphs, zeros", (77, 1540, 35700), sizes)

    small = _summaries(ensembles.paper_families(_SMALL))
    name = f"N = {_SMALL}, {_SAMPLES} graphs a family"
    published = ["left" if family.density < CRITICAL_DENSITY else "right" for family in small]
    leans = [family.lean and ("left" if family.lean < 0 else "right") for family in small]
    yield exactly(f"{name}: the lean, by density", published, leans)
    for law in ensembles.scaling_laws(small):
        if law.name in ("max_modulus", "max_imaginary"):
            variable, value = map(fmean, zip(*law.points, strict=True))
            slope, intercept = law.published
            claim = f"{name}: mean {law.quantity}, beside its law"
            yield within(claim, slope * variable + (intercept or 0), value, _SCATTER)

    sides = _summaries(ensembles.complete_bipartite_families(50))
    tolerances = _LAST_DIGIT, _LAST_DIGIT, _ELLIPSE
    for law, tolerance in zip(ensembles.complete_bipartite_laws(sides), tolerances, strict=True):
        claim = f"{law.quantity}, n ≤ 50: slope against {law.variable}"
        yield within(claim, law.published[0], law.slope, tolerance)


def _summaries(families: list[str]) -> list[ensembles.FamilySummary]:
    samples = ensembles.ensemble_samples(families, _SAMPLES, connectivity=2)
    return ensembles.family_summaries(ensembles.compute_members(samples))
