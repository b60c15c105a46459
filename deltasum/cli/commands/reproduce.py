"""``deltasum reproduce``."""

import dataclasses
import importlib
import pkgutil
from collections import Counter
from typing import Annotated

import typer

from deltasum import published
from deltasum.cli.common.console import print_json
from deltasum.cli.common.options import Json
from deltasum.published.result import Result
from graphs.runtime.errors import InputError

SUBJECTS = [
    module.name.replace("_", "-")
    for module in pkgutil.iter_modules(published.__path__)
    if module.name != "result"
]


def command(
    subject: Annotated[
        str | None,
        typer.Argument(metavar="[SUBJECT]", help=f"{', '.join(SUBJECTS)}. Default: all."),
    ] = None,
    json: Json = False,
) -> None:
    """Recompute the sources' published results, each beside its published value.

    A known misprint passes if the corrected value is found. Exits 1 if any result fails.

    Example: deltasum reproduce polynomials
    """
    chosen = SUBJECTS if subject is None else [subject.lower().replace("_", "-")]
    if chosen[0] not in SUBJECTS:
        raise InputError(f"unknown subject {subject!r}; choose from {', '.join(SUBJECTS)}")
    verdicts = Counter[str]()
    for name in chosen:
        module = importlib.import_module(f"{published.__name__}.{name.replace('-', '_')}")
        if not json:
            print(f"{name}: {(module.__doc__ or '').partition(chr(10))[0]}", flush=True)
        for result in module.results():
            verdicts[result.verdict] += 1
            if json:
                fields = dataclasses.asdict(result)
                print_json({"subject": name, "verdict": result.verdict} | fields)
            else:
                print(_lines(result), flush=True)
    if not json:
        passed, misprints, failed = (verdicts[word] for word in ("pass", "misprint", "fail"))
        print(f"{passed} passed, {failed} failed; {misprints} known misprints were confirmed")
    if verdicts["fail"]:
        raise typer.Exit(1)


def _lines(result: Result) -> str:
    values = f"published {result.published}; computed {result.computed}"
    if result.corrected is not None:
        values += f"; should read {result.corrected}"
    verdict = result.verdict if result.agrees else result.verdict.upper()
    return f"  {verdict:<9}{result.claim}\n  {'':<9}  {values}"
