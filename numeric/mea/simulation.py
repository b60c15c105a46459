"""Recordings with ground truth (§2.1)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import check_memory, finite, positive, whole
from numeric.mea.geometry import checked_positions, distances, grid_positions, pitch_of
from numeric.mea.recording import Recording, checked_rate
from numeric.mea.simulated_voltages import Voltages
from numeric.mea.templates import Template, random_parameters, waveforms

_MOST_DRAWS = 20_000


@dataclass(frozen=True, eq=False)
class Cell:
    """A simulated cell. A spike at sample s has its trough on `electrodes[k]` at s + `delays[k]`.

    Attributes:
        position: Where it is, in µm.
        electrodes: Its contacts.
        delays: Each contact's delay, in samples.
        templates: Each contact's waveform.
        spikes: The samples at which it fires.

    Example:
        >>> simulate([[0, 0]], cells=1, duration_s=1).cells[0].electrodes
        (0,)
    """

    position: tuple[float, ...]
    electrodes: tuple[int, ...]
    delays: tuple[float, ...]
    templates: tuple[Template, ...]
    spikes: np.ndarray


@dataclass(frozen=True, eq=False)
class Simulation:
    """A recording, and the cells behind it.

    Attributes:
        recording: Microvolts, which are computed as they are read.
        cells: The true cells.

    Example:
        >>> simulate([[0, 0]], cells=2, duration_s=1).neighbourhoods
        {frozenset({0})}
    """

    recording: Recording
    cells: tuple[Cell, ...]

    @property
    def spike_times(self) -> list[np.ndarray]:
        """Each cell's spikes, in seconds."""
        return [cell.spikes / self.recording.rate_hz for cell in self.cells]

    @property
    def neighbourhoods(self) -> set[frozenset[int]]:
        """The set of the cells' sets of contacts."""
        return {frozenset(cell.electrodes) for cell in self.cells}

    def peaks(self, merge_ms: float = 0.0) -> list[np.ndarray]:
        """Each electrode's troughs, to the nearest sample.

        One that follows another within `merge_ms` is left out: in voltages, 0.15 ms is too close.
        """
        gap = finite(merge_ms, "merge_ms", 0) * self.recording.rate_hz / 1000
        parts: list[list[np.ndarray]] = [[np.empty(0, int)] for _ in self.recording.positions]
        for cell in self.cells:
            for electrode, delay in zip(cell.electrodes, cell.delays, strict=True):
                parts[electrode].append(cell.spikes + round(delay))
        trains = (np.unique(np.concatenate(part)) for part in parts)
        return [
            t[(np.diff(t, prepend=-np.inf) > gap) & (t < self.recording.samples)] for t in trains
        ]


