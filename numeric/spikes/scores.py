"""A score along a sweep, and what can be read from it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from graphs.runtime.errors import InputError

_EQUAL = 1e-10
_DROP = 0.1
_NORMAL_95 = 1.959964


@dataclass(frozen=True, eq=False)
class Score:
    """Percent correct or information, along a sweep.

    What needs shuffles or bootstrap samples is None without them.

    Attributes:
        values: One for each parameter, from coarse to fine.
        shuffled: A row of such values for each shuffle.
        resampled: A row for each bootstrap sample.
        bias: B1 for information, and 0 for percent correct.
        ceiling: The highest possible value.
        permutation: Whether the labels were permuted. Only then are there p-values.
    """

    values: np.ndarray
    shuffled: np.ndarray
    resampled: np.ndarray
    bias: float
    ceiling: float
    permutation: bool

    @property
    def corrected(self) -> np.ndarray:
        """The values less the bias."""
        return self.values - self.bias

    @property
    def chance(self) -> np.ndarray | None:
        """The mean of the shuffles, to be shown beside the values and not subtracted."""
        return self.shuffled.mean(axis=0) if len(self.shuffled) else None

    @property
    def chance_sd(self) -> np.ndarray | None:
        """The standard deviation of the shuffles."""
        return self.shuffled.std(axis=0, ddof=1) if len(self.shuffled) > 1 else None

    @property
    def interval(self) -> np.ndarray | None:
        """The lower and upper ends of 95 % intervals: ± 1.96 bootstrap standard errors."""
        if len(self.resampled) < 2:
            return None
        half = _NORMAL_95 * self.resampled.std(axis=0, ddof=1)
        return np.clip([self.values - half, self.values + half], 0, self.ceiling)

    @property
    def best(self) -> int:
        """The index of the highest value; the coarsest wins a tie."""
        return int(np.argmax(self.values >= self.values.max() - _EQUAL))

    @property
    def optimum(self) -> int | None:
        """`best`, if it is more than 2 standard deviations above chance."""
        chance, spread, best = self.chance, self.chance_sd, self.best
        if chance is None or spread is None:
            return None
        return best if self.values[best] > chance[best] + 2 * spread[best] + _EQUAL else None

    @property
    def cutoff(self) -> int | None:
        """The first index whose corrected value is positive, and whose next is over 10 % lower."""
        here, following = self.corrected[:-1], self.corrected[1:]
        (drops,) = np.nonzero((here > 0) & (following < (1 - _DROP) * here - _EQUAL))
        return int(drops[0]) if len(drops) else None

    @property
    def p_values(self) -> np.ndarray | None:
        """How often a shuffle, at its own best parameter, does as well as each value."""
        if not self.permutation or not len(self.shuffled):
            return None
        reached = self.shuffled.max(axis=1)[:, None] >= self.values - _EQUAL
        return (1 + reached.sum(axis=0)) / (1 + len(self.shuffled))

    @property
    def p_value(self) -> float | None:
        """The p-value of the best parameter, corrected for having chosen it."""
        p_values = self.p_values
        return None if p_values is None else float(p_values.min())


def joint_p_value(scores: Iterable[Score]) -> float | None:
    """The p-value of the best of several sweeps, such as those of all neurons or all k.

    They must be of the same trials and seed, so that they share their shuffles.

    Args:
        scores: The same score of each sweep.

    Returns:
        The p-value, or None if the labels were not permuted.

    Raises:
        InputError: If the scores do not share their shuffles.

    Example:
        >>> from numeric.spikes import Trials, sweep
        >>> trials = Trials([[0.1], [0.12], [0.4], [0.42]], ["a", "a", "b", "b"], duration=0.5)
        >>> 0 < joint_p_value(each.information for each in sweep(trials)) <= 1
        True
    """
    scores = list(scores)
    if len({(len(score.shuffled), score.ceiling, score.permutation) for score in scores}) != 1:
        raise InputError("the scores must be of one kind, and from the same shuffles")
    values = np.concatenate([score.values for score in scores])
    shuffled = np.hstack([score.shuffled for score in scores])
    return Score(values, shuffled, shuffled[:0], 0, 0, scores[0].permutation).p_value
