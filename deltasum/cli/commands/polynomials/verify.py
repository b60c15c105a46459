"""``deltasum verify``."""

import os
import re
from typing import Annotated

import typer
from flint import fmpq, fmpq_poly

from deltasum.cli.commands.polynomials.answers import Check, PolynomialChoice, answer
from deltasum.cli.common.console import print_json
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.groups import with_groups
from deltasum.cli.common.options import Json
from deltasum.files.text.claims import Claim, parse_claim
from deltasum.files.text.encodings import read_text
from graphs.runtime.errors import InputError
from symbolic.algebra.display import Polynomial, monomials
from symbolic.polynomials import NAMES
from symbolic.polynomials.core.definition import definition_of

settings = {"ignore_unknown_options": True}  # a claim may begin with a minus sign


@with_groups
def command(
    source: GraphInput,
    claimed: Annotated[
        str,
        typer.Argument(metavar="POLYNOMIAL", help="A formula, our JSON, a file of either, or -."),
    ],
    choice: PolynomialChoice,
    engine: EngineOptions,
    json: Json = False,
    check: Check = False,
) -> None:
    """Check a claimed polynomial: say true, or name the first wrong coefficient and exit 1.

    The letters say which polynomial is meant: x and y Tutte, q and v Potts, p reliability, and so
    on. Any other single letter means chromatic.

    Example: deltasum verify triangle "q^3 - 3q^2 + 2q"
    """
    claim, graph = _read(claimed), source.only()
    implied = claim.name or _implied_by(set(claim.letters))
    request = choice.request(graph, implied)
    stated = claim.terms(request.variables)
    record, result = answer(source, graph, request, engine, check)
    if not isinstance(result, Polynomial):
        result = fmpq_poly([fmpq(*result.as_integer_ratio())])
    true = {ks[: len(request.variables)]: c for ks, c in monomials(result)}
    wrong = [ks for ks in stated.keys() | true.keys() if stated.get(ks, 0) != true.get(ks, 0)]
    if not wrong:
        print_json(record | {"true": True}) if json else print("true")
        return
    first = min(wrong)
    said, actual = str(stated.get(first, 0)), str(true.get(first, 0))
    if json:
        difference = {"exponents": first, "claimed": said, "actual": actual}
        print_json(record | {"true": False, "difference": difference, "differences": len(wrong)})
    else:
        term = " ".join(f"{name}^{k}" for name, k in zip(request.variables, first, strict=True))
        what = f"coefficient of {term}" if term else "value"
        print(f"false: in the {request.polynomial} polynomial the {what} is {actual}, not {said}")
    raise typer.Exit(1)


def _implied_by(letters: set[str]) -> str:
    alike = (
        name for name in ("chromatic", *NAMES) if letters == set(definition_of(name).variables)
    )
    return next(alike, "chromatic")


def _read(claimed: str) -> Claim:
    if claimed.startswith("--"):
        raise InputError(f"no such option: {claimed}")
    if (
        claimed == "-"
        or os.path.isfile(claimed)
        or re.fullmatch(r"[\w/\\. -]+\.[a-z]{1,4}", claimed)
    ):
        text = read_text(claimed)
        try:
            return parse_claim(text)
        except InputError as error:
            raise InputError(f"{claimed}: {error}") from None
    return parse_claim(claimed)
