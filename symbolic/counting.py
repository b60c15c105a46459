"""The counts that a Tutte polynomial holds, for graphs whose polynomial may be out of reach."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import networkx as nx

from graphs.runtime.machine import format_seconds
from symbolic.algebra.presented import presented
from symbolic.engines.resources import Options, Resources
from symbolic.polynomials.core.definition import Request
from symbolic.polynomials.core.pipeline import planned
from symbolic.polynomials.tutte import EVALUATIONS, tutte_evaluations

_QUICK = 0.05  # seconds; such a polynomial costs less than planning each point does


@dataclass
class Counts:
    """Those that were reached, why the others were not, and the results that they came from."""

    counts: dict[str, int] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    results: list[tuple[Request, Any]] = field(default_factory=list)
    polynomial: Any = None


def counts_within(graph: nx.Graph, seconds: float, options: Options, whole: bool = False) -> Counts:
    """Each count that is planned to take no longer; with `whole`, the polynomial too if it is."""
    resources = replace(Resources.of(options, graph), patience=min(seconds / 4, 20))
    limit = seconds if whole else _QUICK
    job = planned(
        graph,
        Request("tutte"),
        replace(resources, engine="auto", patience=min(limit, resources.patience)),
    )
    if (
        resources.engine in ("auto", "dense")
        and not job.plan.obstacle
        and job.plan.seconds <= limit
    ):
        polynomial = presented(job.run())
        return Counts(
            tutte_evaluations(polynomial), {}, [(Request("tutte"), polynomial)], polynomial
        )
    found = Counts()
    for name, (x, y) in EVALUATIONS.items():
        job = planned(
            graph, request := Request("tutte", {"x": Fraction(x), "y": Fraction(y)}), resources
        )
        if job.plan.obstacle or job.plan.seconds > seconds:
            slow = (
                f"T({x}, {y}) would take {format_seconds(job.plan.seconds)}; ask for it by itself"
            )
            found.left_out[name] = job.plan.obstacle or slow
            # The other hard points need the same width, so a long search for each would be wasted.
            resources = replace(resources, patience=0) if job.plan.obstacle else resources
        else:
            found.counts[name] = job.run()
            found.results.append((request, found.counts[name]))
    return found
