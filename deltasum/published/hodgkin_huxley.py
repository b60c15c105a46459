"""Kozuschek's master's thesis on stochastic Hodgkin-Huxley processes (Mainz, 2019)."""

import math
from collections.abc import Iterator

import numpy as np

from deltasum.published.result import Result, exactly, mean_and_error, within
from numeric import hodgkin_huxley as hh

_PATHS = 3


def results() -> Iterator[Result]:
    """What the thesis says of its paths, its densities and the deterministic companion."""
    regular, irregular, dirichlet = map(hh.preset, ("regular", "irregular", "dirichlet"))
    interval = _firing(regular, 300).output_period_ms
    yield exactly("§2.1: output period of the regular neuron, in ms", 15.0, interval)
    for claim, model, periods, begin, end, count in (
        ("Fig. 2.5", irregular, 30, 75, 90, 0),
        ("Fig. 2.5", irregular, 30, 95, 125, 2),
        ("Fig. 2.9", dirichlet, 20, 150, 200, 4),
    ):
        times = _spike_times(model, periods)
        found = int(((times >= begin) & (times <= end)).sum())
        yield exactly(f"{claim}: spikes from {begin} to {end} ms", count, found)
    for figure, amplitude, published in (("2.10", 4, 20.0), ("2.11", 7, 10.0)):
        interval = _firing(hh.preset("dirichlet", amplitude=amplitude), 20).output_period_ms
        yield exactly(
            f"Fig. {figure}: output period at a = {amplitude}, in ms", published, interval
        )

    for claim, model, phases, published in (
        ("Fig. 2.3: height of the phase densities", regular, slice(None), 1.2),
        ("Fig. 2.7: height of the phase densities for j = 3..10", irregular, slice(3, 11), 1.4),
    ):
        runs = (hh.phase_densities(model, seed=seed)[phases] for seed in range(_PATHS))
        peak, error = mean_and_error([max(each.values.max() for each in run) for run in runs])
        # The source reads one digit off one path, which scatters as each of ours does.
        tolerance = 0.05 + 2 * error * math.sqrt(_PATHS + 1)
        yield within(claim, published, peak, tolerance, error=error)

    threshold = hh.spike_threshold(regular.companion()).spiking
    yield within("§2.4: amplitude from which the companion spikes", 11.93, threshold, 0.005)
    locking = _firing(dirichlet.companion(), 100).locking
    yield exactly("Fig. 2.19: the companion's spikes per periods", (4, 5), locking)
    variance = hh.ergodic_average(
        regular, 1000, lambda phase, x: np.square(x[:, 4] - regular.mean_input(phase))
    )
    error = float(variance.error)
    printed, corrected = (regular.amplitude * regular.gamma) ** 2 / 2, regular.gamma**2 / 2
    claim = "§2.4: variance of ξ, printed as a²γ²/2 for γ²/2"
    yield within(claim, printed, float(variance.value), 3 * error, corrected, error=error)


def _spike_times(model: hh.Model, periods: int) -> np.ndarray:
    return hh.simulate(model, periods, seed=1202, noise="r", keep_every=None).spike_times_ms


def _firing(model: hh.Model, periods: int) -> hh.Firing:
    return hh.firing_statistics(_spike_times(model, periods), model.period_ms, periods)
