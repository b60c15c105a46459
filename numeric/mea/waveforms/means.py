"""Mean waveforms in microvolts, for people to look at."""

import numpy as np

from graphs.runtime.threads import in_threads
from numeric.mea.sorting.channels import scattered
from numeric.mea.sorting.filtering import Filtered
from numeric.mea.sorting.units import Waveform

_BEFORE_MS, _AFTER_MS = 1.0, 2.0
_CHUNK_VALUES, _ENOUGH_SPIKES = 2**19, 100


def mean_waveforms(
    filtered: Filtered, trains: list[np.ndarray], channels: list[np.ndarray], workers: int
) -> list[Waveform]:
    """For each train of samples, the mean on its `channels` of spikes from all over it.

    A spike does not count on a channel that is blank at its time.
    """
    recording = filtered.recording
    per_ms = recording.rate_hz / 1000
    lags = np.arange(-round(_BEFORE_MS * per_ms), round(_AFTER_MS * per_ms) + 1)
    size = max(min(_CHUNK_VALUES // recording.electrodes, round(500 * per_ms)), 8 * len(lags))
    wanted: dict[int, list[tuple[int, np.ndarray]]] = {}
    ranks = np.argsort(scattered(np.arange(recording.samples // size + 1)))
    for unit, train in enumerate(trains):
        # All units prefer the same chunks, so that few are read.
        some = np.sort(train[np.argsort(ranks[train // size], kind="stable")[:_ENOUGH_SPIKES]])
        chunks, firsts = np.unique(some // size, return_index=True)
        for chunk, spikes in zip(chunks.tolist(), np.split(some, firsts[1:]), strict=True):
            wanted.setdefault(chunk * size, []).append((unit, spikes))

    def read(start: int) -> np.ndarray:
        return filtered.read(start + lags[0], min(start + size, recording.samples) + lags[-1])

    sums = [np.zeros((2, len(lags), len(some))) for some in channels]
    counts = [np.zeros(len(some)) for some in channels]
    for start, signal in zip(wanted, in_threads(read, wanted, workers), strict=True):
        live = np.ones((size, recording.electrodes), bool)
        for place in filtered.blanks.among(start, start + size, filtered.band.margin):
            live[place] = False
        for unit, spikes in wanted[start]:
            rows = spikes[:, None] - start + lags - lags[0]
            snippets = signal[rows[..., None], channels[unit]] * recording.gain_uv[channels[unit]]
            sums[unit] += [snippets.sum(axis=0), (snippets**2).sum(axis=0)]
            counts[unit] += live[spikes[:, None] - start, channels[unit]].sum(axis=0)
    waveforms = []
    for total, count, some in zip(sums, counts, channels, strict=True):
        mean, squares = (total / np.maximum(count, 1)).transpose(0, 2, 1)
        order = np.argsort(-np.abs(mean).max(axis=1), kind="stable")
        deviation = np.sqrt(np.maximum(squares - mean**2, 0))
        electrodes = tuple(some[order].tolist())
        waveforms.append(Waveform(electrodes, lags / per_ms, mean[order], deviation[order]))
    return waveforms
