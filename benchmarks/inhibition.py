"""Inhibition fields: a picture beside the paper's iteration, and the reach of the exact solver.

python -m benchmarks.inhibition [picture] [exact]
"""

import random
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np
from matplotlib import cbook
from scipy import signal
from threadpoolctl import threadpool_limits

from benchmarks.harness import Report, best_seconds
from deltasum.files.fields.pictures import read_picture
from numeric import inhibition as large
from symbolic import inhibition as small

TOLERANCE, THRESHOLD = 1e-9, 0.1


def picture() -> None:
    """512 × 512 grey pixels and a 15 × 15 kernel, with set-up and verdicts, on one core."""
    path = cbook.get_sample_data("grace_hopper.jpg", asfileobj=False)
    stimulus = read_picture(path).channels.mean(axis=0)[:512, :512]
    report = Report("kernel's sum", "plain iteration, s", "deltasum, s", "steps", "residual")
    for total in (0.8, 0.95, 3):
        kernel = large.gaussian_kernel(2, 15, total=total)
        found = _solve(kernel, stimulus)
        residual = float(abs(_step(kernel, stimulus, found.values) - found.values).max())
        plain = best_seconds(partial(_iterate, kernel, stimulus)) if found.stable else None
        ours = best_seconds(partial(_solve, kernel, stimulus))
        report.row(total, plain, ours, found.iterations, residual)


def exact() -> None:
    """All solutions of a fresh field, with both verdicts."""
    report = Report("field", "solutions", "stable", "unique", "seconds")
    for name, make in (
        ("chain of 1000, a = 1/4", partial(small.chain, 1000, 0.25)),
        ("dense 200, a_ij ≤ 1/200", partial(_dense, 200, Fraction(1, 200))),
        ("chain of 24, a = 3/5", partial(small.chain, 24, 0.6)),
        ("dense 20, a_ij ≤ 2", partial(_dense, 20, Fraction(2))),
    ):
        answers: list[tuple] = []
        seconds = best_seconds(partial(_decide, make, answers), most=1)
        report.row(name, *answers[0], seconds)


def _solve(kernel: np.ndarray, stimulus: np.ndarray) -> large.Response:
    field = large.Field(large.Convolution(kernel, stimulus.shape), THRESHOLD)
    return large.solve(field, stimulus, tolerance=TOLERANCE)


def _step(kernel: np.ndarray, stimulus: np.ndarray, z: np.ndarray) -> np.ndarray:
    excess = np.pad(np.maximum(z - THRESHOLD, 0), len(kernel) // 2, "symmetric")
    return np.maximum(stimulus - signal.fftconvolve(excess, kernel, "valid"), 0)


def _iterate(kernel: np.ndarray, stimulus: np.ndarray) -> None:
    z, change = stimulus, np.inf
    while change > TOLERANCE:
        following = _step(kernel, stimulus, z)
        z, change = following, abs(following - z).max()


def _dense(size: int, most: Fraction) -> small.Field:
    draw = random.Random(0).randint
    return small.Field(
        [[most * draw(0, 100) / 100 * (i != j) for j in range(size)] for i in range(size)]
    )


def _decide(make: Callable[[], small.Field], answers: list[tuple]) -> None:
    field = make()
    found = small.solutions(field, random.Random(1).choices(range(10, 20), k=field.size))
    answers.append(
        (len(found.points), small.stability(field).stable, small.uniqueness(field).unique)
    )


if __name__ == "__main__":
    sections = {"picture": picture, "exact": exact}
    with threadpool_limits(1):
        for section in sys.argv[1:] or sections:
            sections[section]()
