"""Collecting waveforms from chunk after chunk: each unit's own, and those that no unit explains."""

import numpy as np

from graphs.runtime.jit import kernel
from numeric.mea.waveforms.clusters import Cluster
from numeric.mea.waveforms.footprints import Footprint

_MOST_SPIKES, MOST_AVERAGED = 800, 300
_STEADY = 0.02
_SNIPPET_CHANNELS, _FEW_CHANNELS = 12, 4


class Gatherer:
    """The spikes of one unit. Its mean is taken on all the channels `around` it.

    Without a `footprint`, the residual is taken to hold the spikes still.
    """

    def __init__(self, around: np.ndarray, length: int, footprint: Footprint | None = None) -> None:
        self.around, self.length, self.footprint = around, length, footprint
        self.channels = around[:_SNIPPET_CHANNELS]
        if footprint is not None:
            self.around = np.union1d(around, footprint.channels)
            self.channels = footprint.channels[:_SNIPPET_CHANNELS]
            if len(around) <= _FEW_CHANNELS:
                self.channels = self.around
        self.moments = np.zeros((2, len(self.around), length), np.float32)
        self.count = self.averaged = self.kept = 0
        self.sizes: list[np.ndarray] = []
        self.times: list[np.ndarray] = []
        self.snippets: list[np.ndarray] = []
        self.size_sum = 0.0

    def add(
        self, residual: np.ndarray, starts: np.ndarray, sizes: np.ndarray, times: np.ndarray
    ) -> None:
        """Spikes that begin at the fractional samples `starts`, and were subtracted at `sizes`."""
        self.count += len(starts)
        if self.kept < _MOST_SPIKES:
            self.kept += len(starts)
            self.snippets.append(cut(residual, self.channels, starts, self.length))
            self.sizes.append(sizes)
            self.times.append(times)
        if self.averaged < MOST_AVERAGED or len(self.around) == len(self.channels):
            self.add_to_mean(residual, starts)
            self.size_sum += sizes.sum()

    def add_to_mean(self, residual: np.ndarray, starts: np.ndarray) -> None:
        """Count spikes towards the footprint alone."""
        self.averaged += len(starts)
        _accumulate(cut(residual, self.around, starts, self.length), self.moments)

    def mean(self, rate_hz: float) -> Footprint:
        """The footprint that the spikes show."""
        mean, squares = self.moments / self.averaged
        variance = np.maximum(squares - mean**2, 0.5) / self.averaged
        if self.footprint is not None:
            mean += self.size_sum / self.averaged * self.footprint.on(self.around)
        return Footprint.of(self.around, mean, variance, rate_hz)

    def cluster(self, seconds: float) -> Cluster:
        """All that was gathered in so much time."""
        snippets = np.concatenate(self.snippets)
        if self.footprint is not None:
            sizes = np.concatenate(self.sizes).astype(np.float32)
            snippets += sizes[:, None, None] * self.footprint.on(self.channels)
        old, rate = self.footprint, self.count / seconds
        steady = old is not None and old.tested and abs(rate - old.rate_hz) <= _STEADY * rate
        times = np.concatenate(self.times)
        return Cluster(self.mean(rate), self.channels, snippets, times, steady, old is None)


@kernel
def cut(signal: np.ndarray, channels: np.ndarray, starts: np.ndarray, length: int) -> np.ndarray:
    """Spikes × channels × samples, by cubic interpolation between the samples."""
    out = np.empty((len(starts), len(channels), length), np.float32)
    for spike in range(len(starts)):
        first = int(starts[spike])
        x = starts[spike] - first
        a, b = np.float32(-x * (1 - x) ** 2 * 0.75), np.float32(1 - x * x * (2.25 - 1.25 * x))
        d = np.float32(-x * x * (1 - x) * 0.75)
        c = np.float32(1) - a - b - d
        for row in range(len(channels)):
            trace, into = signal[channels[row], first - 1 :], out[spike, row]
            for t in range(length):
                into[t] = a * trace[t] + b * trace[t + 1] + c * trace[t + 2] + d * trace[t + 3]
    return out


@kernel
def _accumulate(snippets: np.ndarray, moments: np.ndarray) -> None:
    for snippet in snippets:
        for row in range(len(snippet)):
            for t in range(snippet.shape[1]):
                moments[0, row, t] += snippet[row, t]
                moments[1, row, t] += snippet[row, t] ** 2


@kernel
def strays(
    residual: np.ndarray, white: np.ndarray, around: np.ndarray, least: float, reach: int
) -> np.ndarray:
    """Rows of channel and fractional sample: the peaks of spikes that nothing has explained.

    Each passes `least`, is the highest within `reach` samples on the channels `around` its own,
    and is not what remains of a spike that was taken out of `white`.
    """
    found = []
    for channel in range(len(residual)):
        trace = residual[channel]
        for t in range(reach, len(trace) - reach):
            top = trace[t]
            if top < least or top <= trace[t - 1] or top < trace[t + 1]:
                continue
            alone = True
            for s in range(t - reach, t + reach + 1):
                alone &= abs(white[channel, s] - trace[s]) < top / 2
                for other in around[channel]:
                    alone &= residual[other, s] <= top
            if alone:
                bend = 2 * (2 * top - trace[t - 1] - trace[t + 1])
                found.append((float(channel), t + float((trace[t + 1] - trace[t - 1]) / bend)))
    rows = np.empty((len(found), 2))
    for index in range(len(found)):
        rows[index, 0], rows[index, 1] = found[index]
    return rows
