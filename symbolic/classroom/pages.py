"""A derivation as plain text, Markdown or LaTeX."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

from symbolic.classroom.expression import DeltaExpression
from symbolic.classroom.markup import latex_text, markdown_text
from symbolic.classroom.step import DerivationStep

_TITLES = {
    "chromatic": ("Chromatic polynomial", "P(q)"),
    "potts": ("Potts partition function", "Z(q, v)"),
    "reliability": ("All-terminal reliability", "R(p)"),
}
_DOCUMENT = "\n".join(
    [
        r"\documentclass{article}",
        r"\usepackage{amsmath}",
        r"\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}",
        r"\begin{document}\raggedright",
        "%s",
        r"\end{document}",
    ]
)


@dataclass(frozen=True)
class _Style:
    """Each string is a template. LaTeX's mathematics is inline, since that breaks across lines."""

    latex: bool
    title: str
    heading: str
    item: str
    label: Callable[[Hashable], str]
    document: str = "%s"

    def page(self, name: str, order: Sequence[Hashable], steps: Sequence[DerivationStep]) -> str:
        title, symbol = _TITLES.get(name, (f"{name.capitalize()} polynomial", "the sum"))
        lines = [self.title % title]
        for vertex, step in zip(order, steps, strict=True):
            named = f" (vertex {self.label(vertex)})" * (str(vertex) != str(step.spin))
            lines.append(self.heading % f"Spin {step.spin}{named}")
            lines += [self.item % pair for pair in self._items(step)]
        total = self._written(steps[-1].result) if steps else "1"
        lines += [self.heading % "Result", self._math(f"{symbol} = {total}")]
        return self.document % "\n".join(lines)

    def _items(self, step: DerivationStep) -> Iterator[tuple[str, str]]:
        k, alone = step.spin, self._written(step.alone)
        factors = "".join(f"({self._written(factor)})" for factor in step.factors)
        yield "factors", self._math(factors) if factors else "none"
        yield "expansion", self._math(self._written(step.expansion))
        if self.latex:
            rules = [
                rf"\sum_{{\sigma_{{{k}}}}} {rule}"
                for rule in (
                    f"1 = {alone}",
                    rf"\delta_{{{k},j}} = 1",
                    rf"\delta_{{{k},j,\dots,l}} = \delta_{{j,\dots,l}}",
                )
            ]
        else:
            rules = [f"Σ 1 = {alone}", f"Σ δ({k},j) = 1", f"Σ δ({k},j,…,l) = δ(j,…,l)"]
        yield "rules", ", ".join(map(self._math, rules))
        partial = f"z_{{{k}}}" if self.latex else f"z{k}"
        yield "sum", self._math(f"{partial} = {self._written(step.result)}")
        if step.dropped:
            reason = ", since an edge still to come joins two spins of a delta"
            yield "forward check", "drops " + self._math(self._written(step.dropped)) + reason
        yield "frontier", ", ".join(map(str, step.frontier)) or "empty"

    def _written(self, expression: DeltaExpression) -> str:
        return expression.latex() if self.latex else str(expression)

    def _math(self, formula: str) -> str:
        return f"${formula.strip()}$" if self.latex else formula


TEXT = _Style(False, "%s", "\n%s", "  %-14s %s", lambda vertex: " ".join(str(vertex).split()))
MARKDOWN = _Style(True, "## %s", "\n### %s\n", "- **%s:** %s", markdown_text)
LATEX = _Style(
    True,
    r"\section*{%s}",
    r"\subsection*{%s}",
    r"\textbf{%s:} %s\par",
    lambda vertex: rf"\texttt{{{latex_text(vertex)}}}",
    _DOCUMENT,
)
