"""From a network and a form to coefficients: bound, evaluate, interpolate, check."""

import math

import numpy as np

from graphs.errors import CheckError
from symbolic.delta.forms import Coefficients, Form
from symbolic.delta.network import Network
from symbolic.frontier.bounds import coefficient_bits
from symbolic.frontier.dispatch import Dispatcher
from symbolic.frontier.interpolation import Integers, coefficients, nodes, questions
from symbolic.frontier.residues import PRIME_BITS, primes
from symbolic.resources import Resources

_WORTH_PROBING = 16  # lanes; fewer cost less than the sweep that might save them


def solve(network: Network, form: Form, resources: Resources) -> Coefficients:
    """The form's polynomial."""
    dispatcher = Dispatcher(network, form, resources)
    shape = form.degrees[0] + 1, form.degrees[1] + 1
    probing = math.prod(shape) * (form.bits // PRIME_BITS + 1) > _WORTH_PROBING
    probed = dispatcher.probe() if probing and form.majorant() is not None else None
    asked = questions(coefficient_bits(form, probed))

    xs, ys = nodes(shape[0] + 1), nodes(shape[1] + 1)
    lanes = []
    for question in asked:
        i, j = np.nonzero(question.open)
        lanes.append(np.array([xs[i], ys[j], np.full(len(i), float(question.prime))]))
    # One more lane, at a new point and a new prime, tests the whole of the reconstruction.
    spare = int(xs[-1]), int(ys[-1]), primes(len(asked) + 1)[-1]
    values = dispatcher.values(np.hstack([*lanes, np.array(spare, float)[:, None]]))
    *answers, expected = np.split(values, np.cumsum([part.shape[1] for part in lanes], dtype=int))
    found = coefficients(shape, asked, answers)
    if (_value(found, *spare) - int(expected[0])) % spare[2]:
        raise CheckError("the interpolated polynomial misses a point that was evaluated directly")
    return {(int(i), int(j)): found[i, j] for i, j in zip(*np.nonzero(found), strict=True)}


def _value(found: Integers, x: int, y: int, prime: int) -> int:
    x_powers, y_powers = (
        np.array([pow(point, k, prime) for k in range(count)], object)
        for point, count in zip((x, y), found.shape, strict=True)
    )
    return int(x_powers @ found @ y_powers)
