"""Where a sequence has settled. Both rules take linear time."""

from typing import Any

import numpy as np

from numeric.arguments import finite_array, one_of

RULES = ("mean-crossing", "reverse-maximum")
_WINDOW = 5


def transient_length(values: Any, rule: str = "reverse-maximum") -> int:
    """Find how many values pass before a sequence has settled.

    Args:
        values: The sequence X_1, …, X_r, such as the intervals between a neuron's spikes.
        rule: ``mean-crossing`` cuts where the running mean of five values first crosses the
            overall mean. ``reverse-maximum`` takes u_i = |X_i − mean(X_i..X_r)|, and cuts at the
            i that lies farthest before the largest u_j with j ≥ i.

    Returns:
        How many of the first values to leave out.

    Raises:
        InputError: If a value is not a finite number, or the rule is unknown.

    Example:
        >>> transient_length([9, 5, 3, 2, 1, 2, 1, 2, 1, 2, 1, 2.5, 1, 2])
        3
    """
    series = finite_array(values, "values")
    one_of(rule, "the rule for transients", RULES)
    if len(series) < 2:
        return 0
    series = series - series[-1]  # keeps the digits in which settled values differ
    return _mean_crossing(series) if rule == "mean-crossing" else _reverse_maximum(series)


def _mean_crossing(series: np.ndarray) -> int:
    window = min(_WINDOW, len(series) // 2)
    sides = np.sign(np.convolve(series, np.ones(window) / window, "valid") - series.mean())
    return int(np.argmax(sides != sides[0]))


def _reverse_maximum(series: np.ndarray) -> int:
    places = np.arange(len(series))
    deviations = np.abs(series - np.cumsum(series[::-1])[::-1] / (len(series) - places))
    unbeaten = deviations == np.maximum.accumulate(deviations[::-1])[::-1]
    next_unbeaten = np.minimum.accumulate(np.where(unbeaten, places, len(series))[::-1])[::-1]
    return int(np.argmax(next_unbeaten - places))
