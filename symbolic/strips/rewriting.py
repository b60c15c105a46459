"""A small transfer matrix, straight from the delta rules. Nothing is compiled.

All states go through a layer together: the weights of the i-th are kept apart from the others' by
the factor q^(i·stride), since no weight has a degree above the layer's size.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from flint import fmpz_poly

from symbolic.engines.network import Rules
from symbolic.engines.rewriting import rewrites
from symbolic.engines.terms import ONE, DeltaSum, Term
from symbolic.strips.layout import Layout
from symbolic.strips.matrix import Integers, TransferMatrix, classes_of, first_members, named_state

RULES = Rules(fmpz_poly([0, 1]), [(1, -1)])
_MOST_STATES = 200


def small_matrix(layout: Layout, effort: int) -> TransferMatrix | None:
    """The matrix, or None if it takes more than `effort` rewritten terms."""
    states, stride = [ONE], layout.size + 1
    columns: dict[Term | None, fmpz_poly] = {}
    done = 0
    while done < len(states):
        if len(states) > _MOST_STATES:
            return None
        # The middle layer leads to states on the next one; the last leads to the term 1 alone.
        for layer in (1, 2):
            for table in _tables(layout, layer, states[done:]):
                effort -= len(table)
                if effort < 0:
                    return None
            for term, weights in table.items():
                column = _moved(term, -2 * layout.size) if layer == 1 else None
                columns[column] = columns.get(column, 0) + weights.left_shift(done * stride)
        done = len(states)
        states += [term for term in columns if term is not None and term not in states]

    # The coefficients of a row add up to no more than one for each subset of the edges.
    powers = np.zeros((done + 1, done * stride), np.int64 if layout.edges < 63 else object)
    for row, column in zip(powers, [*states, None], strict=True):
        row[: len(columns[column])] = list(map(int, columns[column].coeffs()))
    representatives, lumped = _lumped(powers.reshape(done + 1, done, stride).T)
    return TransferMatrix(tuple(named_state(layout, states[i]) for i in representatives), lumped)


def _tables(layout: Layout, layer: int, states: Sequence[Term]) -> Iterator[DeltaSum]:
    """The table after each step of summing out one layer of the network."""
    first, stride = layer * layout.size, layout.size + 1
    terms = {
        _moved(state, first): fmpz_poly([1]).left_shift(index * stride)
        for index, state in enumerate(states)
    }
    steps = rewrites(layout.network, RULES, range(first, first + layout.size), terms)
    return (step.terms for step in steps)


def _moved(term: Term, offset: int) -> Term:
    return frozenset(frozenset(vertex + offset for vertex in block) for block in term)


def _lumped(powers: Integers) -> tuple[list[int], Integers]:
    """Merge the states that close alike, and that give each merged class the same weight."""
    classes = np.zeros(powers.shape[1], np.intp)
    while True:
        count = classes.max() + 1
        sums = [powers[:, :, :-1][:, :, classes == c].sum(axis=2) for c in range(count)]
        merged = np.stack([*sums, powers[:, :, -1]], axis=2)
        rows = merged.transpose(1, 0, 2).reshape(len(classes), -1).tolist()
        classes = classes_of(list(map(tuple, rows)))
        if classes.max() + 1 == count:
            representatives = first_members(classes)
            return representatives.tolist(), merged[:, representatives]
