"""The source's two experiments, one random run at a time (Tables 2.2.1 and 2.4.2)."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from numeric.arguments import check_memory, positive, whole
from numeric.mea.delay_graphs import delay_graph
from numeric.mea.detectors import Parameters, slope_peaks
from numeric.mea.geometry import check_count
from numeric.mea.labelling import Labelling, characteristic_of
from numeric.mea.neighbourhoods import estimate_neighbourhoods, neighbourhood_errors
from numeric.mea.simulation import Simulation, renewal_train

_REFRACTORY, _MOST_CONTACTS = 100, 10
_SLOWEST_HZ, _THETA_1 = 5, 0.1


def neighbourhood_trial(
    simulation: Simulation, parameters: Parameters | None = None
) -> tuple[float, float]:
    """Run the source's chain on a simulation: its detector, the delay graph, and the estimate.

    Args:
        simulation: A recording with its true cells, which fire at 5 Hz or more.
        parameters: By default those of the source's experiments at the recording's rate.

    Returns:
        η_m and η_f: the missing and the false neighbourhoods, as shares of the true ones.

    Raises:
        InputError: If the simulation has no cells.

    Example:
        >>> from numeric import mea
        >>> neighbourhood_trial(mea.simulate(mea.grid_positions(2, 2), cells=2, duration_s=2))
        (0.0, 0.0)
    """
    recording = simulation.recording
    p = parameters or Parameters.for_rate(recording.rate_hz)
    least = _SLOWEST_HZ * recording.duration_s
    graph = delay_graph(
        slope_peaks(recording, p),
        least,
        p.d_max,
        timing_error=p.epsilon,
        missed_share=_THETA_1,
        positions=recording.positions,
    )
    return neighbourhood_errors(simulation.neighbourhoods, estimate_neighbourhoods(graph, least))


@dataclass(frozen=True, eq=False)
class ExactPeaks:
    """Peaks without noise, and what is true of them.

    Attributes:
        peaks: For each electrode, its peak times in samples.
        truth: The cells behind them.
        min_spikes: The fewest spikes of any cell.
        max_delay: The greatest delay between two contacts of one cell.

    Example:
        >>> len(random_peaks(cells=3, samples=5000).truth.instances)
        3
    """

    peaks: list[np.ndarray]
    truth: Labelling
    min_spikes: int
    max_delay: int


def random_peaks(
    cells: int = 50,
    max_delay: int = 50,
    intensity: float = 0.001,
    *,
    electrodes: int = 60,
    samples: int = 100_000,
    seed: int = 0,
) -> ExactPeaks:
    """The source's test of its exact sorters: cells with 1 to 10 contacts anywhere (§2.4).

    Args:
        cells: How many there are.
        max_delay: L; each contact's delay is from 0 to this many samples.
        intensity: λ*; a cell waits 100 samples, and then fires with about this chance a sample.
        electrodes: How many there are.
        samples: The length of the recording.
        seed: Of the random numbers.

    Returns:
        The peaks and their true labels.

    Raises:
        TooLargeError: If the peaks would not fit in memory.

    Example:
        >>> len(random_peaks(cells=3, electrodes=8, samples=5000).peaks)
        8
    """
    random, longest = np.random.default_rng(whole(seed, "the seed", 0)), whole(max_delay, "L", 0)
    check_count(whole(electrodes, "electrodes"))
    spikes = whole(samples, "samples") / (_REFRACTORY + 1 / positive(intensity, "the intensity"))
    check_memory(whole(cells, "cells") * (1000 + 300 * spikes), "the peaks", "ask for fewer")
    trains, counts, widest = defaultdict(list), [], 0
    for _ in range(cells):
        size = random.integers(1, min(_MOST_CONTACTS, electrodes) + 1)
        contacts = np.sort(random.choice(electrodes, size, replace=False))
        delays = random.integers(0, longest + 1, size)
        times = renewal_train(
            random, _REFRACTORY, 1 / (intensity * random.uniform(0.5, 1.5)), samples
        )
        pattern = characteristic_of(zip(contacts.tolist(), delays.tolist(), strict=True))
        trains[pattern].append(times + delays[0])
        counts.append(len(times))
        widest = max(widest, int(np.ptp(delays)))
    truth = Labelling({F: np.unique(np.concatenate(trains[F])) for F in sorted(trains)})
    peaks: list[list[int]] = [[] for _ in range(electrodes)]
    for electrode, time in sorted(truth.causes):
        peaks[electrode].append(time)
    return ExactPeaks([np.array(p, dtype=int) for p in peaks], truth, max(min(counts), 1), widest)
