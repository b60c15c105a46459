"""What ``deltasum embed`` computes and writes."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any

from deltasum.cli.commands.embed import records
from deltasum.cli.commands.embed import text as embed_text
from deltasum.cli.commands.embed.options import EmbedOptions
from deltasum.cli.common.console import note, print_json, progress_bar
from deltasum.cli.common.options import exact_number
from deltasum.files.geometry.certificates import read_certificate, value_text
from deltasum.files.geometry.distances import DistanceFile, read_distances
from deltasum.files.output import write_csv, write_text
from graphs.runtime.errors import InputError
from numeric.arguments import finite
from numeric.scaling import Scaling, classical_scaling
from symbolic import cayley_menger as geometry
from symbolic.algebra.scalars import is_rational
from symbolic.cayley_menger.certificates import Coordinates, Embedding, proved_by

_ROUNDING = 1e-6  # a failure that is this slight is worth a hint


def embed_file(source: str, options: EmbedOptions) -> None:
    """Decide a file of distances, check a certificate for it, or solve for its unknown."""
    reading = _reading(options)
    if options.tolerance is not None and not 1e-14 <= options.tolerance < 1:
        raise InputError(f"--tolerance must be from 1e-14 to below 1, not {options.tolerance:g}")
    data = read_distances(source, symbols=options.symbols, tolerance=options.tolerance)
    if data.unknown:
        return _solve(data, data.unknown, options)
    scaling = _scaling(data, options)
    if options.check:
        certificate = read_certificate(options.check)
        embedding = geometry.check_certificate(data.rows, certificate, **reading)
    else:
        with progress_bar() as progress:
            embedding = geometry.euclidean_embedding(
                data.rows, **reading, coordinates=options.coordinates, progress=progress
            )
    record = _record(data, embedding, scaling, options)
    _show(
        record,
        embedding,
        lambda: geometry.embedding_latex(data.rows, embedding, **reading),
        options,
    )
    _write(record, scaling, PurePath(source).name, options)
    if options.csv:
        _write_coordinates(options.csv, data, embedding, scaling, options)
    if embedding.embeddable is False and not options.symbols and options.tolerance is None:
        _hint_at_rounding(data, options)


def embed_counterexample(parameters: str, options: EmbedOptions) -> None:
    """Build the spike trains for ``Q,K``, and report on their distances."""
    words = parameters.split(",")
    if len(words) != 2:
        raise InputError("--counterexample takes two numbers Q,K, such as 10,1/2")
    if options.squared or options.symbols or options.check:
        raise InputError("--squared, --symbols and --check are for a file of distances")
    q, k = (exact_number("--counterexample", word) for word in words)
    found = geometry.spike_counterexample(q, k, _reading(options)["exponent"])
    labels = [f"{group}{number + 1}" for group in "AB" for number in range(found.size)]
    data, embedding = DistanceFile(found.distances, labels), proved_by(found.certificate)
    scaling = _scaling(data, options)
    record = _record(data, embedding, scaling, options)
    record["counterexample"] = records.counterexample_record(found)
    _show(record, embedding, found.latex, options)
    _write(record, scaling, f"D[{parameters}]", options)
    if options.csv:
        rows = (
            (label, neuron, finite(time, "a time for --csv"), value_text(time))
            for label, train in zip(labels, found.trains, strict=True)
            for time, neuron in train
        )
        write_csv(options.csv, ["trial", "neuron", "time", "exact"], rows)


def _solve(data: DistanceFile, pair: tuple[int, int], options: EmbedOptions) -> None:
    plain = type(options)(options.squared, options.symbols, json=options.json, latex=options.latex)
    if options != plain:
        raise InputError("a file with a '?' takes only --squared, --symbols, --json and --latex")
    found = geometry.unknown_distance(data.rows, *pair, squared=options.squared)
    if options.json:
        print_json(records.unknown_record(data, found))
    elif options.latex:
        print(found.latex(), end="")
    else:
        print(embed_text.unknown_line([data.labels[i] for i in pair], found))


def _reading(options: EmbedOptions) -> dict[str, Any]:
    return {"squared": options.squared, "exponent": exact_number("--exponent", options.exponent)}


def _scaling(data: DistanceFile, options: EmbedOptions) -> Scaling | None:
    if options.tolerance is None and not options.plot:
        return None
    if any(not is_rational(x) and x.free_symbols for row in data.rows for x in row):
        raise InputError("--tolerance and --plot need numbers, and the distances have symbols")
    tolerance: dict[str, Any] = (
        {} if options.tolerance is None else {"tolerance": options.tolerance}
    )
    return classical_scaling(data.rows, **_reading(options) | tolerance)


def _record(
    data: DistanceFile, embedding: Embedding, scaling: Scaling | None, options: EmbedOptions
) -> records.Record:
    reading = _reading(options)
    record = records.verdict_record(data, embedding, **reading)
    if options.largest_exponent:
        with progress_bar() as progress:
            ends = geometry.largest_exponent(data.rows, squared=options.squared, progress=progress)
        record["largest_exponent"] = records.exponent_record(ends)
    if scaling and options.tolerance is not None:
        record["approximate"] = records.scaling_record(scaling, reading["exponent"])
    return record


def _show(
    record: records.Record, embedding: Embedding, latex: Callable[[], str], options: EmbedOptions
) -> None:
    if options.json:
        print_json(record)
    elif options.latex:
        print(latex(), end="")
    else:
        print(*embed_text.verdict_lines(record, embedding), sep="\n")


def _write(
    record: records.Record, scaling: Scaling | None, title: str, options: EmbedOptions
) -> None:
    if options.output and record["certificate"]:
        write_text(options.output, json.dumps(record["certificate"]) + "\n")
    elif options.output:
        note(f"there is no certificate, so {options.output} is not written")
    if scaling and options.plot:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.scaling import plot_scaling

        save_figure(plot_scaling(scaling, record["labels"], title), options.plot)


def _write_coordinates(
    path: Path,
    data: DistanceFile,
    embedding: Embedding,
    scaling: Scaling | None,
    options: EmbedOptions,
) -> None:
    certificate = embedding.certificate
    if scaling and options.tolerance is not None:
        points = scaling.coordinates.tolist()
    elif isinstance(certificate, Coordinates) and options.symbols:
        points = [list(map(value_text, point)) for point in certificate.to_sympy().tolist()]
    elif isinstance(certificate, Coordinates):
        points = certificate.to_numpy().tolist()
    elif certificate and embedding.embeddable:
        rounded = classical_scaling(data.rows, **_reading(options), tolerance=1e-14)
        points = rounded.coordinates[:, : embedding.dimension].tolist()
    else:
        return note(f"there are no coordinates for {path}; --tolerance gives a nearest fit")
    header = ["point", *(f"x{axis + 1}" for axis in range(len(points[0])))]
    write_csv(path, header, ([x, *point] for x, point in zip(data.labels, points, strict=True)))


def _hint_at_rounding(data: DistanceFile, options: EmbedOptions) -> None:
    try:
        scaling = _scaling(data, replace(options, tolerance=_ROUNDING))
    except InputError:  # beyond the range of doubles
        return
    if scaling and scaling.within_tolerance:
        note(f"the failure is slight; if the data are rounded, try --tolerance {_ROUNDING:g}")
