"""Formulas that are written once, and read as plain text, LaTeX or MathML."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from html import escape
from typing import Any, NamedTuple

from symbolic.algebra.display import format_polynomial, monomials, signed_sum
from symbolic.classroom.markup import latex_text, mathjax_text


class Atom(NamedTuple):
    """A symbol with its scripts, in each language."""

    text: str
    latex: str
    mathjax: str
    mathml: str


Math = tuple[Atom, ...]
"""A formula is flat, brackets included, so a long one can break after any of its signs."""

_COMMANDS = {
    "δ": r"\delta",
    "σ": r"\sigma",
    "χ": r"\chi",
    "Σ": r"\sum",
    "Π": r"\prod",
    "·": r"\cdot",
}
_SPACE = Atom(" ", "", "", "")  # in plain text, it ends an exponent
_LONGEST_RUN = 24  # atoms
_TOKEN = re.compile(r"\{\}|[_^]\d+|\d+(?:/\d+)?| [-+=·] |, |\S")


def math(template: str, *parts: Math) -> Math:
    """A formula from text such as "z_1 = 2(q - 1)^2{}", where each {} takes one of the parts."""
    atoms: list[Atom] = []
    waiting = iter(parts)
    for token in _TOKEN.findall(template):
        if token == "{}":
            atoms += next(waiting)
        elif token[0] in "_^":
            atoms[-1] = _scripted(atoms[-1], token[0], (_atom(token[1:]),), "{}")
        else:
            atoms.append(_atom(token))
    return tuple(atoms)


def name(text: str) -> Math:
    """A vertex's name, which is never read as mathematics."""
    if re.fullmatch("[0-9]+|[A-Za-z]", text):
        return (_atom(text),)
    latex = rf"\text{{{latex_text(text)}}}"
    return (Atom(text, latex, mathjax_text(text), f"<mtext>{escape(text)}</mtext>"),)


def joined(parts: Iterable[Math], separator: str = "") -> Math:
    between = math(separator)
    return tuple(atom for part in parts for atom in (*between, *part))[len(between) :]


def indexed(symbol: str, indices: Sequence[Math]) -> Math:
    """δ(a,b) in plain text, and δ with a subscript elsewhere."""
    shape = "[{}] " if symbol in "ΣΠ" else "({})"
    return (_scripted(_atom(symbol), "_", joined(indices, ","), shape),)


def written(formula: Math, language: str) -> str:
    """In "text", "latex" or "mathjax"."""
    return "".join(getattr(atom, language) for atom in formula).strip()


def runs(formula: Math) -> Iterator[Math]:
    """The stretches between which a line may break: terms, list items and long factors."""
    run: list[Atom] = []
    depth = 0
    for atom, following in itertools.zip_longest(formula, formula[1:]):
        run.append(atom)
        depth += nesting(atom)
        long = len(run) > _LONGEST_RUN
        at_sign = atom.text in (" + ", " - ", " = ", ", ") and (long or not depth)
        at_factor = following and nesting(atom) < 0 < nesting(following) and (long or len(run) > 5)
        if at_sign or at_factor or following is None:
            yield tuple(run)
            run = []


def nesting(atom: Atom) -> int:
    """1 for an opening bracket, and −1 for a closing one. Those in names do not count."""
    if "<mtext>" in atom.mathml:
        return 0
    return atom.text.startswith(("(", "[")) - atom.text.startswith((")", "]"))


def mathml(formula: Math) -> str:
    """Browsers do not break a <math> element across lines, so each run gets its own."""
    return "".join(
        f"<math>{''.join(atom.mathml for atom in run)}</math>"
        + (" " if run[-1].text == ", " else "<wbr>")
        for run in runs(formula)
    ).removesuffix("<wbr>")


def expanded(polynomial: Any) -> str:
    """A polynomial for `math`. One in a probability rises in degree, as 1 − p does."""
    terms = monomials(polynomial)
    if _is_in_probability(polynomial):
        rising = ((c, {0: "", 1: "p"}.get(sum(ks), f"p^{sum(ks)}")) for ks, c in reversed(terms))
        return signed_sum(rising, False).replace("*", "")
    return format_polynomial(polynomial).replace("*", "")


def factored(polynomial: Any) -> str:
    """A polynomial for `math`, as a product in which every sum has brackets."""
    if polynomial == 0:
        return "0"
    content, factors = polynomial.factor()
    shown = []
    for factor, exponent in factors:
        terms = monomials(factor)
        if _is_in_probability(factor) and terms[-1][1] < 0:
            factor, content = -factor, content * (-1) ** exponent
        text = f"({expanded(factor)})" if len(terms) > 1 else expanded(factor)
        simplicity = sum(terms[0][0]), len(terms), abs(terms[-1][1]), text
        shown.append((simplicity, text + f"^{exponent}" * (exponent > 1)))
    return signed_sum([(content, "".join(text for _, text in sorted(shown)))], False).replace(
        "*", ""
    )


def sum_of(terms: Iterable[tuple[Any, Math]]) -> Math:
    """Σ coefficient·formula, without the ones, signs and brackets that people leave out."""
    signed: list[tuple[bool, Math]] = []
    for coefficient, formula in terms:
        text = factored(coefficient)
        negative, size = text.startswith("-"), text.removeprefix("-")
        if not formula and re.fullmatch(r"\([^()]*\)", text):
            size = size[1:-1]
        if formula and re.search(r"\^\d+$", size) and not formula[0].text.startswith("δ"):
            formula = (_SPACE, *formula)
        signed.append((negative, formula if formula and size == "1" else math(size) + formula))
    if [negative for negative, _ in signed] == [True, False]:
        signed.reverse()
    atoms: list[Atom] = []
    for negative, term in signed:
        atoms += math((" - " if negative else " + ") if atoms else "-" * negative) + term
    return tuple(atoms) or math("0")


def _is_in_probability(polynomial: Any) -> bool:
    if hasattr(polynomial, "variables"):
        return bool(polynomial.variables == ("p",))
    degrees = zip(polynomial.context().names(), polynomial.degrees(), strict=True)
    return [variable for variable, degree in degrees if degree > 0] == ["p"]


@lru_cache(maxsize=4096)
def _atom(token: str) -> Atom:
    sign = token.strip()
    latex = token.replace(sign, _COMMANDS[sign]) if sign in _COMMANDS else token
    if re.fullmatch(r"\d+/\d+", sign):
        latex = r"\frac{{{}}}{{{}}}".format(*sign.split("/"))
    if sign[0].isdigit():
        element = f"<mn>{sign}</mn>"
    elif sign in "ΣΠ":
        element = f"<mo>{'∑' if sign == 'Σ' else '∏'}</mo>"
    elif sign.isalpha():
        element = f"<mi>{sign}</mi>"
    else:
        form = ' form="infix"' if token != sign else ' stretchy="false"' * (sign in "()[]/")
        element = f"<mo{form}>{sign.replace('-', '−').replace(chr(39), '′')}</mo>"
    return Atom(token, latex, latex, element)


@lru_cache(maxsize=4096)
def _scripted(base: Atom, mark: str, script: Math, shape: str) -> Atom:
    tag = "msub" if mark == "_" else "msup"
    return Atom(
        base.text + mark.strip("_") + shape.format(written(script, "text")),
        f"{base.latex}{mark}{{{written(script, 'latex')}}}",
        f"{base.mathjax}{mark}{{{written(script, 'mathjax')}}}",
        f"<{tag}>{base.mathml}<mrow>{''.join(atom.mathml for atom in script)}</mrow></{tag}>",
    )
