"""Hanisch's dissertation (Rostock), chapter 2: spike sorting on multielectrode arrays."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from deltasum.published.result import Result, exactly, mean_and_error, within
from graphs.covers import weak_edge_clique_graph
from numeric import mea

NEIGHBOURHOOD_RATES_HZ = (20_000, 25_000, 40_000, 100_000)
NEIGHBOURHOOD_ERRORS = {
    (8, 64): ((0.012, 0.072), (0.006, 0.030), (0.004, 0.004), (0.002, 0.002)),
    (8, 128): ((0.019, 0.060), (0.009, 0.026), (0.006, 0.002), (0.005, 0.001)),
    (8, 192): ((0.042, 0.048), (0.020, 0.024), (0.024, 0.001), (0.012, 0.000)),
    (10, 100): ((0.014, 0.073), (0.006, 0.033), (0.003, 0.003), (0.002, 0.003)),
    (10, 200): ((0.023, 0.065), (0.010, 0.028), (0.007, 0.001), (0.005, 0.000)),
    (10, 300): ((0.057, 0.049), (0.025, 0.022), (0.033, 0.001), (0.016, 0.000)),
}
"""Table 2.2.1: by the side of the array and the number of cells, η_m and η_f at each rate."""

HEURISTIC_RESULTS = {
    (50, 50, 0.001): (24811.67, 49.79, 0, 0.000097),
    (100, 50, 0.0003): (16076.93, 99.43, 0.0033, 0.000159),
    (50, 100, 0.001): (24717.7, 49.81, 0, 0.000107),
    (100, 100, 0.0003): (15886.62, 99.25, 0.0022, 0.000158),
}
"""Table 2.4.2: by cells, L and λ*, the numbers of peaks and of characteristics, ζ and Γ."""


_THEIR_RUNS = 100
_SIGMAS = 2.5
_DOUBLED_BELOW_HZ = 30_000
_UNSTATED = "the source does not say how it bounded the delays"
_FEWER = "we mislabel fewer peaks; the source does not say how its sorter breaks ties"
_DOUBLED = "below 30 kHz the source's description of its detector does not give its table"


def neighbourhood_results(side: int, cells: int, rate_hz: int, runs: int) -> Iterator[Result]:
    """One entry of Table 2.2.1, from runs of 10 s.

    The source leaves parts of this experiment open. So a figure that is off by more than chance,
    but by less than a factor of 3, is said to differ; one that is further off fails.
    """
    positions = mea.grid_positions(side, side)
    # The source does not say how it bounded the delays here. This is its simulator's bound, w/20.
    usual = mea.Parameters.for_rate(rate_hz)
    parameters = replace(usual, d_max=usual.d_max // 2)
    rows, sets = [], 0
    for seed in range(runs):
        made = mea.simulate(positions, cells, 10, rate_hz, seed=seed)
        rows.append(mea.neighbourhood_trial(made, parameters))
        sets += len(made.neighbourhoods)
    published = NEIGHBOURHOOD_ERRORS[side, cells][NEIGHBOURHOOD_RATES_HZ.index(rate_hz)]
    claim = f"Table 2.2.1, n = {side * side}, m = {cells}, {rate_hz // 1000} kHz"
    reason = _DOUBLED if rate_hz < _DOUBLED_BELOW_HZ else _UNSTATED
    for name, theirs, ours in zip(("η_m", "η_f"), published, np.transpose(rows), strict=True):
        known = (theirs / 3, 3 * theirs), reason
        yield _share(f"{claim}: {name}", theirs, ours, sets, 0.0005, known)


def heuristic_results(cells: int, max_delay: int, intensity: float, runs: int) -> Iterator[Result]:
    """One row of Table 2.4.2. The counts of peaks and characteristics need two runs or more."""
    rows = []
    for seed in range(runs):
        trial = mea.random_peaks(cells, max_delay, intensity, seed=seed)
        graph = mea.delay_graph(trial.peaks, trial.min_spikes, trial.max_delay)
        found = mea.heuristic_labelling(graph, trial.min_spikes)
        rows.append(
            (len(graph.times), len(found.instances), *mea.labelling_errors(trial.truth, found))
        )
    ours, theirs = np.transpose(rows), HEURISTIC_RESULTS[cells, max_delay, intensity]
    claim = f"Table 2.4.2, {cells} cells, L = {max_delay}"
    for column, name in enumerate(("peaks", "characteristics") if runs > 1 else ()):
        mean, error = mean_and_error(ours[column])
        tolerance = _SIGMAS * error * math.sqrt(1 + runs / _THEIR_RUNS)
        yield within(f"{claim}: {name}", theirs[column], mean, tolerance, error=error)
    yield _share(f"{claim}: ζ", theirs[2], ours[2], ours[1].sum(), 5e-5)
    known = (theirs[3] / 10, theirs[3]), _FEWER
    yield _share(f"{claim}: Γ", theirs[3], ours[3], ours[0].sum(), 5e-7, known)


def _share(
    claim: str, published: float, runs: np.ndarray, total: float, rounding: float, known: Any = None
) -> Result:
    """A share of rare errors among `total` things.

    Their count is taken to be Poisson's, as a few runs may show no scatter at all. The tolerance
    follows from the published share alone, so that a wild result cannot widen it.
    """
    mean = float(runs.mean())
    counted = math.sqrt(max(mean * total, 1)) / total
    error = max(counted, mean_and_error(runs)[1]) if len(runs) > 1 else counted
    expected = math.sqrt(max(published * total, 1) * (1 + len(runs) / _THEIR_RUNS)) / total
    return within(claim, published, mean, _SIGMAS * expected + rounding, error=error, known=known)


def results() -> Iterator[Result]:
    """The worked figures, and some entries of the tables from a few runs."""
    first = np.array([2740, 3045, 3909])
    graph = mea.delay_graph([[], first, first + 4, first + 2], 3, 8)
    found = list(mea.heuristic_labelling(graph, 3).instances)
    yield exactly("Fig. 2.2.1: the characteristic", [((1, 0), (2, 4), (3, 2))], found)

    spikes = [(0, 1, 2), *2 * list(combinations(range(3), 2))]
    peaks = [[100 * i for i, seen in enumerate(spikes) if j in seen] for j in range(3)]
    counts = mea.clique_counts(mea.delay_graph(peaks, 3, 1))
    shown = [counts[frozenset(some)] for some in spikes[:4]]
    yield exactly("Fig. 2.5.1: s of the triple and of the pairs", [1, 3, 3, 3], shown)

    strong = ((0, 1, 2, 3, 4), (0, 1, 2, 3, 5), (0, 1, 2, 4, 5))
    cliques = weak_edge_clique_graph(triple for some in strong for triple in combinations(some, 3))
    chosen = map(frozenset, ((0, 1, 3), (1, 2, 4), (0, 2, 5)))
    facts = (cliques.subgraph(chosen).number_of_edges(), frozenset((3, 4, 5)) in cliques)
    yield exactly("Example 2.5.1: edges among 013, 124, 025; is 345 a hyperedge", (3, False), facts)

    cells = mea.simulate(cells=1500, duration_s=0.01).cells
    degree, error = mean_and_error([len(cell.electrodes) for cell in cells])
    claim = "§2.2.3: mean number of contacts of a cell"
    yield within(claim, 2.3, degree, 0.05 + _SIGMAS * error, error=error)
    yield from neighbourhood_results(8, 64, 40_000, runs=6)
    yield from neighbourhood_results(8, 192, 40_000, runs=3)
    yield from neighbourhood_results(10, 200, 25_000, runs=3)
    yield from heuristic_results(100, 100, 0.0003, runs=8)
