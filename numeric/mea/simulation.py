"""Recordings with ground truth (§2.1)."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from numeric.arguments import check_memory, finite, positive, whole
from numeric.mea.geometry import checked_positions, distances, grid_positions, pitch_of
from numeric.mea.recording import Recording, checked_rate
from numeric.mea.templates import Template, random_parameters, waveforms

_BLOCK = 2048  # samples that share a stream of noise
_MOST_DRAWS = 20_000


@dataclass(frozen=True, eq=False)
class Cell:
    """A spike at sample s has its trough on `electrodes[k]` at s + `delays[k]`."""

    position: tuple[float, ...]
    electrodes: tuple[int, ...]
    delays: tuple[float, ...]
    templates: tuple[Template, ...]
    spikes: np.ndarray


@dataclass(frozen=True, eq=False)
class Simulation:
    """A recording in µV, which is computed as it is read, and the cells behind it."""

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
    """Scatter cells over an array, by default 8 × 8 at a pitch of 100 µm.

    Each electrode within `reach` pitches of a cell is a contact with `contact_probability`. The
    others within twice that distance get a waveform scaled by `crosstalk`.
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
    voltages = _Voltages(made, footprints, width, len(places), noise_uv, seed)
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


class _Voltages:
    """Noise plus footprints (2.5). A sample does not depend on the stretch it is read in."""

    def __init__(
        self,
        cells: list[Cell],
        footprints: list[tuple[int, np.ndarray]],
        lead: int,
        electrodes: int,
        noise_uv: float,
        seed: int,
    ) -> None:
        starts = np.concatenate([np.empty(0, int), *(cell.spikes - lead for cell in cells)])
        owners = np.repeat(np.arange(len(cells)), [len(cell.spikes) for cell in cells])
        order = np.argsort(starts, kind="stable")
        self.starts, self.owners, self.footprints = starts[order], owners[order], footprints
        self.length = len(footprints[0][1]) if footprints else 0
        self.electrodes, self.noise_uv, self.seed = electrodes, noise_uv, seed
        self.block = lru_cache(maxsize=4)(self._block)

    def read(self, start: int, stop: int) -> np.ndarray:
        first = start // _BLOCK
        blocks = [self.block(index) for index in range(first, max(first + 1, -(-stop // _BLOCK)))]
        return np.concatenate(blocks)[start - first * _BLOCK : stop - first * _BLOCK]

    def _block(self, index: int) -> np.ndarray:
        begin, margin = index * _BLOCK, self.length
        padded = np.zeros((_BLOCK + 2 * margin, self.electrodes), np.float32)
        block = padded[margin : margin + _BLOCK]
        np.random.default_rng([self.seed, 1, index]).standard_normal(dtype=np.float32, out=block)
        block *= self.noise_uv
        spikes = slice(*np.searchsorted(self.starts, [begin - margin, begin + _BLOCK]))
        rows = self.starts[spikes] - begin + margin
        for row, owner in zip(rows.tolist(), self.owners[spikes].tolist(), strict=True):
            column, footprint = self.footprints[owner]
            padded[row : row + margin, column : column + footprint.shape[1]] += footprint
        return block
