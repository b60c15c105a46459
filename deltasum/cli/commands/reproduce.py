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
    full: Annotated[
        bool, typer.Option("--full", help="Compute the recorded study of 1540 graphs anew.")
    ] = False,
) -> None:
    """Recompute published results, and compare them with ours.

    A known misprint passes if the corrected value is found, and a known difference is shown as
    one. Exits 1 if any result fails.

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
        results = getattr(module, "full_results", module.results) if full else module.results
        for result in results():
            verdicts[result.verdict] += 1
            if json:
                fields = dataclasses.asdict(result)
                print_json({"subject": name, "verdict": result.verdict} | fields)
            else:
                print(_lines(result), flush=True)
    if not json:
        print(
            f"{verdicts['pass']} passed, {verdicts['differs']} differ, {verdicts['fail']} failed; "
            f"{verdicts['misprint']} known misprints were confirmed"
        )
    if verdicts["fail"]:
        raise typer.Exit(1)


def _lines(result: Result) -> str:
    verdict = "FAIL" if result.verdict == "fail" else result.verdict
    below = [result.figures, *filter(None, [result.difference])]
    return f"  {verdict:<9}{result.claim}" + "".join(f"\n{'':<13}{line}" for line in below)
