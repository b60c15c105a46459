"""What ``deltasum embed`` computes and writes."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from deltasum.cli import embed_text
from deltasum.cli.console import note, print_json, progress_bar
from deltasum.cli.options import exact_number
from deltasum.files.distances import DistanceFile, read_distances
from deltasum.files.embedding_certificates import certificate_record, read_certificate, value_text
from deltasum.files.output import write_csv, write_text
from graphs.errors import InputError
from numeric.scaling import Scaling, classical_scaling
from symbolic import cayley_menger as geometry
from symbolic.cayley_menger.certificates import Coordinates, Embedding, proved_by
from symbolic.cayley_menger.determinants import certified_determinant
from symbolic.cayley_menger.squares import Squares
from symbolic.cayley_menger.volumes import volume_from_determinant

if TYPE_CHECKING:
    from deltasum.cli.commands.embed import EmbedOptions

_MOST_POINTS_FOR_DETERMINANT = 30
_ROUNDING = 1e-6  # a failure that is this slight is worth a hint


def embed_file(source: str, options: "EmbedOptions") -> None:
    """Decide a file of distances, check a certificate for it, or solve for its unknown."""
    reading = _reading(options)
    data = read_distances(source, symbols=options.symbols)
    if data.unknown:
        return _solve(data, options)
    scaling = _scaling(data, options)
    if options.check:
        embedding = geometry.check_certificate(
            data.rows, read_certificate(options.check), **reading
        )
    else:
        with progress_bar() as progress:
            embedding = geometry.euclidean_embedding(
                data.rows, **reading, coordinates=options.coordinates, progress=progress
            )
    _report(data, embedding, scaling, {}, options, PurePath(source).name)
    if options.csv:
        _write_coordinates(data, embedding, scaling, options)
    if embedding.embeddable is False and not options.symbols and options.tolerance is None:
        _hint_at_rounding(data, options)


def embed_counterexample(parameters: str, options: "EmbedOptions") -> None:
    """Build the spike trains for ``Q,K``, and report on their distances."""
    words = parameters.split(",")
    if len(words) != 2:
        raise InputError("--counterexample takes two numbers Q,K, such as 10,1/2")
    if options.squared or options.symbols or options.check:
        raise InputError("--squared, --symbols and --check are for a file of distances")
    q, k = (exact_number("--counterexample", word) for word in words)
    found = geometry.spike_counterexample(q, k, _reading(options)["exponent"])
    labels = [f"{group}{number + 1}" for group in "AB" for number in range(found.size)]
    data = DistanceFile(found.distances, labels)
    facts = {
        "size": found.size,
        "spikes": len(found.trains[0]),
        "within": value_text(found.within),
        "between": value_text(found.between),
    }
    embedding, scaling = proved_by(found.certificate), _scaling(data, options)
    _report(data, embedding, scaling, {"counterexample": facts}, options, f"D[{q},{k}]")
    if options.csv:
        trains = zip(labels, found.trains, strict=True)
        rows = ((x, neuron, float(t), t) for x, train in trains for t, neuron in train)
        write_csv(options.csv, ["trial", "neuron", "time", "exact"], rows)


def _reading(options: "EmbedOptions") -> dict[str, Any]:
    return {"squared": options.squared, "exponent": exact_number("--exponent", options.exponent)}


def _scaling(data: DistanceFile, options: "EmbedOptions") -> Scaling | None:
    if options.tolerance is not None:
        return classical_scaling(data.rows, **_reading(options), tolerance=options.tolerance)
    return classical_scaling(data.rows, **_reading(options)) if options.plot else None


def _report(
    data: DistanceFile,
    embedding: Embedding,
    scaling: Scaling | None,
    facts: dict[str, Any],
    options: "EmbedOptions",
    title: str,
) -> None:
    record = _verdict_record(data, embedding, options) | facts
    if options.largest_exponent:
        with progress_bar() as progress:
            ends = geometry.largest_exponent(data.rows, squared=options.squared, progress=progress)
        fails = None if ends.fails is None else float(ends.fails)
        record["largest_exponent"] = {"works": float(ends.works), "fails": fails}
    if scaling and options.tolerance is not None:
        record["approximate"] = _scaling_record(scaling, record["exponent"])
    if options.json:
        print_json(record)
    elif options.latex:
        print(geometry.embedding_latex(data.rows, embedding, **_reading(options)), end="")
    else:
        print(*embed_text.verdict_lines(record, embedding), sep="\n")
    if options.output and record["certificate"]:
        write_text(options.output, json.dumps(record["certificate"]) + "\n")
    elif options.output:
        note(f"there is no certificate, so {options.output} is not written")
    if scaling and options.plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.scaling import plot_scaling

        save_figure(plot_scaling(scaling, data.labels, title), options.plot)


def _verdict_record(
    data: DistanceFile, embedding: Embedding, options: "EmbedOptions"
) -> dict[str, Any]:
    reading, count = _reading(options), len(data.rows)
    record = {
        "embeddable": embedding.embeddable,
        "dimension": embedding.dimension,
        "points": count,
        "labels": data.labels,
        "exponent": str(reading["exponent"]),
        "conditions": list(map(str, embedding.conditions)),
    }
    if count <= _MOST_POINTS_FOR_DETERMINANT:
        flat = embedding.dimension not in (None, count - 1)
        value = Fraction(0) if flat else certified_determinant(Squares.of(data.rows, **reading))
        record["determinant"] = value_text(value)
        if embedding.embeddable:
            record["squared_volume"] = value_text(volume_from_determinant(value, count))
    certificate = embedding.certificate
    return record | {"certificate": certificate_record(certificate) if certificate else None}


def _scaling_record(scaling: Scaling, exponent: str) -> dict[str, Any]:
    return {
        "tolerance": scaling.tolerance,
        "within_tolerance": scaling.within_tolerance,
        "dimension": scaling.dimension,
        "negative_share": scaling.negative_share,
        "offending_subset": scaling.offending_subset(),
        "largest_exponent": float(Fraction(exponent)) * scaling.largest_exponent(),
        "eigenvalues": scaling.eigenvalues.tolist(),
    }


def _write_coordinates(
    data: DistanceFile, embedding: Embedding, scaling: Scaling | None, options: "EmbedOptions"
) -> None:
    assert options.csv
    certificate = embedding.certificate
    if scaling and options.tolerance is not None:
        points = scaling.coordinates.tolist()
    elif isinstance(certificate, Coordinates) and options.symbols:
        points = [list(map(str, point)) for point in certificate.to_sympy().tolist()]
    elif isinstance(certificate, Coordinates):
        points = certificate.to_numpy().tolist()
    elif certificate and embedding.embeddable:
        rounded = classical_scaling(data.rows, **_reading(options), tolerance=1e-14)
        points = rounded.coordinates[:, : embedding.dimension].tolist()
    else:
        return note(f"there are no coordinates for {options.csv}; --tolerance gives a nearest fit")
    header = ["point", *(f"x{axis + 1}" for axis in range(len(points[0])))]
    write_csv(
        options.csv, header, ([x, *point] for x, point in zip(data.labels, points, strict=True))
    )


def _hint_at_rounding(data: DistanceFile, options: "EmbedOptions") -> None:
    try:
        scaling = _scaling(data, replace(options, tolerance=_ROUNDING))
    except InputError:  # beyond the range of doubles
        return
    if scaling and scaling.within_tolerance:
        note(f"the failure is slight; if the data are rounded, try --tolerance {_ROUNDING:g}")


def _solve(data: DistanceFile, options: "EmbedOptions") -> None:
    assert data.unknown
    plain = type(options)(options.squared, options.symbols, json=options.json, latex=options.latex)
    if options != plain:
        raise InputError("a file with a '?' takes only --squared, --symbols, --json and --latex")
    found = geometry.unknown_distance(data.rows, *data.unknown, squared=options.squared)
    record = {
        "unknown": data.unknown,
        "labels": data.labels,
        "embeddable": found.feasible,
        "dimension": None,
        "squares": list(map(value_text, found.squares)),
        "distances": list(map(value_text, found.distances)),
    }
    if options.json:
        print_json(record)
    elif options.latex:
        print(found.latex(), end="")
    else:
        print(embed_text.unknown_line([data.labels[i] for i in data.unknown], found))
