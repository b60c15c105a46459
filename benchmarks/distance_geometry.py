"""Exact verdicts on distance matrices, and symbolic determinants beside sympy's.

python -m benchmarks.distance_geometry [verdicts] [symbols] [counterexamples]
"""

import random
import sys
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np
import sympy
from scipy.spatial.distance import pdist, squareform
from sympy.polys.matrices import DomainMatrix
from threadpoolctl import threadpool_limits

from benchmarks.harness import Report, best_seconds
from symbolic import cayley_menger as geometry
from symbolic.cayley_menger.determinants import bordered

POINTS = 200

Rows = list[list[Fraction]]


def verdicts() -> None:
    """From a matrix in memory to a checked certificate."""
    report = Report(f"{POINTS} points", "dimension", "certificate", "seconds")
    for name, rows, options in _matrices():
        answers: list[geometry.Embedding] = []
        seconds = best_seconds(partial(_decide, rows, options, answers), most=3)
        report.row(name, answers[0].dimension, type(answers[0].certificate).__name__, seconds)


def symbols() -> None:
    """The factored determinant; sympy's fraction-free one is left unfactored."""
    report = Report("determinant", "sympy's DomainMatrix, s", "deltasum, s")
    r, s = sympy.symbols("r s")
    cases = {f"two groups of {n}": geometry.two_group_squares(n, n, r, s) for n in (8, 20)}
    for name, rows in (cases | {"6 points, 15 symbols": _generic(6)}).items():
        theirs = best_seconds(DomainMatrix.from_Matrix(sympy.Matrix(bordered(rows))).det, most=3)
        ours = best_seconds(partial(geometry.cayley_menger_determinant, rows, squared=True), most=3)
        report.row(name, theirs, ours)


def counterexamples() -> None:
    """Building the trains at q = k = 1, their exact distances, and the certificate."""
    report = Report("exponent", "trains", "spikes in each", "seconds")
    for exponent in (Fraction(1, 10), Fraction(1, 100)):
        build = partial(geometry.spike_counterexample, 1, 1, exponent)
        found = build()
        report.row(exponent, len(found.trains), len(found.trains[0]), best_seconds(build, most=1))


def _matrices() -> Iterator[tuple[str, Rows, dict]]:
    squared = {"squared": True}
    for dimension in (3, 50, POINTS - 1):
        yield f"3-digit decimals in R^{dimension}", _squares(dimension, [1000]), squared
    for dimension in (3, 50, POINTS - 1):
        yield f"denominators 1 to 100 in R^{dimension}", _squares(dimension, range(1, 101)), squared
    for dimension in (3, 50):
        rows = _squares(dimension, [1000])
        rows[-1][-2] = rows[-2][-1] = rows[-1][-2] + Fraction(1, 10**30)
        yield f"decimals in R^{dimension}, one square off by 1e-30", rows, squared
    doubles = squareform(pdist(np.random.default_rng(0).normal(size=(POINTS, 10))))
    yield "distances in R^10, rounded to doubles", doubles.tolist(), {}
    yield "the same at the exponent 1/3", doubles.tolist(), {"exponent": Fraction(1, 3)}


def _squares(dimension: int, denominators: range | list[int]) -> Rows:
    """Random rational points. Each coordinate draws its own denominator."""
    draw = random.Random(0)
    bottoms = np.array([draw.choices(denominators, k=dimension) for _ in range(POINTS)], object)
    common = np.lcm.reduce(bottoms.ravel())
    tops = np.array([draw.choices(range(-1000, 1001), k=dimension) for _ in range(POINTS)], object)
    points = tops * (common // bottoms)
    gram = points @ points.T
    whole = gram.diagonal()[:, None] + gram.diagonal() - 2 * gram
    return [[Fraction(x, common**2) for x in row] for row in whole]


def _generic(count: int) -> list[list]:
    points = range(count)
    return [
        [sympy.Symbol(f"q{min(i, j)}{max(i, j)}") * int(i != j) for j in points] for i in points
    ]


def _decide(rows: Rows, options: dict, answers: list[geometry.Embedding]) -> None:
    answers.append(geometry.euclidean_embedding(rows, **options))


if __name__ == "__main__":
    sections = {"verdicts": verdicts, "symbols": symbols, "counterexamples": counterexamples}
    with threadpool_limits(1):
        for section in sys.argv[1:] or sections:
            sections[section]()
