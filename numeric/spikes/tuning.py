"""What a neuron does for each stimulus, before any distance is taken."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import check_memory, whole
from numeric.spikes.labels import class_codes
from numeric.spikes.trials import Trials, required_labels


@dataclass(frozen=True, eq=False)
class Histogram:
    """A histogram for each class.

    Attributes:
        edges: Bin b reaches from ``edges[b]`` to ``edges[b + 1]``.
        counts: ``counts[c, b]`` is how many values of class c lie in bin b.
    """

    edges: np.ndarray
    counts: np.ndarray


@dataclass(frozen=True, eq=False)
class Tuning:
    """One neuron's tuning curve and histograms, with a row for each class.

    Attributes:
        neuron: Its name.
        classes: The stimuli, in the order of the rows.
        trials: The number of trials of each class.
        mean_count: Their mean number of spikes.
        count_sd: The standard deviation of that number.
        counts: The histogram of the counts.
        times: That of the spike times.
        intervals: That of the intervals.
        repeats: The runs of the experiment. If the trials state none, the r-th of each class is
            repeat r.
        stability: ``stability[c, r]`` is the mean count in ``repeats[r]`` as a z-score over the
            repeats, and NaN where the class has no trial.
    """

    neuron: Hashable
    classes: tuple[Hashable, ...]
    trials: np.ndarray
    mean_count: np.ndarray
    count_sd: np.ndarray
    counts: Histogram
    times: Histogram
    intervals: Histogram
    repeats: tuple[Hashable, ...]
    stability: np.ndarray


def tuning_curves(trials: Trials, bins: int = 25) -> list[Tuning]:
    """The `Tuning` of each neuron, with up to this many bins in each histogram.

    Args:
        trials: The labelled trials.
        bins: The most bins of a histogram.

    Returns:
        One for each neuron.

    Raises:
        InputError: If the trials have no labels.

    Example:
        >>> tuning_curves(Trials([[0.1], [], [0.1, 0.2]], ["a", "a", "b"]))[0].mean_count
        array([0.5, 2. ])
    """
    classes, codes = class_codes(required_labels(trials))
    if not classes:
        raise InputError("there are no trials")
    bins = whole(bins, "bins")
    members = [np.flatnonzero(codes == code) for code in range(len(classes))]
    ranks = np.empty(len(codes), dtype=int)
    for rows in members:
        ranks[rows] = np.arange(1, len(rows) + 1)
    repeats, runs = class_codes(trials.repeats or tuple(ranks.tolist()))
    cells = len(trials.neurons) * len(classes) * (2 * bins + len(repeats))
    check_memory(8.0 * cells, "the histograms", "take fewer bins")
    found = []
    for (neuron, trains), counts in zip(trials.trains.items(), trials.counts, strict=True):
        times = [np.concatenate([trains[i] for i in rows]) for rows in members]
        gaps = [np.concatenate([np.diff(trains[i]) for i in rows]) for rows in members]
        by_class, width = [counts[rows] for rows in members], counts.max() // bins + 1
        found.append(
            Tuning(
                neuron,
                classes,
                np.bincount(codes),
                np.array([each.mean() for each in by_class]),
                np.array([each.std(ddof=1) if len(each) > 1 else np.nan for each in by_class]),
                _histogram(by_class, np.arange(0, counts.max() + width + 1, width) - 0.5),
                _histogram(times, _edges(times, bins, trials.duration)),
                _histogram(gaps, _edges(gaps, bins, None)),
                repeats,
                np.array([_stability(counts[rows], runs[rows], len(repeats)) for rows in members]),
            )
        )
    return found


def _edges(groups: list[np.ndarray], bins: int, end: float | None) -> np.ndarray:
    values = np.concatenate([[0, end or 0], *groups])
    edges = np.histogram_bin_edges(values if values.any() else [0, 1], bins)
    # Times on a grid often lie on an edge, and rounding must not move it past them.
    edges[1:-1] = edges[1:-1].round(12)
    return edges


def _histogram(groups: list[np.ndarray], edges: np.ndarray) -> Histogram:
    return Histogram(edges, np.array([np.histogram(values, edges)[0] for values in groups]))


def _stability(counts: np.ndarray, runs: np.ndarray, repeats: int) -> np.ndarray:
    sizes, scores = np.bincount(runs, minlength=repeats), np.full(repeats, np.nan)
    means = np.bincount(runs, counts, repeats)[sizes > 0] / sizes[sizes > 0]
    scores[sizes > 0] = (means - means.mean()) / means.std(ddof=1) if np.ptp(means) else 0
    return scores
