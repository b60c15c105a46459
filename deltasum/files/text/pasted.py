"""Lists and matrices as Python, NumPy, Sage, Mathematica and MATLAB print them. Nothing is run."""

import re
from typing import NamedTuple

from graphs.runtime.errors import InputError

_QUOTED = r"""(?<!\w)'[^'\n]*'|"[^"\n]*\""""
_PROMPTS = re.compile(r"(?:\s*+(?:#|>>>|sage:|In ?\[\d+\]:).*\n)*+\s*+")
_NAMED = re.compile(r"(?:Out ?\[\d+\](?://\w+)?[:=]|[\w.]+ *+:?=)?\s*+")
_AFTERWORD = re.compile(r"(?:;|// *\w+Form)\Z")
_CALL = re.compile(r"([A-Za-z_][\w.]*)?([(\[{])(.*)[)\]}]", re.DOTALL)
_OPENING = re.compile(r"([A-Za-z_][\w.]*)?[(\[{]")
_CONTAINER = re.compile(
    r"(?:\w+\.)*(?:(?:as)?array|\w*matrix(?:form)?|tensor|vector|list|\w*edge\w*view)",
    re.IGNORECASE,
)
_TYPED = re.compile(r"(?:np|numpy)\.\w+\((.*)\)|(?:Fraction|Rational)[(\[](-?\d+), *(\d+)[)\]]")
_BETWEEN_ROWS = r"[,;]|\n"


class Snippet(NamedTuple):
    """A stretch of text, and the line on which it starts."""

    text: str
    line: int = 1

    def split(self, separator: str) -> list["Snippet"]:
        """The parts between the separators that stand outside brackets and quotes."""
        tokens = re.compile(rf"{_QUOTED}|([(\[{{])|([)\]}}])|({separator})")
        cuts, depth = [0], 0
        for token in tokens.finditer(self.text):
            if token.lastindex == 3 and not depth:
                cuts += token.span()
            depth += (token.lastindex == 1) - (token.lastindex == 2)
        parts, line, counted = [], self.line, 0
        for start, stop in zip(cuts[::2], [*cuts[1::2], len(self.text)], strict=True):
            if part := self.text[start:stop].lstrip():
                line += self.text.count("\n", counted, stop - len(part))
                counted = stop - len(part)
                parts.append(Snippet(part.rstrip(), line))
        return parts

    def items(self) -> list["Snippet"]:
        """The parts between commas or, if there are none, between blanks."""
        parts = self.split(",") if "," in self.text else []
        return parts if len(parts) > 1 or self.text.endswith(",") else self.split(r"\s+")

    def call(self) -> tuple[str, str, "Snippet"] | None:
        """The name, the opening bracket and the inside of ``name(...)``, ``[...]`` and the like."""
        found = _CALL.fullmatch(self.text)
        if not found:
            return None
        depth = 0
        for token in re.finditer(rf"{_QUOTED}|([(\[{{])|([)\]}}])", found[3]):
            depth += (token.lastindex == 1) - (token.lastindex == 2)
            if depth < 0:
                return None
        return None if depth else (found[1] or "", found[2], Snippet(found[3].rstrip(), self.line))

    def inside(self) -> "Snippet | None":
        """What a list, a tuple, a dictionary or an array holds; None for anything else."""
        call = self.call()
        if call is None or not call[0]:
            return call and call[2]
        if not _CONTAINER.fullmatch(call[0]):
            return None
        lists = [part for part in call[2].split(",") if part.text[0] in "[{("]
        found = lists[0].call() if len(lists) == 1 else None
        return found and found[2]

    def scalar(self) -> str:
        """A number or a string, without the marks that its language puts around it."""
        text = self.text
        if typed := _TYPED.fullmatch(text):
            text = typed[1] or f"{typed[2]}/{typed[3]}"
        if len(text) > 1 and text[0] == text[-1] in "'\"":
            return text[1:-1]
        if "`" in text or "*^" in text:
            text = re.sub(r"`+[0-9.]*", "", text).replace("*^", "e")
        return re.sub(r"Sqrt\[([^\[\]]*)\]", r"sqrt(\1)", text) if "[" in text else text


def pasted_value(text: str) -> Snippet | None:
    """The text without prompts and ``A =``, if it opens as a value in brackets does."""
    prompts = _PROMPTS.match(text)
    named = _NAMED.match(text, prompts.end() if prompts else 0)
    start = named.end() if named else 0
    opening = _OPENING.match(text, start)
    if not opening or (
        opening[1]
        and not re.search("graph$", opening[1], re.IGNORECASE)
        and not _CONTAINER.fullmatch(opening[1])
    ):
        return None
    value = _AFTERWORD.sub("", text[start:].rstrip()).rstrip()
    return Snippet(value, text.count("\n", 0, start) + 1)


def pasted_items(value: Snippet, name: str) -> list[Snippet] | None:
    """The items of the outermost list. Sage prints a matrix's rows with no list around them."""
    inside = value.inside()
    if inside is None:
        parts = value.split(_BETWEEN_ROWS)
        if len(parts) == 1 and len(spaced := value.split(" ")) > 2 and value.text[-1] != "}":
            parts = spaced
        if len(parts) > 1 and all(part.inside() for part in parts):
            return parts
        if re.match(r"[\w.(]*[\[{]\s*[-\[{(0-9]", value.text) and _unbalanced(value.text):
            raise InputError(
                f"{name}, line {value.line}: the brackets do not match; is it cut off?"
            )
        return None
    if re.search(r"(?<![\w.'\"])(?:\.\.\.|…|<<\d+>>)(?![\w.'\"])", inside.text):
        raise InputError(
            f"{name}: entries were left out when this was printed ('...'); print all of it, or "
            "save it with numpy.savetxt"
        )
    return inside.items()


def pasted_rows(text: str, name: str) -> list[tuple[int, list[str]]] | None:
    """The numbered rows of a pasted matrix; a flat list is one row. None for other text."""
    value = pasted_value(text)
    items = value and pasted_items(value, name)
    if not value or not items:
        return None
    rows = [item.inside() for item in items]
    if all(rows):
        return [(row.line, [cell.scalar() for cell in row.items()]) for row in rows if row]
    inside = value.inside()
    if inside is None:
        return None
    lines = inside.split(";")  # MATLAB's rows
    lines = [line for part in lines for line in part.split("\n")] if len(lines) > 1 else lines
    if len(lines) == 1 and value.text[0] == "[" and "," not in inside.text:
        lines = _square_lines(inside) or lines
    return [(line.line, [cell.scalar() for cell in line.items()]) for line in lines]


def _square_lines(inside: Snippet) -> list[Snippet] | None:
    """MATLAB's rows may end with their lines, but NumPy wraps a long vector in the same way."""
    lines = inside.split("\n")
    return lines if all(len(line.items()) == len(lines) for line in lines) else None


def _unbalanced(text: str) -> bool:
    return sum(map(text.count, "([{")) != sum(map(text.count, ")]}"))
