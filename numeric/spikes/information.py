"""Scores of a confusion matrix, entropies, and the bias of their estimates (Miller 1955).

Tables may hold counts or probabilities. Rows are true classes, and columns assigned ones.
"""

import math
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import finite_array, positive, whole

_BITS = math.log2(math.e)


def percent_correct(confusion: Any) -> float:
    """The mean over the classes of the share assigned correctly; chance is 100/K.

    Args:
        confusion: How many trials of each class (row) went to each class (column).

    Returns:
        A number from 0 to 100.

    Raises:
        InputError: If the table is not square.

    Example:
        >>> percent_correct([[1.5, 0.5], [0.5, 1.5]])
        75.0
    """
    table = _distribution(confusion, "confusion", 2)
    if len(table) != table.shape[1] or not table.sum(axis=1).all():
        raise InputError("confusion must be square, with a trial in every row")
    return float(percents(table))


def mutual_information(confusion: Any) -> float:
    """The information between rows and columns, with no correction for bias.

    Args:
        confusion: How many trials of each class (row) went to each class (column).

    Returns:
        Bits.

    Example:
        >>> round(mutual_information([[1.5, 0.5], [0.5, 1.5]]), 6)
        0.188722
    """
    return float(informations(_distribution(confusion, "confusion", 2)))


def entropy(counts: Any) -> float:
    """H(X) of a list, or the joint entropy of a table.

    Args:
        counts: Counts or probabilities, as a list or a table.

    Returns:
        Bits.

    Example:
        >>> entropy([5, 5, 5, 5])
        2.0
    """
    shares = _distribution(counts, "counts", None)
    return abs(float((shares[shares > 0] * np.log2(shares[shares > 0])).sum()))


def conditional_entropy(counts: Any) -> float:
    """H(column | row): the uncertainty about the column that is left once the row is known.

    Args:
        counts: A table of counts or probabilities.

    Returns:
        Bits.

    Example:
        >>> conditional_entropy([[1, 1], [1, 1]])
        1.0
    """
    table = _distribution(counts, "counts", 2)
    return max(entropy(table) - entropy(table.sum(axis=1)), 0.0)


def relative_entropy(p: Any, q: Any) -> float:
    """D(p‖q), which is infinite if q is 0 where p is not.

    Args:
        p: Counts or probabilities.
        q: Others, of the same shape.

    Returns:
        Bits.

    Raises:
        InputError: If their shapes differ.

    Example:
        >>> relative_entropy([1, 0], [1, 1])
        1.0
    """
    p, q = _distribution(p, "p", None), _distribution(q, "q", None)
    if p.shape != q.shape:
        raise InputError(f"p has the shape {p.shape}, but q has {q.shape}")
    p, q = p[p > 0], q[p > 0]
    return max(float((p * np.log2(p / q)).sum()), 0.0) if q.all() else math.inf


def entropy_bias(trials: int, probabilities: Any) -> tuple[float, float]:
    """The terms in 1/n and 1/n² by which an entropy from n trials is expected to fall short.

    Args:
        trials: The number n of trials.
        probabilities: Those of the outcomes.

    Returns:
        The two terms, in bits.

    Example:
        >>> round(entropy_bias(100, [0.5, 0.5])[0], 4)
        0.0072
    """
    n, shares = whole(trials, "trials"), _distribution(probabilities, "probabilities", None)
    first = _BITS * (int(np.count_nonzero(shares)) - 1) / (2 * n)
    return first, _BITS * (_reciprocals(shares) - 1) / (12 * n * n)


def information_bias(
    trials: int, classes: Any, columns: int | None = None, *, impossible: int = 0
) -> tuple[float, float]:
    """B1 and B2: the terms in 1/n and 1/n² by which information from n trials is too high.

    `classes` is a number of equally likely classes, assigned at random to as many `columns` by
    default; each cell known to be `impossible` takes one degree of freedom from B1. Or it is a
    table of joint probabilities, whose zeros are the impossible cells. The series needs more
    trials than cells.

    Args:
        trials: The number n of trials.
        classes: Their number, or the table.
        columns: The number of classes that a trial can be assigned to.
        impossible: The number of cells that cannot occur.

    Returns:
        B1 and B2, in bits.

    Raises:
        InputError: If an argument is out of its range.

    Example:
        >>> [round(term, 6) for term in information_bias(5760, 9)]
        [0.008015, 2.3e-05]
    """
    n, impossible = whole(trials, "trials"), whole(impossible, "impossible", 0)
    if np.ndim(classes) == 0:
        rows = whole(classes, "classes")
        columns = rows if columns is None else whole(columns, "columns")
        freedom = (rows - 1) * (columns - 1) - impossible
        spread = float((rows**2 - 1) * (columns**2 - 1))
    else:
        if columns is not None or impossible:
            raise InputError("a table of probabilities states its own columns and impossible cells")
        joint = _distribution(classes, "classes", 2)
        down, across = joint.sum(axis=1), joint.sum(axis=0)
        cells, rows, columns = (int(np.count_nonzero(p)) for p in (joint, down, across))
        freedom = cells - rows - columns + 1
        spread = _reciprocals(joint) - _reciprocals(down) - _reciprocals(across) + 1
    return _BITS * freedom / (2 * n), _BITS * spread / (12 * n * n)


def trials_needed(classes: int, bias: float) -> int:
    """The fewest trials a class for which B1 + B2 is at most `bias` bits.

    Args:
        classes: The number of classes.
        bias: The bias to allow, in bits.

    Returns:
        The number of trials.

    Example:
        >>> trials_needed(9, 0.01)
        515
    """
    classes, bias = whole(classes, "classes", 2), positive(bias, "bias")
    first, second = information_bias(classes, classes)  # at one trial a class
    root = (first + math.sqrt(first**2 + 4 * bias * second)) / (2 * bias)
    return max(math.ceil(positive(root, "the number of trials")), 2)


def percents(tables: np.ndarray) -> np.ndarray:
    """`percent_correct` over the last two axes, unchecked."""
    return 100 * (tables.diagonal(axis1=-2, axis2=-1) / tables.sum(axis=-1)).mean(axis=-1)


def informations(tables: np.ndarray) -> np.ndarray:
    """`mutual_information` over the last two axes, unchecked."""
    joint = tables / tables.sum(axis=(-2, -1), keepdims=True)
    apart = joint.sum(axis=-1, keepdims=True) * joint.sum(axis=-2, keepdims=True)
    ratio = np.divide(joint, apart, out=np.ones_like(joint), where=joint > 0)
    bits = (joint * np.log2(ratio)).sum(axis=(-2, -1))
    return np.where(bits > 1e-14, bits, 0.0)


def _distribution(counts: Any, name: str, dimensions: int | None) -> np.ndarray:
    table = finite_array(counts, name, dimensions)
    if (table < 0).any() or not 0 < table.sum() < math.inf:
        raise InputError(f"{name} must have no negative entry, and a positive sum")
    return table / table.sum()


def _reciprocals(shares: np.ndarray) -> float:
    return float((1 / shares[shares > 0]).sum())
