"""The field as it is printed, a solver that tries every case, and random small fields."""

from fractions import Fraction
from itertools import product

from flint import fmpq, fmpq_mat
from hypothesis import strategies as st

from symbolic.inhibition import Field


def q(text):
    """Fractions from a line of words."""
    return tuple(map(Fraction, text.split()))


def pos(value):
    return max(value, 0)


def threshold(field, i, j):
    return field.thresholds[i][j] if field.has_pair_thresholds else field.thresholds[j]


def step(field, x, z):
    def one(i):
        held = sum(a * pos(z[j] - threshold(field, i, j)) for j, a in enumerate(field.coupling[i]))
        driven = pos(x[i] - field.stimulus_thresholds[i]) - held
        return max(field.resting[i], driven) / field.scales[i]

    return tuple(map(one, range(field.size)))


def matrix(rows):
    return fmpq_mat([[fmpq(value.numerator, value.denominator) for value in row] for row in rows])


def regular_solutions(field, x):
    """The solutions of every regular choice of resting neurons and of links that inhibit."""
    neurons, found = range(field.size), set()
    cuts = [{threshold(field, i, j) for i in neurons if i != j} | {None} for j in neurons]
    for resting, highest in product(product((0, 1), repeat=field.size), product(*cuts)):
        rows = [[field.scales[i] * (i == j) for j in neurons] for i in neurons]
        right = [pos(x[i] - field.stimulus_thresholds[i]) for i in neurons]
        for i, j in product(neurons, neurons):
            if resting[i]:
                right[i] = field.resting[i]
            elif highest[j] is not None and threshold(field, i, j) <= highest[j]:
                rows[i][j] += field.coupling[i][j]
                right[i] += field.coupling[i][j] * threshold(field, i, j)
        if matrix(rows).det():
            z = matrix(rows).solve(matrix([[value] for value in right])).entries()
            found.add(tuple(Fraction(int(value.p), int(value.q)) for value in z))
    return {z for z in found if step(field, x, z) == z}


def vectors(size, words="-1 0 1 1 3/2 2 3 5"):
    return st.tuples(*[st.sampled_from(q(words))] * size)


@st.composite
def problems(draw, strengths="0 1/4 1/2 3/4 1 1 2 3", pairs=True, general=True, sizes=(2, 3)):
    """A field and a stimulus. The few values make ties and singular cells common."""
    size = draw(st.sampled_from(sizes))
    rows = [draw(vectors(size, strengths)) for _ in range(size)]
    coupling = [[a * (i != j) for j, a in enumerate(row)] for i, row in enumerate(rows)]
    levels = vectors(size, "0 0 1/2 1 2 -1" if general else "0 0 1/2 1 2")
    thresholds = draw(st.tuples(*[levels] * size) if pairs and draw(st.booleans()) else levels)
    more = {}
    if general and draw(st.booleans()):
        more["scales"] = draw(vectors(size, "1 1 2 3/2"))
        more["resting"] = draw(vectors(size, "0 1/2 1"))
        more["stimulus_thresholds"] = draw(vectors(size, "0 1/2 1"))
    return Field(coupling, thresholds, **more), draw(vectors(size))


def stable_problems(**options):
    return problems("0 1/8 1/4 1/3 9/20", **options)
