"""A derivation as plain text, Markdown or LaTeX."""

import base64
import textwrap
from collections.abc import Iterable

from symbolic.classroom.document import Equation, Section, Words
from symbolic.classroom.drawing import TIKZ_STYLES
from symbolic.classroom.markup import latex_document
from symbolic.classroom.notation import Math, runs, written

_COLUMNS = 88


def text_page(title: str, sections: Iterable[Section]) -> str:
    """Sentences are wrapped. A formula stays on one line, so that it can be copied."""
    lines = [title]
    for heading, items in sections:
        lines += ["", _prose(heading, "text").replace("\0", " ")]
        for item in items:
            if isinstance(item, Words):
                wrapped = textwrap.wrap(
                    _prose(item, "text"), _COLUMNS, break_long_words=False, break_on_hyphens=False
                )
                lines += ["  " + line.replace("\0", " ") for line in wrapped]
            elif isinstance(item, Equation):
                lines.append("      " + written(item.formula, "text"))
            else:
                lines += ["      " + line for line in item.sketch]
    return "\n".join(lines)


def markdown_page(title: str, sections: Iterable[Section]) -> str:
    """The pictures' data come last, where they do not get in the way of whoever edits the text."""
    paragraphs, pictures = [f"## {title}"], list[str]()
    for heading, items in sections:
        paragraphs.append("### " + _prose(heading, "mathjax"))
        for item in items:
            if isinstance(item, Words):
                paragraphs.append(_prose(item, "mathjax"))
            elif isinstance(item, Equation):
                paragraphs.append("> " + _inline(item.formula, "mathjax"))
            else:
                key = f"picture-{len(pictures) + 1}"
                data = base64.b64encode(item.draw().svg(item.description).encode()).decode()
                paragraphs.append(f"![{item.description}][{key}]")
                pictures.append(f"[{key}]: data:image/svg+xml;base64,{data}")
    return "\n\n".join([*paragraphs, "\n".join(pictures)])


def latex_page(title: str, sections: Iterable[Section]) -> str:
    """All mathematics is inline, since only that can break across lines."""
    lines = [TIKZ_STYLES, r"\binoppenalty=10000 \relpenalty=10000", rf"\section*{{{title}}}"]
    for heading, items in sections:
        lines.append(rf"\subsection*{{{_prose(heading, 'latex')}}}")
        for item in items:
            if isinstance(item, Words):
                lines.append(_prose(item, "latex") + "\n")
            elif isinstance(item, Equation):
                lines.append(rf"{{\leftskip=2em {_inline(item.formula, 'latex')}\par}}")
            else:
                lines.append(f"{{\\centering\n{item.draw().tikz()}\\par}}")
    return latex_document("\n".join(lines), "tikz")


def _prose(paragraph: Words, language: str) -> str:
    return "".join(p if isinstance(p, str) else _inline(p, language) for p in paragraph.parts)


def _inline(formula: Math, language: str) -> str:
    if language == "text":  # NUL stands for a space at which a line should not break
        spaced = len(written(formula, "text")) > _COLUMNS / 2
        return written(formula, "text").replace(" ", " " if spaced else "\0")
    if language == "mathjax":
        return f"${written(formula, language)}$"
    if len(written(formula, "text")) <= _COLUMNS / 2:
        return f"${written(formula, language)}$"
    return "$" + "\\allowbreak\n".join(written(run, language) for run in runs(formula)) + "$"
