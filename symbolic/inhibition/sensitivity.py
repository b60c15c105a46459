"""How far responses can move (§5 of the paper)."""

from typing import Any

import numpy as np
from flint import fmpq_mat

from graphs.runtime.errors import InputError
from symbolic.inhibition.field import Field, vector
from symbolic.inhibition.stable import shrinking_vector
from symbolic.inhibition.system import Vector, fractions, rational, solved


def error_bound(field: Field, stimulus: Any, guess: Any) -> Vector:
    """(E − D⁻¹A)⁻¹|φ(X)(Y) − Y|, which bounds |Y − Z| for any Y in a stable field.

    Args:
        field: The neurons and their couplings.
        stimulus: X, with a number for each neuron.
        guess: Y, with a number for each neuron.

    Returns:
        For each neuron, a bound on the distance from the guess to the solution.

    Raises:
        InputError: The field is not stable, or a length does not fit.

    Example:
        >>> from symbolic.inhibition import complete
        >>> [str(bound) for bound in error_bound(complete(2, 0.5), [3, 3], [2, 2.3])]
        ['2/5', '1/2']
    """
    y = _array(guess, "guess", field)
    return _amplified(field, abs(np.array(field.step(stimulus, y)) - y))


def sensitivity_bound(
    field: Field, stimulus: Any, other_stimulus: Any = None, *, other_field: Field | None = None
) -> Vector:
    """A bound on |Z − Z′|, neuron by neuron, when the stimulus or the field or both change.

    For the stimulus it is (E − D⁻¹A)⁻¹D⁻¹|X − X′|, and for the field it is Satz 5.1.1, which as
    printed holds only at a fixed stimulus. If both change, the two steps are added.

    Args:
        field: The neurons and their couplings.
        stimulus: X, with a number for each neuron.
        other_stimulus: X′, if the stimulus changes.
        other_field: The changed field, if it changes.

    Returns:
        A fraction for each neuron.

    Raises:
        InputError: The fields are not stable enough for the bound, or differ in size. A change of
            field needs one threshold for each sender.

    Example:
        >>> from symbolic.inhibition import complete
        >>> [str(b) for b in sensitivity_bound(complete(2, 0.5), [4, 3], [5, 3])]
        ['4/3', '2/3']
    """
    x = _array(stimulus, "stimulus", field)
    moved = x if other_stimulus is None else _array(other_stimulus, "other_stimulus", field)
    if other_field is None or other_field == field:
        return _amplified(field, abs(x - moved) / np.array(field.scales))
    if other_field.size != field.size:
        raise InputError(f"the fields have {field.size} and {other_field.size} neurons")
    if field.has_pair_thresholds or other_field.has_pair_thresholds:
        raise InputError("the bound for a change of field needs one threshold for each sender")
    if (x == moved).all():
        return _parameter_bound(field, other_field, x)
    # The stimulus changes in a field that is stable, and the field at the other's stimulus.
    stable, fixed = (field, moved) if shrinking_vector(field._system) else (other_field, x)
    steps = sensitivity_bound(stable, x, moved), _parameter_bound(field, other_field, fixed)
    return tuple(first + second for first, second in zip(*steps, strict=True))


def stimulus_change_bounds(field: Field, response: Any, other: Any) -> tuple[Vector, Vector]:
    """(D − A)δ ≤ |X − X′| ≤ (D + A)δ, where δ = |Z − Z′| and no neuron is clipped (Satz 5.2.1).

    Args:
        field: The neurons and their couplings.
        response: Z.
        other: Z′.

    Returns:
        The lower and the upper bound, each with a fraction for each neuron.

    Raises:
        InputError: A response does not have a number for each neuron.

    Example:
        >>> from symbolic.inhibition import complete
        >>> bounds = stimulus_change_bounds(complete(2, 0.5), [2, 2], [4, 4])
        >>> [[str(x) for x in bound] for bound in bounds]
        [['1', '1'], ['3', '3']]
    """
    change = abs(_array(response, "response", field) - _array(other, "other", field))
    own, lateral = np.array(field.scales) * change, np.array(field.coupling) @ change
    return tuple(own - lateral), tuple(own + lateral)


def _array(values: Any, name: str, field: Field) -> np.ndarray:
    return np.array(vector(values, name, field.size))


def _amplified(field: Field, change: np.ndarray) -> Vector:
    if not shrinking_vector(field._system):
        raise InputError("the bound needs a stable field, one with r(D⁻¹A) < 1")
    matrix: fmpq_mat = field._system.shifted(-1)
    return fractions(solved(matrix, [*map(rational, change)]) or [])


def _parameter_bound(first: Field, second: Field, stimulus: np.ndarray) -> Vector:
    """Satz 5.1.1 for X = X′. The two fields enter alike, so each adds its half of the terms."""
    fields, x = (first, second), abs(stimulus)
    a = [np.array(field.coupling) for field in fields]
    inverse = [1 / np.array(field.scales) for field in fields]
    c, t, s = (
        [np.array(getattr(field, name)) for field in fields]
        for name in ("resting", "stimulus_thresholds", "thresholds")
    )
    mean = (inverse[0][:, None] * a[0] + inverse[1][:, None] * a[1]) / 2
    total = (inverse[0] + inverse[1]) * (abs(t[0] - t[1]) + 4 * abs(c[0] - c[1]))
    total += 2 * mean @ abs(s[0] - s[1])
    for k in (0, 1):
        reach = inverse[k] * (x + abs(t[k]) + c[k]) + abs(s[k])
        total += inverse[1 - k] * (abs(a[0] - a[1]) @ reach)
        total += abs(inverse[0] - inverse[1]) * (2 * c[k] + x + abs(t[k]) + a[k] @ reach)
    try:
        return _amplified(Field(mean), total / 2)
    except InputError:
        raise InputError("the bound needs r(M) < 1 for the mean M of the two D⁻¹A") from None
