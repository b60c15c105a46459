"""Pictures as curves and labels, which can be written as SVG or TikZ."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import NamedTuple
from unicodedata import east_asian_width

from symbolic.classroom.markup import latex_text

FONT, RADIUS = 12, 10
FILLS = {"plain": "FFFFFF", "done": "E2E2E2", "chosen": "F9B872", "frontier": "A9D0F5"}
STROKES = {
    "plain": ("333333", 1.4),
    "done": ("CCCCCC", 1.4),
    "chosen": ("E0700A", 3.2),
    "branch": ("8A9BB0", 1.0),
}
_PAGE = 440, 520  # points of a LaTeX page that a picture may fill


class Curve(NamedTuple):
    """A cubic Bézier curve. A point is x + iy, in pixels, and y grows downwards."""

    points: tuple[complex, ...]
    role: str = "plain"


class Label(NamedTuple):
    """A vertex, whose role is one of `FILLS`, or else a caption."""

    centre: complex
    text: str
    role: str = "caption"

    @property
    def half_width(self) -> float:
        return half_width(self.text)


def half_width(text: str) -> float:
    """Of the rounded box that holds a text."""
    ems = sum(1 if east_asian_width(c) in "WF" else 0.75 if c.isupper() else 0.58 for c in text)
    return max(RADIUS, FONT * ems / 2 + 4)


@dataclass(frozen=True)
class Drawing:
    """Everything lies between the origin and `width` + i·`height`."""

    curves: tuple[Curve, ...]
    labels: tuple[Label, ...]
    width: float
    height: float

    @classmethod
    def around(cls, curves: Iterable[Curve], labels: Iterable[Label]) -> "Drawing":
        """Cropped to what it holds."""
        loose = cls(tuple(curves), tuple(labels), 0, 0)
        points = [along(curve, k / 8) for curve in loose.curves for k in range(9)]
        for label in loose.labels:
            corner = complex(label.half_width, RADIUS)
            points += [label.centre - corner, label.centre + corner]
        xs, ys = [z.real for z in points] or [0], [z.imag for z in points] or [0]
        moved = loose.moved(complex(4 - min(xs), 4 - min(ys)))
        return cls(*moved, max(xs) - min(xs) + 8, max(ys) - min(ys) + 8)

    def moved(self, by: complex) -> tuple[tuple[Curve, ...], tuple[Label, ...]]:
        curves = (Curve(tuple(z + by for z in curve.points), curve.role) for curve in self.curves)
        labels = (label._replace(centre=label.centre + by) for label in self.labels)
        return tuple(curves), tuple(labels)

    def svg(self, description: str) -> str:
        """An element that can stand in a page or alone, on white so that it suits dark pages."""
        size = f"{self.width:.0f}", f"{self.height:.0f}"
        parts = [
            '<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 {0} {1}" '
            'width="{0}" height="{1}" '.format(*size),
            f'aria-label="{escape(description)}" font-family="sans-serif" font-size="{FONT}" '
            'text-anchor="middle" style="max-width:100%;height:auto;background:#fff">',
        ]
        for points, role in self.curves:
            colour, thickness = STROKES[role]
            path = "M{} C{} {} {}".format(*(f"{z.real:.0f},{z.imag:.0f}" for z in points))
            parts.append(
                f'<path d="{path}" fill="none" stroke="#{colour}" stroke-width="{thickness}"/>'
            )
        for label in self.labels:
            x, y, half = label.centre.real, label.centre.imag, label.half_width
            outline = ' stroke="#333"' * (label.role in FILLS)
            parts.append(
                f'<rect x="{x - half:.0f}" y="{y - RADIUS:.0f}" width="{2 * half:.0f}" '
                f'height="{2 * RADIUS}" rx="{RADIUS}" fill="#{FILLS.get(label.role, "FFFFFF")}"'
                f'{outline}/><text x="{x:.0f}" y="{y + 4:.0f}">{escape(label.text)}</text>'
            )
        return "".join(parts) + "</svg>"

    def tikz(self) -> str:
        """A picture that fits the page. Its styles are those of `TIKZ_STYLES`."""
        unit = min(0.7, _PAGE[0] / self.width, _PAGE[1] / self.height)

        def at(z: complex) -> str:
            return f"({unit * z.real:.1f},{-unit * z.imag:.1f})"

        lines = [rf"\begin{{tikzpicture}}[x=1pt,y=1pt,nodes={{scale={unit / 0.7:.3f}}}]"]
        for points, role in self.curves:
            path = "{} .. controls {} and {} .. {}".format(*map(at, points))
            lines.append(rf"\draw[{role} edge] {path};")
        for centre, text, role in self.labels:
            style = f"{role} vertex" if role in FILLS else "caption"
            lines.append(rf"\node[{style}] at {at(centre)} {{{latex_text(text)}}};")
        return "\n".join([*lines, r"\end{tikzpicture}"])


def along(curve: Curve, t: float) -> complex:
    """The point a share t of the way along a curve."""
    a, b, c, d = curve.points
    return (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d


TIKZ_STYLES = "\n".join(
    [
        r"\tikzset{caption/.style={font=\footnotesize,fill=white,inner sep=2pt},",
        r"  vertex/.style={caption,draw,rounded corners=6pt,minimum size=14pt}}",
        *(
            rf"\definecolor{{{role}fill}}{{HTML}}{{{colour}}}"
            rf"\tikzset{{{role} vertex/.style={{vertex,fill={role}fill}}}}"
            for role, colour in FILLS.items()
        ),
        *(
            rf"\definecolor{{{role}line}}{{HTML}}{{{colour}}}"
            rf"\tikzset{{{role} edge/.style={{{role}line,line width={thickness / 2}pt}}}}"
            for role, (colour, thickness) in STROKES.items()
        ),
    ]
)
