"""Reliabilities as text and as JSON."""

from collections.abc import Hashable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, Context, Decimal
from fractions import Fraction
from typing import Any

import networkx as nx
from flint import arb

from symbolic.networks.digits import Reliability
from symbolic.networks.importance import EdgeImportance

EXACT_DIGITS = 17
_GUARD_DIGITS = 2


def decimal(value: Fraction, digits: int = EXACT_DIGITS, **how: Any) -> Decimal:
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX, **how)
    return context.divide(value.numerator, value.denominator)


def _fraction(exact: arb) -> Fraction:
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def to_read(found: Reliability, digits: int) -> dict[str, str]:
    """Each probability, rounded to the digits that were asked for."""
    return {name: f"{decimal(_fraction(x.mid()), digits):g}" for name, x in found._asdict().items()}


def to_keep(found: Reliability, digits: int) -> dict[str, str]:
    """Two decimals that add up to exactly 1, so that one radius serves the smaller one too."""
    works = float(found.reliability) > 0.5
    smaller = found.failure_probability if works else found.reliability
    shown = decimal(middle := _fraction(smaller.mid()), digits + _GUARD_DIGITS)
    larger = decimal(1 - Fraction(shown), digits + _GUARD_DIGITS - min(shown.adjusted(), 0))
    error = abs(Fraction(shown) - middle) + _fraction(smaller.rad())
    return {
        "reliability": f"{larger if works else shown:g}",
        "failure_probability": f"{shown if works else larger:g}",
        "radius": f"{decimal(error, 2, rounding=ROUND_CEILING):g}",
    }


def lines(shown: dict[str, str]) -> str:
    return "\n".join(f"{name.replace('_', ' ')}: {text}" for name, text in shown.items())


def edge_record(edge: EdgeImportance) -> dict[str, Any]:
    """A measure that cannot be told from 0 is given as 0."""
    measures = {"birnbaum": edge.birnbaum, "criticality": edge.criticality}
    names = {"source": str(edge.source), "target": str(edge.target)}
    numbers = {name: float(ball) if ball > 0 else 0.0 for name, ball in measures.items()}
    return names | {"name": None if edge.name is None else str(edge.name)} | numbers


def edge_table(graph: nx.Graph, edges: Sequence[EdgeImportance]) -> str:
    def called(vertex: Hashable) -> str:
        label = str(graph.nodes[vertex].get("label", vertex))
        return label if label == str(vertex) else f"{vertex} ({label})"

    rows = [("edge", "from", "to", "birnbaum", "criticality")]
    for edge in edges:
        measures = (
            f"{decimal(_fraction(ball.mid()), 6):g}" if ball > 0 else "0" for ball in edge[-2:]
        )
        rows.append((str(edge.name or ""), called(edge.source), called(edge.target), *measures))  # type: ignore[arg-type]
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    padded = ([cell.ljust(max(map(len, column))) for cell in column] for column in columns)
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))
