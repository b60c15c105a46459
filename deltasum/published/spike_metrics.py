"""Reimer's thesis on metric-based decoding (Oldenburg, 2007).

Its recordings are not public, and its simulations are put to what its text says of their curves.
"""

import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from deltasum.published.result import Result, between, exactly, mean_and_error, within
from numeric import spikes

_PAIR = [[0.43], [0.31, 0.7]]
_RUNS = 40


def results() -> Iterator[Result]:
    """The worked examples, the bias terms, the retinal rates and the simulated experiments."""
    yield from _examples()
    for equation, classes, printed, digits in (
        ("3.3", 9, (0.008015, 0.000023), 6),
        ("3.4", 72, (0.6313, 0.0973), 4),
    ):
        terms = tuple(round(term, digits) for term in spikes.information_bias(5760, classes))
        yield exactly(f"eq. {equation}: B1, B2 for 5760 trials, {classes} classes", printed, terms)
    cells, times = [spikes.RetinaRate(0.625 * step) for step in range(5)], np.arange(500) / 1000
    peaks = [int(cell(times).argmax()) for cell in cells]
    yield exactly("Table 5.1: peaks of the retinal rates, ms", [90, 80, 70, 60, 50], peaks)
    means = [round(cell.integral(0, 0.5) / 0.5, 6) for cell in cells]
    yield exactly("Table 5.1: their means, 1/s", [0.4, 3.2, 6.0, 8.8, 11.6], means)
    yield from _simulations()


def _examples() -> Iterator[Result]:
    found = spikes.spike_time_distances(_PAIR, 1)[0, 1]
    yield within("Example 2.2.3: spike-time distance at q = 1", 1.12, found, 1e-9)
    found = spikes.interval_distances(_PAIR, 1, duration=1)[0, 1]
    yield within("Example 2.2.6: interval distance at q = 1", 1.3, found, 1e-9)
    for tau, step, printed, corrected in (
        (1, 1, 1, None),
        (0.2, 0.1, 10 / 3, None),
        (0.01, 0.01, math.sqrt(3), 10 * math.sqrt(3)),
    ):
        found = spikes.euclidean_distances(_PAIR, tau, duration=1, step=step)[0, 1]
        claim = f"Example 2.1.3: Euclidean distance at τ = {tau}"
        yield within(claim, printed, found, 1e-9, corrected)
    found = spikes.multi_neuron_distances([{1: [0]}, {1: [1]}], q=10, k=0)[0, 1]
    yield within("eq. 2.1 has a wrong index: {0} against {1} at q = 10", 1, found, 1e-9, 2)


def _simulations() -> Iterator[Result]:
    q = [0, 4, 16, 32, 64, 128]
    timing = _percents("poisson", "spike", q=q)
    yield exactly("§4.2.1: Poisson rates are best told apart at q", 0, _best(timing))
    yield _in_words("§4.2.1: by their spike times at q = 32", "at chance, 20", timing[32], 15, 25)
    intervals = _percents("poisson", "interval", q=32)
    yield _in_words("§4.2.1: by their intervals", "above chance, 20", intervals[32], 25, 100)
    timing, intervals = (_percents("regular", name, q=64) for name in ("spike", "interval"))
    claim = "§4.2.1: regular trains at q = 64, by"
    yield _in_words(f"{claim} spike times", "near chance, 20", timing[64], 15, 30)
    yield _in_words(f"{claim} intervals", "still told apart", intervals[64], 90, 100)
    timing = _percents("phases", "spike", q=q)
    yield exactly("§4.2.2: phases are best told apart at q", 32, _best(timing))
    windows = _percents("phases", "euclid", tau=[0.25, 0.125, 0.0625, 0.0313])
    yield exactly("§4.2.2: and at τ", 0.0625, _best(windows))
    intervals = _percents("phases", "interval", q=32)
    yield _in_words("§4.2.2: phases by intervals", "near chance, 25", intervals[32], 15, 35)


def _percents(experiment: str, metric: str, **grid: Any) -> dict[Any, np.ndarray]:
    """By parameter, the percent correct of each run. Each independent neuron is one run."""
    runs = spikes.simulate_trials(**spikes.preset(experiment), neurons=_RUNS)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        found = spikes.sweep(runs, spikes.Metric(metric, **grid), z=-2, shuffles=0, workers=1)
    by_value = np.transpose([each.percent_correct.values for each in found])
    return dict(zip(found[0].values, by_value, strict=True))


def _in_words(claim: str, words: str, runs: np.ndarray, low: float, high: float) -> Result:
    mean, error = mean_and_error(runs)
    return between(f"{claim}, % correct", words, mean, (low, high), error=error)


def _best(percents: dict[Any, np.ndarray]) -> float:
    return float(max(percents, key=lambda value: percents[value].mean()))
