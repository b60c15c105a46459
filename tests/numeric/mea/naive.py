"""Slow, obvious twins, and a second simulator that shares no code with the package."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np


def recording(
    side, cells, seconds, rate, seed, noise=10.0, wobble=0.0, dropout=0.0, bursts=False, contacts=2
):
    """Microvolts, positions and spike times. Neither spikes nor delays fall on samples.

    Heights vary by the share `wobble`, and each contact misses the share `dropout` of the spikes.
    """
    random = np.random.default_rng(seed)
    positions = np.array([(x, y) for y in range(side) for x in range(side)], float)
    voltages = random.normal(0, noise, (round(seconds * rate), len(positions)))
    shared_bursts = random.uniform(0.01, seconds - 0.1, round(2 * seconds))
    trains = []
    for _ in range(cells):
        distances = np.hypot(*(positions - random.uniform(0, side - 1, 2)).T)
        near = np.flatnonzero(distances <= 2)
        touched = random.choice(near, min(len(near), contacts + random.integers(3)), replace=False)
        count = round(random.uniform(8, 25) * seconds)
        times = random.uniform(0.003, seconds - 0.003, count)
        if bursts:
            times = random.choice(shared_bursts, count) + random.uniform(0, 0.08, count)
        times = np.sort(times)
        trains.append(times := times[np.diff(times, prepend=-1) > 0.001])
        sizes = 1 + wobble * random.standard_normal((len(times), 1))
        samples = np.rint(times * rate).astype(int)[:, None] + np.arange(-rate // 800, rate // 800)
        for electrode in touched:
            ms = 1000 * (samples / rate - times[:, None]) - random.uniform(0, 0.1)
            trough = np.exp(-0.5 * (ms / random.uniform(0.05, 0.1)) ** 2)
            hump = np.exp(
                -0.5 * ((ms - random.uniform(-0.05, 0.2)) / random.uniform(0.2, 0.4)) ** 2
            )
            shape = random.uniform(50, 200) * (random.uniform(0.3, 0.6) * hump - trough)
            seen = random.random((len(times), 1)) >= dropout
            np.add.at(voltages[:, electrode], samples, shape * sizes * seen)
    return voltages, 50 * positions, trains


def slope_peaks(signal, p):
    margin = p.b + p.d + p.u
    padded, smooth = np.pad(signal, margin), np.ones(1)
    for _ in range(2 * p.b):
        smooth = np.convolve(smooth, [0.5, 0.5])
    smoothed = np.convolve(padded, smooth, "same")
    steps = smoothed - np.roll(smoothed, p.d)
    slope = np.convolve(steps, np.ones(2 * p.u + 1) / (2 * p.u + 1), "same")[margin:-margin]
    smoothed, peaks, t = smoothed[margin:-margin], [], 0
    while t < len(signal):
        window = range(t + p.d // 2, min(t + 2 * p.d + 1, len(signal)))
        rises = [v for v in window if slope[v] > p.eta_plus] if slope[t] < p.eta_minus else []
        if rises:
            peaks.append(t + int(np.argmin(smoothed[t : rises[0] + 1])))
            t = rises[0]
        t += 1
    return peaks


def delay_graph(peaks, least, max_delay, error=0):
    graph = nx.empty_graph((j, t) for j, times in enumerate(peaks) for t in times)
    for first, second in combinations(range(len(peaks)), 2):
        pairs = [(s, t) for s in peaks[first] for t in peaks[second]]
        pairs = [(s, t) for s, t in pairs if abs(t - s) <= max_delay + 2 * error]
        for s, t in pairs:
            starts = range(t - s - 4 * error, t - s + 1)
            if any(sum(a <= v - u <= a + 4 * error for u, v in pairs) >= least for a in starts):
                graph.add_edge((first, s), (second, t))
    return graph


def pattern(clique):
    ordered = sorted(clique)
    return tuple((j, t - ordered[0][1]) for j, t in ordered)


def candidates(graph, least, size):
    cliques = [clique for clique in nx.enumerate_all_cliques(graph) if len(clique) >= size]
    counts = Counter(map(pattern, cliques))
    return {
        F: sorted(min(clique)[1] for clique in cliques if pattern(clique) == F)
        for F in counts
        if counts[F] >= least
    }


def greedy_clique(graph, peak):
    clique, rest = [peak], set(graph[peak])
    while rest:
        best = max(sorted(rest), key=lambda other: len(rest & set(graph[other])))
        clique.append(best)
        rest &= set(graph[best])
    return clique


def heuristic_causes(graph, least):
    votes = Counter((peak[0], pattern(greedy_clique(graph, peak))) for peak in graph)
    admissible = candidates(graph, least, 1)
    found = {F: admissible[F] for (_, F), n in votes.items() if n >= least / 2 and F in admissible}
    causes = {peak: set() for peak in graph}
    for F, times in found.items():
        for t in times:
            for j, offset in F:
                causes[j, t + offset].add(F)
    for F in sorted(found, key=lambda F: (len(F), F)):
        for t in list(found[F]):
            if all(len(causes[j, t + offset]) >= 2 for j, offset in F):
                found[F].remove(t)
                for j, offset in F:
                    causes[j, t + offset].remove(F)
    rare = {F for F in found if len(found[F]) < least}
    return {peak: causes[peak] - rare or {((peak[0], 0),)} for peak in graph}
