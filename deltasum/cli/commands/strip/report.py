"""What ``deltasum strip`` prints: each part as keys of its JSON record, and as lines of text."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from flint import fmpz_poly

from symbolic.algebra.display import format_polynomial
from symbolic.strips.matrix import State, TransferMatrix
from symbolic.strips.recurrence import Recurrence

if TYPE_CHECKING:
    from numeric.strips.curve import LimitingCurve

CURVE_COLUMNS = ("kind", "part", "re", "im")
_SHORT = 60  # terms of a recurrence


def listed(polynomial: fmpz_poly) -> list[str]:
    """Coefficients for JSON, lowest degree first."""
    return [str(c) for c in polynomial.coeffs()] or ["0"]


def matrix_record(matrix: TransferMatrix) -> dict[str, Any]:
    return {
        "states": [[list(map(str, block)) for block in state] for state in matrix.states],
        "entries": [list(map(listed, row)) for row in matrix.entries],
        "closing": list(map(listed, matrix.closing)),
    }


def matrix_lines(matrix: TransferMatrix) -> Iterator[str]:
    yield "transfer matrix: P(n) is the first component of T^(n-1) f"
    for i, state in enumerate(matrix.states, 1):
        yield f"  state {i}: {_deltas(state)}"
    for i, row in enumerate(matrix.entries, 1):
        yield from (f"  T[{i},{j}] = {format_polynomial(p)}" for j, p in enumerate(row, 1) if p)
    yield from _named("f[{}]", matrix.closing)


def recurrence_record(recurrence: Recurrence) -> dict[str, Any]:
    formula = recurrence.closed_form()
    return {
        "order": recurrence.order,
        "recurrence": list(map(listed, recurrence.coefficients)),
        "valid_from": recurrence.valid_from,
        "generating_function": {
            "numerator": list(map(listed, recurrence.numerator)),
            "denominator": list(map(listed, recurrence.denominator)),
        },
        "closed_form": formula and str(formula),
    }


def recurrence_lines(recurrence: Recurrence, only_if_short: bool) -> Iterator[str]:
    order, start = recurrence.order, recurrence.valid_from
    terms = _sum("c{0}*P(n-{0})", order)
    yield f"recurrence of order {order}: P(n) = {terms} for n >= {start}"
    if only_if_short and sum(map(len, recurrence.coefficients)) > _SHORT:
        degree = max(c.degree() for c in recurrence.coefficients)
        yield f"  the coefficients have degrees up to {degree}; --recurrence prints them"
        return
    yield from _named("c{}", recurrence.coefficients)
    top, bottom = _sum("a{0}*x^{0}", len(recurrence.numerator) - 1), _sum("c{0}*x^{0}", order)
    yield f"generating function: sum of P(n)*x^n = ({top}) / (1 - ({bottom}))"
    yield from _named("a{}", recurrence.numerator[1:])
    if formula := recurrence.closed_form():
        yield f"closed form, for n >= {formula.first}: {formula}"


def curve_record(curve: "LimitingCurve") -> dict[str, Any]:
    closest = curve.closest_approach
    return {
        "real_crossing": curve.real_crossing,
        "real_crossings": curve.real_crossings,
        "real_segments": curve.real_segments,
        "closest_approach": None if closest is None else _pairs([closest])[0],
        "isolated_points": _pairs(curve.isolated_points),
        "endpoints": _pairs(curve.endpoints),
        "resolution": curve.resolution,
        "arcs": [_pairs(arc.tolist()) for arc in curve.arcs],
    }


def curve_lines(curve: "LimitingCurve") -> Iterator[str]:
    closest = curve.closest_approach
    if closest is None and not curve.real_segments:
        yield "limiting curve: none"
    else:
        yield f"limiting curve, at a resolution of {curve.resolution:g}:"
    if curve.real_crossings:
        yield f"  crosses the real axis at {_points(curve.real_crossings)}"
    elif closest is not None:
        yield f"  does not cross the real axis; it comes closest at {_points([closest])}"
    for low, high in curve.real_segments:
        yield f"  holds the real segment from {_points([low])} to {_points([high])}"
    if curve.endpoints:
        yield f"  ends at {_points(curve.endpoints)}"
    yield f"isolated limit points: {_points(curve.isolated_points) or 'none'}"


def curve_rows(curve: "LimitingCurve") -> Iterator[tuple[str, int, float, float]]:
    """The `CURVE_COLUMNS`. The points of one part are in the order in which to join them."""
    parts: dict[str, Iterable[Iterable[complex]]] = {
        "arc": (arc.tolist() for arc in curve.arcs),
        "real_segment": curve.real_segments,
        "real_crossing": ([x] for x in curve.real_crossings),
        "endpoint": ([point] for point in curve.endpoints),
        "isolated_point": ([point] for point in curve.isolated_points),
    }
    for kind, lines in parts.items():
        for number, line in enumerate(lines, 1):
            yield from ((kind, number, point.real, point.imag + 0.0) for point in line)


def _deltas(state: State) -> str:
    return " ".join(f"delta({', '.join(map(str, block))})" for block in state) or "1"


def _named(pattern: str, polynomials: Sequence[fmpz_poly]) -> Iterator[str]:
    return (f"  {pattern.format(i)} = {format_polynomial(p)}" for i, p in enumerate(polynomials, 1))


def _sum(pattern: str, count: int) -> str:
    terms = [pattern.format(i) for i in range(1, count + 1)]
    terms[0] = terms[0].removesuffix("^1")
    return " + ".join(terms if count <= 3 else [terms[0], "...", terms[-1]])


def _pairs(points: Iterable[complex]) -> list[list[float]]:
    return [[point.real, point.imag + 0.0] for point in points]


def _points(points: Iterable[complex]) -> str:
    """A conjugate pair is shown once."""
    return ", ".join(
        f"{round(z.real, 6) + 0.0:.7g}" + (f" +- {z.imag:.6g}i" if z.imag else "")
        for z in points
        if z.imag >= 0
    )
