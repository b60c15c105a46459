"""``deltasum inhibit --exact``."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from fractions import Fraction
from itertools import islice
from typing import Any

from deltasum.cli.commands.inhibit.job import Job, Problem, chain_record
from deltasum.cli.commands.inhibit.output import VERDICTS, draw, write_columns
from deltasum.cli.common.console import note, print_json, progress_bar
from deltasum.files.fields.stimuli import read_values
from graphs.runtime.errors import TooLargeError
from graphs.runtime.progress import Progress
from symbolic import inhibition
from symbolic.algebra.scalars import scalar_text

Record = dict[str, Any]


def run(problem: Problem, job: Job) -> None:
    """Solve, print and write."""
    (given,) = problem.stimuli
    if job.inverse:
        record: Record = {"stimulus": problem.field.stimulus_for(given)}
        stimulus, responses = record["stimulus"], [given]
    else:
        with progress_bar() as progress:
            record = _extras(problem, job) | _solved(problem, job, progress)
        record |= _verdicts(problem.field) | chain_record(problem)
        stimulus, responses = given, record["solutions"]
    shown = _as_text(record | ({"neurons": problem.layout.names} if problem.layout.names else {}))
    if job.json:
        print_json(shown)
    else:
        print(*_lines(shown), sep="\n")
    if job.csv:
        write_columns(
            job.csv, problem.layout, _as_text([*stimulus]), _as_text([*map(list, responses)])
        )
    if job.plot:
        bounds = [(pair["lower"], pair["upper"]) for pair in record.get("enclosures", [])]
        draw(job.plot, problem.layout, stimulus, responses, bounds)


def _solved(problem: Problem, job: Job, progress: Progress) -> Record:
    field, (x,) = problem.field, problem.stimuli
    if job.one:
        record: Record = {"solutions": [inhibition.find_solution(field, x, progress=progress)]}
    else:
        try:
            found = inhibition.solutions(field, x, progress=progress)
        except TooLargeError as error:
            raise TooLargeError(f"{error} with --one") from None
        record = {"solutions": found.points, "continua": [*map(asdict, found.continua)]}
        record["unique_solution"] = found.unique
        try:
            limit = inhibition.limit_enclosure(field, x, progress=progress)
            record |= {"stable_stimulus": limit.closed, "enclosure": vars(limit)}
        except TooLargeError:
            note("the limits of the iteration were not found; --enclosures N gives bounds")
    if job.piece:
        chosen = record["solutions"][0] if job.one else None
        record["piece"] = vars(inhibition.affine_piece(field, x, chosen))
    return record


def _extras(problem: Problem, job: Job) -> Record:
    field, (x,), record = problem.field, problem.stimuli, Record()
    if job.compare is not None:
        other = problem.layout.values(read_values(job.compare, "stimulus"))
        record["sensitivity_bound"] = inhibition.sensitivity_bound(field, x, other)
    if job.normal_form:
        normal = field.normal_form(x)
        record["normal_form"] = {
            "coupling": normal.field.coupling,
            "thresholds": normal.field.thresholds,
            "stimulus": normal.stimulus,
            "offset": normal.offset,
        }
    if job.enclosures:
        record["enclosures"] = [*map(vars, islice(inhibition.enclosures(field, x), job.enclosures))]
    return record


def _verdicts(field: inhibition.Field) -> Record:
    stability, uniqueness = (
        dict(vars(f(field))) for f in (inhibition.stability, inhibition.uniqueness)
    )
    return {
        "stable": stability.pop("stable"),
        "stability": stability,
        "unique": uniqueness.pop("unique"),
        "uniqueness": uniqueness,
    }


def _as_text(value: Any) -> Any:
    """The same structure with each fraction as a string."""
    if isinstance(value, dict):
        return {key: _as_text(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [*map(_as_text, value)]
    return scalar_text(value) if isinstance(value, Fraction) else value


def _vector(values: Iterable[Any]) -> str:
    return f"({', '.join(each if isinstance(each, str) else _vector(each) for each in values)})"


def _lines(record: Record) -> Iterator[str]:
    if "neurons" in record:
        yield f"neurons: {_vector(record['neurons'])}"
    if "solutions" not in record:
        yield f"stimulus: {_vector(record['stimulus'])}"
        return
    continua = record.get("continua", [])
    vertices = {tuple(vertex) for each in continua for vertex in each["vertices"]}
    yield from (f"solution: {_vector(z)}" for z in record["solutions"] if tuple(z) not in vertices)
    for each in continua:
        corners = ", ".join(map(_vector, each["vertices"]))
        yield f"continuum of dimension {each['dimension']}: the convex hull of {corners}"
    yield from _verdict_lines(record)
    for k, pair in enumerate(record.get("enclosures", []), 1):
        yield f"enclosure {k}: {_vector(pair['lower'])} to {_vector(pair['upper'])}"
    for name, value in record.get("normal_form", {}).items():
        yield f"normal form, {name}: {_vector(value)}"
    if "sensitivity_bound" in record:
        yield f"the response changes by at most {_vector(record['sensitivity_bound'])}"
    if piece := record.get("piece"):
        yield f"piece: Z = {_vector(piece['matrix'])} X + {_vector(piece['offset'])}"
        yield from (f"  where {_vector(row)} X <= {bound}" for row, bound in piece["inequalities"])


def _verdict_lines(record: Record) -> Iterator[str]:
    if record.get("stable_stimulus") is False:
        lower, upper = map(_vector, record["enclosure"].values())
        yield f"the iteration ends in the 2-cycle {lower}, {upper}"
    elif record.get("stable_stimulus") and not record["stable"]:
        yield "the iteration converges at this stimulus"
    relation = "Av < Dv" if record["stable"] else "Av >= Dv"
    v, uniqueness = _vector(record["stability"]["vector"]), record["uniqueness"]
    yield f"stable for every stimulus: {VERDICTS[record['stable']]} ({relation} for v = {v})"
    reason = {
        "stable": "the field is stable",
        "positive definite": "D + A is positive definite",
        "congruence": "D + A is positive definite",
        "all minors": "every cell has a positive determinant",
        "undecided": "too large for the full test",
    }.get(uniqueness["reason"])
    if reason is None:
        both = " and ".join(map(_vector, uniqueness["responses"]))
        reason = f"{_vector(uniqueness['stimulus'])} has {both}"
    yield f"unique for every stimulus: {VERDICTS[record['unique']]} ({reason})"
    if "chain_threshold" in record:
        yield f"this chain is stable while a/d < {record['chain_threshold']:.9g}"
