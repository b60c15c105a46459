"""The answers of ``deltasum embed`` in words."""

import itertools
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import arb, fmpq

from symbolic.algebra.scalars import Scalar, is_rational, rational_root, scalar_text, square_root
from symbolic.cayley_menger.certificates import Coordinates, Embedding, Obstruction, Simplex
from symbolic.cayley_menger.squares import to_flint

if TYPE_CHECKING:
    from symbolic.cayley_menger.unknown import UnknownDistance

_MOST_LISTED = 20
_LONGEST_NUMBER = 40
_LONGEST_COORDINATE = 20


def verdict_lines(record: dict[str, Any], embedding: Embedding) -> Iterator[str]:
    """The lines for a record of ``--json``."""
    if built := record.get("counterexample"):
        yield (
            f"two groups of {built['size']} trains, with {built['spikes']} spikes each: distance "
            f"{built['within']} within a group, and {built['between']} between the groups"
        )
    power = "" if record["exponent"] == "1" else f" at the exponent {record['exponent']}"
    if embedding.dimension is not None:
        yield f"exact verdict{power}: embeddable, least dimension {embedding.dimension}"
    elif embedding.conditions:
        yield f"exact verdict{power}: undecided; embeddable exactly when"
        yield from (f"  {condition}" for condition in record["conditions"])
    else:
        words = {True: "embeddable", False: "not embeddable", None: "undecided"}
        yield f"exact verdict{power}: {words[embedding.embeddable]}"
    yield from _evidence(embedding, record["certificate"], record["labels"])
    for key, name in (("determinant", "Cayley-Menger determinant"), ("squared_volume", "volume^2")):
        if key in record:
            yield f"{name} of all points: {_short(record[key])}"
    if ends := record.get("largest_exponent"):
        fails = "" if ends["fails"] is None else f", and {ends['fails']} does not"
        works = f"{ends['works']} embeds" if ends["works"] else "none found that embeds"
        yield f"largest exponent up to 1: {works}{fails}"
    if "approximate" in record:
        yield from _approximate(record["approximate"], record["labels"])


def _evidence(embedding: Embedding, texts: dict[str, Any], labels: list[str]) -> Iterator[str]:
    certificate = embedding.certificate
    if isinstance(certificate, Obstruction):
        count = len(certificate.subset)
        yield f"  offending points: {_listed(labels[i] for i in certificate.subset)}"
        if texts["determinant"]:
            needed = f"{count} points need {'<=' if count % 2 else '>='} 0"
            yield f"  their determinant is {_short(texts['determinant'])}, where {needed}"
        if texts["weights"]:
            weights = _listed(map(_short, texts["weights"]))
            yield f"  the weights {weights} sum to 0, yet sum w_i w_j Q_ij > 0 (Q: the squares)"
    elif isinstance(certificate, Simplex):
        corners = _listed(labels[i] for i in certificate.corners)
        yield f"  a simplex that spans all points: {corners}"
    elif isinstance(certificate, Coordinates) and certificate.scales:
        if len(labels) > _MOST_LISTED:
            yield "  the exact coordinates are checked; --json, --output and --csv give them"
            return
        exact = [list(map(_coordinate, p, certificate.scales)) for p in certificate.points]
        values = itertools.chain(certificate.scales, *certificate.points)
        if max(len(x) for row in exact for x in row) > _LONGEST_COORDINATE and all(
            map(is_rational, values)
        ):
            yield "  coordinates, rounded; --json and --output give them exactly"
            exact = [list(map(_rounded, p, certificate.scales)) for p in certificate.points]
        else:
            yield "  coordinates"
        yield from (f"    {x}: {', '.join(row)}" for x, row in zip(labels, exact, strict=True))


def _coordinate(multiple: Scalar, scale: Scalar) -> str:
    """multiple·√scale."""
    if not (is_rational(multiple) and is_rational(scale)):
        return scalar_text(square_root(scale, multiple))
    if (root := rational_root(multiple**2 * scale)) is not None:
        return scalar_text(root if multiple > 0 else -root)
    return f"{'-' * (multiple < 0)}sqrt({scalar_text(multiple**2 * scale)})"


def _rounded(multiple: Fraction, scale: Fraction) -> str:
    return str((arb(to_flint(scale)).sqrt() * to_flint(multiple)).str(8, radius=False))


def _approximate(record: dict[str, Any], labels: list[str]) -> Iterator[str]:
    verdict = "Euclidean" if record["within_tolerance"] else "not Euclidean"
    yield f"tolerance verdict (floating point, no proof): {verdict} within {record['tolerance']:g}"
    share = f"{100 * round(record['negative_share'], 12):.2g} %"
    yield f"  dimension {record['dimension']}; share of negative eigenvalues {share}"
    if not record["within_tolerance"]:
        yield f"  offending points: {_listed(labels[i] for i in record['offending_subset'])}"
        yield f"  largest exponent within the tolerance: {record['largest_exponent']:.4f}"


def unknown_line(pair: list[str], found: "UnknownDistance") -> str:
    """The values that an unknown distance can take."""
    name = f"d({', '.join(pair)})"
    if found.feasible is False:
        return f"no value of {name} embeds: the known distances already do not"
    ends = list(map(_with_decimal, found.distances))
    values = f"{name} = {ends[0]}" if len(ends) == 1 else f"{ends[0]} <= {name} <= {ends[1]}"
    proviso = "" if found.feasible else ", if the known distances embed"
    return f"embeddable exactly for {values}{proviso}"


def _with_decimal(value: Scalar) -> str:
    text = scalar_text(value)
    if is_rational(value) or not value.is_number:
        return _short(text)
    return f"{text} (about {value.evalf(10)})" if len(text) < 80 else f"about {value.evalf(15)}"


def _short(text: str) -> str:
    """A ball or a long rational as a rounded decimal."""
    if text.startswith("["):
        return f"about {arb(text).str(10, radius=False)}"
    if len(text) > _LONGEST_NUMBER and re.fullmatch(r"[-0-9/]+", text):
        return f"about {arb(fmpq(text)).str(10, radius=False)}"
    return text


def _listed(items: Iterable[str]) -> str:
    words = list(items)
    more = f", ... ({len(words)} in all)" if len(words) > _MOST_LISTED else ""
    return ", ".join(words[:_MOST_LISTED]) + more
