"""An embedding's derivation, as LaTeX for amsmath."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy
from flint import arb

from symbolic.cayley_menger.certificates import Coordinates, Embedding, Obstruction, Simplex
from symbolic.cayley_menger.determinants import bordered, certified_determinant, exact_determinant
from symbolic.cayley_menger.squares import Squares
from symbolic.cayley_menger.volumes import volume_from_determinant
from symbolic.scalars import Scalar, is_rational, scalar_text, to_expression, to_scalar

MAX_SHOWN_POINTS = 12


def embedding_latex(
    distances: Any, embedding: Embedding, *, squared: bool = False, exponent: Any = 1
) -> str:
    """The derivation of what `euclidean_embedding` returned for these arguments.

    Points are numbered from 0. Matrices are written out for up to twelve points.
    """
    squares, certificate = Squares.of(distances, squared, exponent), embedding.certificate
    power = _math(2 * to_scalar(exponent, "the exponent"))
    lines = [
        rf"The points are $0,\dots,{len(squares) - 1}$, and $Q_{{ij}} = d_{{ij}}^{{{power}}}$."
    ]
    if isinstance(certificate, Obstruction):
        return "\n".join([*lines, *_refutation(squares, certificate)]) + "\n"
    if len(squares) <= MAX_SHOWN_POINTS:
        determinant = _determinant(squares)
        lines += ["Their Cayley--Menger determinant is", _equation(squares, determinant)]
        if embedding.dimension == len(squares) - 1:
            volume = _math(volume_from_determinant(determinant, len(squares)))
            lines.append(f"They form a simplex with $V^2 = {volume}$.")
    if isinstance(certificate, Coordinates) and len(squares) <= MAX_SHOWN_POINTS:
        rows = certificate.to_sympy().tolist() if certificate.scales else [[0]] * len(squares)
        lines += ["The rows of", rf"\[ X = {_matrix(rows, '(', ')')} \]"]
        lines.append(r"have $\lVert x_i - x_j \rVert^2 = Q_{ij}$.")
    elif isinstance(certificate, Simplex):
        lines.append(
            f"The points ${_listed(certificate.corners)}$ have a positive definite Gram matrix, "
            "and all others lie in their affine hull."
        )
    return "\n".join([*lines, *_conclusion(embedding)]) + "\n"


def _conclusion(embedding: Embedding) -> list[str]:
    if embedding.dimension is not None:
        return [f"So the points embed, and the least dimension is ${embedding.dimension}$."]
    if embedding.embeddable:
        return ["No subset's determinant can have the wrong sign, so the points embed."]
    if not embedding.conditions:
        return ["Whether the points embed is undecided."]
    shown = [rf"\[ {sympy.latex(condition)} \]" for condition in embedding.conditions]
    return ["The points embed exactly when", *shown]


def _refutation(squares: Squares, obstruction: Obstruction) -> list[str]:
    part = squares.subset(obstruction.subset)
    lines = [f"Take the points ${_listed(obstruction.subset)}$."]
    if obstruction.determinant is not None:
        shown = len(part) <= MAX_SHOWN_POINTS
        lines += [
            "Their Cayley--Menger determinant is",
            _equation(part, _determinant(part) if shown else obstruction.determinant),
            rf"but ${len(part)}$ points of a Euclidean space have "
            rf"$\mathrm{{CM}} \{'le' if len(part) % 2 else 'ge'} 0$.",
        ]
    if (weights := obstruction.weights) is not None:
        total = ""
        if len(part) <= MAX_SHOWN_POINTS:
            vector = sympy.Matrix([to_expression(weight) for weight in weights])
            total = f" = {_math(vector.dot(sympy.Matrix(part.expressions()) * vector).factor())}"
        lines += [
            rf"The weights $\omega = ({_listed(weights)})$ sum to $0$, and give",
            rf"\[ \sum_{{i,j}} \omega_i \omega_j Q_{{ij}}{total} > 0, \]",
            r"whereas points $x_i$ would make this $-2 \lVert \sum_i \omega_i x_i \rVert^2$.",
        ]
    return [*lines, "So no Euclidean space holds the points."]


def _determinant(squares: Squares) -> Scalar:
    """In radicals while those stay readable."""
    return exact_determinant(squares) if len(squares) <= 5 else certified_determinant(squares)


def _equation(squares: Squares, value: Scalar) -> str:
    shown = len(squares) <= MAX_SHOWN_POINTS
    matrix = _matrix(bordered(squares.expressions()), "|", "|") + " = " if shown else ""
    return rf"\[ \mathrm{{CM}} = {matrix}{_math(value)} \]"


def _matrix(rows: Sequence[Sequence[Scalar]], left: str, right: str) -> str:
    body = " \\\\\n".join(" & ".join(map(_math, row)) for row in rows)
    columns = "c" * len(rows[0])
    return f"\\left{left}\\begin{{array}}{{{columns}}}\n{body}\n\\end{{array}}\\right{right}"


def _listed(values: Iterable[Scalar]) -> str:
    return ", ".join(map(_math, values))


def _math(value: Scalar) -> str:
    if isinstance(value, arb):
        digits, _, power = value.str(12, radius=False).partition("e")
        return rf"{digits}\ldots" + (rf" \cdot 10^{{{int(power)}}}" if power else "")
    value = to_scalar(value, "a value")
    if not is_rational(value):
        return str(sympy.latex(value))
    top, _, bottom = scalar_text(abs(value)).partition("/")
    return "-" * bool(value < 0) + (rf"\frac{{{top}}}{{{bottom}}}" if bottom else top)
