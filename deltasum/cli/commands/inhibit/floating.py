"""``deltasum inhibit`` in floating point."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from scipy import fft

from deltasum.cli.commands.inhibit.job import Job, Problem, chain_record
from deltasum.cli.commands.inhibit.output import VERDICTS, draw, write_columns
from deltasum.cli.common.console import note, print_json, progress_bar
from deltasum.files.fields.pictures import Picture, write_picture
from graphs.runtime.errors import InputError
from graphs.runtime.machine import core_count
from numeric import inhibition

Record = dict[str, Any]


def run(problem: Problem, job: Job) -> None:
    """Solve each channel, print and write. A picture's numbers go to files only."""
    layout, picture, given = problem.layout, problem.picture, np.array(problem.stimuli)
    if picture and job.enclosures:
        raise InputError("--enclosures is not for a picture")
    with fft.set_workers(job.workers or core_count()):
        if job.inverse:
            found, record = np.array([*map(problem.field.stimulus_for, given)]), Record()
        else:
            found, record = _solved(problem, job)
    stimuli, responses = (found, given) if job.inverse else (given, found)
    record["shape"] = layout.shape
    if picture or job.output:
        record |= {"channels": len(found), "white": job.white or _white(picture, given, found)}
    if not picture:
        flat = found.reshape(1, -1).tolist()
        record |= {"stimulus": flat[0]} if job.inverse else {"solutions": flat}
        record |= {"neurons": layout.names} if layout.names else {}
    if job.json:
        print_json(record)
    else:
        print(*_lines(record, found), sep="\n")
    if picture and not (job.output or job.csv or job.plot):
        note("give --output FILE.png to keep the picture")
    if job.csv:
        columns = stimuli.ravel().tolist(), [responses.ravel().tolist()]
        write_columns(job.csv, layout, *columns)
    if job.output:
        channels = found.reshape(len(found), -1, layout.shape[-1]) / record["white"]
        write_picture(job.output, replace(picture or Picture(given), channels=channels))
    if job.plot and picture:
        from deltasum.plots.figure import save_figure
        from deltasum.plots.inhibition import plot_pictures

        titles = ("response", "stimulus") if job.inverse else ("stimulus", "response")
        both = dict(zip(titles, (given, found), strict=True))
        save_figure(plot_pictures(both, whites=(1, record["white"])), job.plot)
    elif job.plot:
        bounds = [(pair["lower"], pair["upper"]) for pair in record.get("enclosures", [])]
        draw(job.plot, layout, stimuli[0], [responses[0]], bounds)


def _solved(problem: Problem, job: Job) -> tuple[np.ndarray, Record]:
    field = problem.field
    limits: Record = {"tolerance": job.tolerance, "max_iterations": job.max_iterations}
    limits = {name: value for name, value in limits.items() if value is not None}
    with progress_bar() as progress:
        each = [inhibition.solve(field, x, progress=progress, **limits) for x in problem.stimuli]
    errors = [response.error_bound for response in each if response.error_bound is not None]
    record: Record = {
        "residual": max(response.residual for response in each),
        "error_bound": max(errors, default=None),
        "iterations": max(response.iterations for response in each),
    }
    for key, certificate, verdict in (
        ("stable", "stability", inhibition.stability(field)),
        ("unique", "uniqueness", inhibition.uniqueness(field)),
    ):
        vector = (
            None if problem.picture or verdict.vector is None else verdict.vector.ravel().tolist()
        )
        record[key] = verdict.holds
        record[certificate] = {"reason": verdict.reason, "bound": verdict.bound, "vector": vector}
    if not record["unique"]:
        note("the field is not known to be unique, so this stimulus may have other solutions")
    if job.enclosures:
        pairs = islice(inhibition.enclosures(field, problem.stimuli[0]), job.enclosures)
        record["enclosures"] = [
            {"lower": lower.ravel().tolist(), "upper": upper.ravel().tolist()}
            for lower, upper in pairs
        ]
    return np.array([response.values for response in each]), record | chain_record(problem)


def _white(picture: Picture | None, given: np.ndarray, found: np.ndarray) -> float:
    if picture and given.any() and found.mean() > 0:
        return float(found.mean() / given.mean())
    return float(found.max()) if found.max() > 0 else 1.0


def _lines(record: Record, found: np.ndarray) -> Iterator[str]:
    title = "solution" if "residual" in record else "stimulus"
    if "neurons" in record:
        yield f"neurons: {', '.join(record['neurons'])}"
    if "solutions" not in record and "stimulus" not in record:
        height, width = record["shape"]
        colour = "grey" if len(found) == 1 else "colour"
        yield f"{title}: {width} x {height}, {colour}, from {found.min():.4g} to {found.max():.4g}"
    elif found.ndim == 2:
        yield f"{title}: {_numbers(found[0])}"
    else:
        yield from (f"{title}:", *map(_numbers, found[0]))
    if "white" in record:
        yield f"white: {record['white']:.6g}"
    if title == "stimulus":
        return
    error = "" if record["error_bound"] is None else f", error at most {record['error_bound']:.2g}"
    yield f"residual {record['residual']:.2g} after {record['iterations']} iterations{error}"
    for key, certificate in (("stable", "stability"), ("unique", "uniqueness")):
        yield f"{key} for every stimulus: {VERDICTS[record[key]]} ({_why(record[certificate])})"
    if "chain_threshold" in record:
        yield f"this chain is stable while a/d < {record['chain_threshold']:.9g}"
    for k, pair in enumerate(record.get("enclosures", []), 1):
        yield f"enclosure {k}: ({_numbers(pair['lower'])}) to ({_numbers(pair['upper'])})"


def _numbers(values: Any) -> str:
    return ", ".join(f"{value:.9g}" for value in values)


def _why(certificate: Record) -> str:
    return {
        "shrinking vector": "spectral radius at most {:.9g}",
        "growing vector": "spectral radius at least {:.9g}",
        "stable": "the field is stable",
        "positive definite": "D + A is positive definite",
        "indefinite": "D + A has a negative eigenvalue",
        "exact": "--exact gives the certificate",
        "undecided": "no certificate was found in floating point",
    }[certificate["reason"]].format(certificate["bound"])
