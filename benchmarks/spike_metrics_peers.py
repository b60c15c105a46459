"""The peers' side of `benchmarks.spike_metrics`. Each function runs in its peer's environment."""

import sys
import time
from itertools import combinations

import numpy as np


def spiketraindist(trains: list[np.ndarray], q: float) -> tuple[float, np.ndarray]:
    """Its function takes one pair, so it is called for each pair of the upper triangle."""
    from spiketraindist import victor_purpura_distance

    victor_purpura_distance(trains[0], trains[1], q)  # compiles
    start = time.perf_counter()
    upper = [victor_purpura_distance(a, b, q) for a, b in combinations(trains, 2)]
    return time.perf_counter() - start, np.array(upper)


def pymuvr(trains: list[np.ndarray], tau: float) -> tuple[float, np.ndarray]:
    """It takes lists of neurons, which are made before the clock starts."""
    from pymuvr import square_distance_matrix

    observations = [[train.tolist()] for train in trains]
    start = time.perf_counter()
    matrix = square_distance_matrix(observations, 0.0, tau)
    return time.perf_counter() - start, matrix[np.triu_indices(len(trains), 1)]


def main(name: str, problem: str, answer: str, parameter: str) -> None:
    """Save the upper triangle, and print the best time of up to five runs within a second."""
    peer = {"spiketraindist": spiketraindist, "pymuvr": pymuvr}[name]
    trains, times = list(np.load(problem)), list[float]()
    while len(times) < 5 and sum(times) < 1:
        seconds, upper = peer(trains, float(parameter))
        times.append(seconds)
    np.save(answer, upper)
    print(min(times))


if __name__ == "__main__":
    main(*sys.argv[1:])
