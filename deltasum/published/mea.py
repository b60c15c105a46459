"""Hanisch's dissertation (Rostock), chapter 2: spike sorting on multielectrode arrays."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from deltasum.published.result import Result, exactly, within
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


def neighbourhood_results(side: int, cells: int, rate_hz: int, runs: int) -> Iterator[Result]:
    """One entry of Table 2.2.1, from runs of 10 s."""
    positions = mea.grid_positions(side, side)
    simulations = (mea.simulate(positions, cells, 10, rate_hz, seed=seed) for seed in range(runs))
    # The source does not say how it bounded the delays here. This is its simulator's bound, w/20.
    usual = mea.Parameters.for_rate(rate_hz)
    parameters = replace(usual, d_max=usual.d_max // 2)
    errors = np.mean([mea.neighbourhood_trial(made, parameters) for made in simulations], axis=0)
    published = NEIGHBOURHOOD_ERRORS[side, cells][NEIGHBOURHOOD_RATES_HZ.index(rate_hz)]
    claim = f"Table 2.2.1, n = {side * side}, m = {cells}, {rate_hz // 1000} kHz"
    for name, theirs, ours in zip(("η_m", "η_f"), published, errors, strict=True):
        yield _at_most(
            f"{claim}: {name}", theirs, ours, theirs + (0.03 if rate_hz < 30_000 else 0.02)
        )


def heuristic_results(cells: int, max_delay: int, intensity: float, runs: int) -> Iterator[Result]:
    """One row of Table 2.4.2."""
    rows = []
    for seed in range(runs):
        trial = mea.random_peaks(cells, max_delay, intensity, seed=seed)
        graph = mea.delay_graph(trial.peaks, trial.min_spikes, trial.max_delay)
        found = mea.heuristic_labelling(graph, trial.min_spikes)
        rows.append(
            (len(graph.times), len(found.instances), *mea.labelling_errors(trial.truth, found))
        )
    ours, theirs = np.mean(rows, axis=0), HEURISTIC_RESULTS[cells, max_delay, intensity]
    claim = f"Table 2.4.2, {cells} cells, L = {max_delay}"
    yield within(f"{claim}: peaks", theirs[0], ours[0], 0.08 * theirs[0])
    yield within(f"{claim}: characteristics", theirs[1], ours[1], 1.5)
    yield _at_most(f"{claim}: ζ", theirs[2], ours[2], 0.01)
    yield _at_most(f"{claim}: Γ", theirs[3], ours[3], 0.0005)


def results() -> Iterator[Result]:
    """The worked figures, and one entry of each table from a few runs."""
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
    degree = float(np.mean([len(cell.electrodes) for cell in cells]))
    yield within("§2.2.3: mean number of contacts of a cell", 2.3, degree, 0.1)
    yield from neighbourhood_results(8, 64, 40_000, runs=3)
    yield from heuristic_results(100, 100, 0.0003, runs=5)


def _at_most(claim: str, published: float, computed: float, limit: float) -> Result:
    return Result(
        claim, f"{published:g}, at most {limit:.3g}", f"{computed:.3g}", bool(computed <= limit)
    )
