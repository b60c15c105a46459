from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphs.runtime.errors import InputError, TooLargeError
from numeric import mea
from numeric.mea import cliques
from tests.numeric.mea import naive

peak_sets = st.lists(st.sets(st.integers(0, 25), max_size=9).map(sorted), min_size=1, max_size=4)


def graph_of(trial):
    return mea.delay_graph(trial.peaks, trial.min_spikes, trial.max_delay)


@given(peak_sets, st.integers(1, 5), st.integers(0, 4), st.integers(0, 1))
def test_the_delay_graph_follows_its_definition(peaks, least, delay, error):
    graph = mea.delay_graph(peaks, least, delay, timing_error=error)
    assert nx.utils.graphs_equal(graph.to_networkx(), naive.delay_graph(peaks, least, delay, error))


@given(peak_sets, st.integers(1, 3), st.integers(1, 3))
def test_the_exact_sorter_finds_every_candidate(peaks, least, size):
    graph = mea.delay_graph(peaks, least, 3)
    found = mea.exact_labelling(graph, least, size).instances
    expected = naive.candidates(graph.to_networkx(), least, size)
    assert {F: times.tolist() for F, times in found.items()} == expected


@given(peak_sets, st.integers(1, 4))
def test_the_heuristic_follows_algorithms_5_to_9(peaks, least):
    graph = mea.delay_graph(peaks, least, 3)
    expected = naive.heuristic_causes(graph.to_networkx(), least)
    assert mea.heuristic_labelling(graph, least).causes == expected


@given(peak_sets)
def test_a_minimum_cover_is_no_larger_than_a_minimal_one(peaks):
    graph = mea.delay_graph(peaks, 1, 2)
    minimal, minimum = (mea.heuristic_labelling(graph, 1, cover=c) for c in ("minimal", "minimum"))
    assert minimum.causes.keys() == minimal.causes.keys()
    assert sum(map(len, minimum.instances.values())) <= sum(map(len, minimal.instances.values()))


@given(peak_sets)
def test_clique_counts_are_lowered_to_those_of_subsets(peaks):
    graph = mea.delay_graph(peaks, 2, 3)
    everything = nx.enumerate_all_cliques(graph.to_networkx())
    counts = Counter(frozenset(j for j, _ in clique) for clique in everything)
    lowered = {A: min(count for B, count in counts.items() if B <= A) for A in counts}
    assert mea.clique_counts(graph) == lowered


def test_the_true_graph_lies_in_the_estimate_and_one_pass_sorts_it():
    trial = mea.random_peaks(6, 20, 0.001, electrodes=40, samples=20_000, seed=1)
    true = mea.true_delay_graph(trial.peaks, trial.truth.instances)
    assert set() < set(map(tuple, true.edges)) <= set(map(tuple, graph_of(trial).edges))
    assert mea.labelling_errors(trial.truth, mea.one_pass_labelling(true)) == (0, 0)
    assert mea.labelling_errors(trial.truth, mea.Labelling({})) == (1, 1)


def test_the_online_sorter_agrees_with_the_batch():
    trial = mea.random_peaks(12, 30, 0.002, electrodes=12, samples=10_000, seed=2)
    cells = [F for F in trial.truth.instances if len(F) > 1]
    admissible = mea.exact_labelling(graph_of(trial), trial.min_spikes).causes
    sorter, labels = mea.OnlineSorter(cells), []
    for electrode, time in sorted(trial.truth.causes, key=lambda peak: peak[1]):
        labels += sorter.push(electrode, time)
    expected = {peak: admissible.get(peak, set()) & set(cells) for peak in trial.truth.causes}
    assert dict(labels + sorter.flush()) == expected
    with pytest.raises(InputError, match="came after"):
        sorter.push(0, 5)


def test_the_online_sorter_can_tolerate_jitter():
    for tolerance, expected in ((0, {((0, 0),)}), (1, {((0, 0), (1, 3))})):
        sorter = mea.OnlineSorter([((0, 0), (1, 3)), ((0, 0),)], tolerance)
        labels = sorter.push(0, 10) + sorter.push(1, 14) + sorter.flush()
        assert labels[0] == ((0, 10), expected)


def test_the_cover_finds_cells_that_are_seldom_seen_whole():
    """One cell is whole in 6 of its 21 spikes; another lies inside it, with a different delay."""
    peaks = [[], [], []]
    seen = [(0, 1, 2)] * 6 + [(0, 1), (1, 2), (0, 2)] * 5
    for spike, electrodes in enumerate(seen):
        for electrode in electrodes:
            peaks[electrode].append(100 * spike + electrode)
    peaks[0] += range(5004, 6004, 100)
    peaks[1] += range(5000, 6000, 100)
    graph = mea.delay_graph(peaks, 10, 5)
    assert mea.cover_neighbourhoods(graph, 10) == {frozenset({0, 1, 2}): 6, frozenset({0, 1}): 10}
    assert frozenset({0, 1, 2}) not in mea.estimate_neighbourhoods(graph, 10)
    assert frozenset({0, 1, 2}) not in mea.cover_neighbourhoods(graph, 10, chance_spikes=6)


def test_greedy_cliques_see_past_coincidences():
    """Electrode 1 fires for two cells at once, whose other contacts are too far apart to pair."""
    times = np.arange(10) * 100
    line = [[0, 0], [1, 0], [2, 0]]
    graph = mea.delay_graph([times] * 3, 10, 2, positions=line, radius=1)
    assert frozenset({0, 1, 2}) in mea.estimate_neighbourhoods(graph, 3)
    assert mea.estimate_neighbourhoods(graph, 3, greedy=True) == {
        frozenset({0, 1}): 20,
        frozenset({1, 2}): 10,
    }


def test_the_protocol_for_real_data():
    times = np.arange(20) * 1000
    peaks = [times, times + 7, np.arange(400), [5]]
    chosen = mea.select_peaks(peaks, 10, rates_hz=(0.2, 30), mean_peaks=10)
    assert list(map(len, chosen)) == [10, 10, 0, 0]
    points = mea.sweep_neighbourhoods(chosen, [5, 20], [5, 10])
    assert [(point.neighbourhoods, point.pairs) for point in points] == [
        (0, 0),
        (1, 1),
        (0, 0),
        (0, 0),
    ]


def test_bad_and_huge_input_is_refused(monkeypatch):
    with pytest.raises(InputError, match="whole numbers"):
        mea.delay_graph([[0.5]], 1, 1)
    with pytest.raises(InputError, match="missed share"):
        mea.delay_graph([[1]], 1, 1, missed_share=1)
    with pytest.raises(TooLargeError, match="shorter delay"):
        mea.delay_graph([np.arange(10_000)] * 2, 1, 1e9)
    with pytest.raises(TooLargeError, match="positions"):
        mea.delay_graph([[]] * 2000, 1, 1)
    monkeypatch.setattr(cliques, "MAX_CLIQUES", 10_000)
    with pytest.raises(TooLargeError, match="greedy"):
        mea.exact_labelling(mea.delay_graph([[0, 9]] * 40, 2, 1), 2)
