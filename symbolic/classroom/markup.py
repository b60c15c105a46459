"""Users' labels inside LaTeX and Markdown, where they must stay text."""

import re
import unicodedata
from collections.abc import Hashable, Iterable

_LATEX_SAFE = frozenset(" .,:;()+-=/'")
# Jupyter and GitHub typeset with MathJax, which reads no commands inside \text.
_MATHJAX_SIGNS = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **dict(zip("<>[]", (r"\lt", r"\gt", r"\lbrack", r"\rbrack"), strict=True)),
    **dict(zip("\\*|~", (r"\backslash", r"\ast", r"\vert", r"\sim"), strict=True)),
    **{"^": r"\hat{}", "`": r"\grave{}"},
}
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho "
            "sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi "
            "Omega",
        ),
        strict=True,
    )
)
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath,iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}\fi
\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}"""
_FALLBACK = r"""% A letter that the font lacks is shown by a stand-in. For other scripts, run
% lualatex with \usepackage{fontspec}\setmainfont{a font that has them}.
\ifPDFTeX
  \newcommand\standin[3]{\ifcsname u8:\detokenize{#1}\endcsname\else
    \DeclareUnicodeCharacter{#2}{#3}\fi}
\else
  \newcommand\standin[3]{\begingroup\lccode`\~="#2\relax
    \lowercase{\endgroup\protected\def~}{\iffontchar\font"#2 \char"#2\relax\else#3\fi}%
    \AtBeginDocument{\catcode"#2=\active}}
\fi"""


def visible(text: object) -> str:
    """Text on one line, with escapes for the characters that would not show."""
    joined = unicodedata.normalize("NFC", " ".join(str(text).split()))
    joiners = "\u200c\u200d"  # part of the spelling in Persian and in Indian scripts
    return "".join(c if c.isprintable() or c in joiners else ascii(c)[1:-1] for c in joined)


def vertex_names(vertices: Iterable[Hashable]) -> dict[Hashable, str]:
    """A different name for each vertex, which can stand in a list with commas."""

    def plain(vertex: Hashable) -> str:
        text = visible(vertex)
        if isinstance(vertex, tuple):
            return "(" + ",".join(map(plain, vertex)) + ")"
        return f'"{text}"' if "," in text or not text else text

    names: dict[Hashable, str] = {}
    for vertex in vertices:
        name = plain(vertex)
        while name in names.values():  # such as the number 1 and the string "1"
            name += "'"
        names[vertex] = name
    return names


def latex_text(text: object) -> str:
    """For text mode in a `latex_document`. Letters stay letters, and signs lose their powers."""

    def spelled(c: str) -> str:
        plain = c.isalnum() or c in _LATEX_SAFE or not c.isascii()
        return c if plain else r"\textquotedbl{}" if c == '"' else rf"\symbol{{{ord(c)}}}{{}}"

    # Doubled, these signs would become dashes and quotation marks.
    return re.sub(r"([-,'])(?=\1)", r"\1\\kern0pt{}", "".join(map(spelled, visible(text))))


def mathjax_text(text: str) -> str:
    """For use between dollar signs in Markdown, with no sign that Markdown or HTML acts on."""
    runs = re.split("([" + re.escape("".join(_MATHJAX_SIGNS)) + "])", text)
    return "".join(
        f"{{{_MATHJAX_SIGNS[run]}}}" if run in _MATHJAX_SIGNS else rf"\text{{{run}}}"
        for run in runs
        if run
    )


def foreign_letters(text: str) -> list[str]:
    """Those that LaTeX's standard fonts are likely to lack: all but Latin and basic Greek."""
    return sorted(c for c in set(text) if c.isalpha() and c > "ɏ" and c not in _GREEK)


def latex_document(body: str, *packages: str) -> str:
    """A whole file for pdflatex, lualatex or xelatex, whatever letters the body holds."""
    lines = [_PREAMBLE, *(rf"\usepackage{{{package}}}" for package in packages)]
    if letters := sorted(c for c in set(body) if not c.isascii()):
        lines.append(_FALLBACK)
    for c in letters:
        shown = rf"\ensuremath{{\{_GREEK[c]}}}" if c in _GREEK else f"[U+{ord(c):04X}]"
        lines.append(rf"\standin{{{c}}}{{{ord(c):04X}}}{{{shown}}}")
    return "\n".join([*lines, r"\begin{document}\raggedright", body, r"\end{document}"])
