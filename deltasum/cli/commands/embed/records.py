"""The answers of ``deltasum embed`` as JSON objects."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import ctx

from deltasum.files.geometry.certificates import certificate_record, value_text
from deltasum.files.geometry.distances import DistanceFile
from numeric.scaling import Scaling
from symbolic.cayley_menger.certificates import Embedding
from symbolic.cayley_menger.determinants import certified_determinant
from symbolic.cayley_menger.squares import Squares
from symbolic.cayley_menger.volumes import volume_from_determinant

if TYPE_CHECKING:
    from symbolic.cayley_menger import Counterexample, ExponentBracket, UnknownDistance

Record = dict[str, Any]

_MOST_POINTS_FOR_DETERMINANT = 30


def verdict_record(
    data: DistanceFile, embedding: Embedding, squared: bool, exponent: Fraction
) -> Record:
    """The exact verdict, and its certificate."""
    count = len(data.rows)
    record = {
        "embeddable": embedding.embeddable,
        "dimension": embedding.dimension,
        "points": count,
        "labels": data.labels,
        "exponent": value_text(exponent),
        "conditions": list(map(value_text, embedding.conditions)),
    }
    if count <= _MOST_POINTS_FOR_DETERMINANT:
        flat = embedding.dimension not in (None, count - 1)
        squares = Squares.of(data.rows, squared, exponent)
        value = Fraction(0) if flat else certified_determinant(squares)
        record["determinant"] = value_text(value)
        if embedding.embeddable:
            with ctx.workprec(128):
                record["squared_volume"] = value_text(volume_from_determinant(value, count))
    certificate = embedding.certificate
    return record | {"certificate": certificate_record(certificate) if certificate else None}


def exponent_record(ends: "ExponentBracket") -> Record:
    """Both ends are short decimals, which doubles print exactly."""
    return {"works": float(ends.works), "fails": None if ends.fails is None else float(ends.fails)}


def scaling_record(scaling: Scaling, exponent: Fraction) -> Record:
    """The verdict in floating point, for distances that were raised to `exponent`."""
    return {
        "tolerance": scaling.tolerance,
        "within_tolerance": scaling.within_tolerance,
        "dimension": scaling.dimension,
        "negative_share": scaling.negative_share,
        "offending_subset": scaling.offending_subset(),
        "largest_exponent": float(exponent) * scaling.largest_exponent(),
        "eigenvalues": scaling.eigenvalues.tolist(),
    }


def counterexample_record(found: "Counterexample") -> Record:
    """The sizes and distances of the two groups."""
    return {
        "size": found.size,
        "spikes": len(found.trains[0]),
        "within": value_text(found.within),
        "between": value_text(found.between),
    }


def unknown_record(data: DistanceFile, found: "UnknownDistance") -> Record:
    """The ends of the interval in which the unknown distance embeds."""
    return {
        "unknown": data.unknown,
        "labels": data.labels,
        "embeddable": found.feasible,
        "dimension": None,
        "squares": list(map(value_text, found.squares)),
        "distances": list(map(value_text, found.distances)),
    }