def simulate(
    positions: Any = None,
    cells: int = 128,
    duration_s: float = 10.0,
    rate_hz: float = 40_000,
    *,
    fractional_delays: bool = False,
    max_delay_ms: float = 0.1,
    noise_uv: float = 10.0,
    firing_hz: tuple[float, float] = (5.0, 30.0),
    reach: float = 2.0,
    contact_probability: float = 0.2,
    crosstalk: float = 0.05,
    seed: int = 0,
) -> Simulation:
    """Scatter cells over an array, and let them fire.

    Args:
        positions: A row in µm for each electrode; by default 8 × 8 at a pitch of 100 µm.
        cells: How many there are.
        duration_s: The length of the recording.
        rate_hz: Samples a second.
        fractional_delays: Let delays fall between samples, as real ones do.
        max_delay_ms: Each contact's delay is from 0 to this.
        noise_uv: σ of the white noise.
        firing_hz: The range of the cells' rates.
        reach: Electrodes within this many pitches of a cell may be its contacts.
        contact_probability: The chance that such an electrode is one.
        crosstalk: The others within twice the reach get a waveform that is scaled by this.
        seed: Of the random numbers.

    Returns:
        The recording and its cells.

    Raises:
        InputError: If a setting is out of range, or cells hardly ever touch an electrode.
        TooLargeError: If the cells would not fit in memory.

    Example:
        >>> simulate(grid_positions(2, 2), cells=3, duration_s=0.5).recording.microvolts().shape
        (20000, 4)
    """
    places = grid_positions(8, 8, 100) if positions is None else checked_positions(positions)
    rate_hz, seed = checked_rate(rate_hz), whole(seed, "the seed", 0)
    slowest, fastest = (positive(value, "a firing rate") for value in firing_hz)
    if not slowest <= fastest < 1000:
        raise InputError("firing rates go from low to high, and stay below 1000 Hz")
    if not 0 < finite(contact_probability, "the contact probability") <= 1:
        raise InputError(f"the contact probability must be in (0, 1], not {contact_probability}")
    if finite(max_delay_ms, "the largest delay", 0) > 10:
        raise InputError(f"the largest delay is at most 10 ms, not {max_delay_ms:g}")
    if finite(noise_uv, "the noise", 0) > 1e6 or finite(crosstalk, "the crosstalk", 0) > 1:
        raise InputError("the noise is at most 1e6 µV, and the crosstalk at most 1")
    width, longest = round(rate_hz / 500), max_delay_ms * rate_hz / 1000
    each = 40 * positive(duration_s, "the duration") * fastest + 4 * width * len(places) ** 0.5 * 9
    check_memory(min(whole(cells, "cells", 0), 1e18) * each, "the cells", "simulate fewer or less")
    samples = whole(round(min(duration_s, 1e9) * rate_hz), "the number of samples")
    random, pitch = np.random.default_rng([seed, 0]), pitch_of(places)
    radius = positive(reach, "the reach") * pitch
    made, footprints = [], []
    for _ in range(cells):
        position, away, touched = _place(random, places, pitch, radius, contact_probability)
        near = np.flatnonzero(away <= 2 * radius)
        contacts = touched[near]
        parameters = random_parameters(random, width, len(near))
        delays = (
            random.uniform(0, longest, len(near))
            if fractional_delays
            else random.integers(0, math.floor(longest + 1e-9) + 1, len(near))
        )
        interval = rate_hz / random.uniform(slowest, fastest)
        spikes = renewal_train(random, rate_hz / 1000, interval - rate_hz / 1000, samples - 1)
        templates = tuple(Template(*row) for row in parameters.T[contacts].tolist())
        electrodes, lags = tuple(near[contacts].tolist()), tuple(delays[contacts].tolist())
        made.append(Cell(position, electrodes, lags, templates, spikes))
        shapes = _shapes(parameters, delays, width, math.ceil(longest))
        footprint = np.zeros((len(shapes), near[-1] + 1 - near[0]), np.float32)
        footprint[:, near - near[0]] = shapes * np.where(contacts, 1, crosstalk)
        footprints.append((int(near[0]), footprint))
    voltages = Voltages(
        [cell.spikes for cell in made], footprints, width, len(places), noise_uv, seed
    )
    return Simulation(Recording(voltages.read, samples, rate_hz, places), tuple(made))


def renewal_train(random: np.random.Generator, dead: float, wait: float, end: int) -> np.ndarray:
    """Samples up to `end`, at intervals of `dead` plus an exponential time of mean `wait`."""
    expected = end / (dead + wait)
    times = np.zeros(1)
    while times[-1] <= end:
        intervals = dead + random.exponential(wait, int(expected + 4 * expected**0.5) + 4)
        times = np.concatenate([times, times[-1] + np.cumsum(intervals)])
    return np.rint(times[1:][times[1:] <= end]).astype(np.int64)


def _place(
    random: np.random.Generator, places: np.ndarray, pitch: float, radius: float, chance: float
) -> tuple[tuple[float, ...], np.ndarray, np.ndarray]:
    """A cell with at least one contact: its position, distances and contacts."""
    low, high = places.min(axis=0) - pitch / 2, places.max(axis=0) + pitch / 2
    for _ in range(_MOST_DRAWS):
        point = random.uniform(low, high)
        away = distances(places, point)
        touched = (away <= radius) & (random.random(len(places)) < chance)
        if touched.any():
            return tuple(point.tolist()), away, touched
    raise InputError("cells hardly ever touch an electrode; raise the reach or the probability")


def _shapes(parameters: np.ndarray, delays: np.ndarray, width: int, longest: int) -> np.ndarray:
    """What a spike at sample s adds to the samples from s − `width` on (2.4)."""
    troughs = waveforms(parameters, np.arange(width + 1)[:, None]).argmin(axis=0)
    t = np.arange(-width, width + longest + 1)[:, None] + troughs - delays
    return np.where((t >= 0) & (t <= width), waveforms(parameters, t), 0)
