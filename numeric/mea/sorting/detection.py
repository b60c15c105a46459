"""One pass over the voltages, which keeps only each peak's time and three features."""

import threading
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from graphs.runtime.progress import Progress
from graphs.runtime.threads import in_threads
from numeric.mea.recording import Recording
from numeric.mea.sorting.band_pass import BandPass
from numeric.mea.sorting.channels import Calibration, calibrate
from numeric.mea.sorting.faults import Fault, survey
from numeric.mea.sorting.filtering import Filtered
from numeric.mea.sorting.gain import spikes_follow
from numeric.mea.sorting.peaks import COMPRESSION, Peaks, compressed
from numeric.mea.sorting.settings import Detection

_CHUNK_VALUES = 2**19
_SAME_PEAK_MS = 0.15
_LOBE_MS, _LOBE_SHARE = 1.5, 0.2  # the filter gives a spike side lobes up to this far and high
_WIDTH_AT, _SKEW_AT = 2.5, 3.5  # in σ of the narrow Gaussian


@dataclass(frozen=True, eq=False)
class Detected:
    """The peaks of a recording, and what was learnt about its channels.

    `lost` has the first and last + 1 sample of each stretch in which all channels are blank.
    """

    peaks: Peaks
    calibration: Calibration
    faults: tuple[Fault, ...]
    lost: np.ndarray


def detect(recording: Recording, settings: Detection, workers: int, progress: Progress) -> Detected:
    """Filter in chunks, and find the peaks that pass the threshold."""
    lock, read = threading.Lock(), recording.read

    def read_in_turn(start: int, stop: int) -> np.ndarray:
        with lock:  # a user's reader need not be safe in threads
            return read(start, stop)

    recording = replace(recording, read=read_in_turn)
    band = BandPass(settings.band_hz, recording.rate_hz)
    checked = survey(recording, progress)
    filtered = Filtered(recording, band, checked.blanks)
    peaks, calibration = _scanned(filtered, settings, workers, progress)
    if checked.trend and spikes_follow(checked.trend, peaks, recording.rate_hz):
        evened = replace(filtered, gain=checked.trend)
        peaks, calibration = _scanned(evened, settings, workers, progress)
    copies = [Fault(copy, "copy", 1.0, True, copy_of=c) for copy, c in calibration.copies.items()]
    faults = tuple(sorted([*checked.faults, *copies], key=lambda fault: fault.electrode))
    return Detected(peaks, calibration, faults, checked.lost)


def _scanned(
    filtered: Filtered, settings: Detection, workers: int, progress: Progress
) -> tuple[Peaks, Calibration]:
    recording = filtered.recording
    with threadpool_limits(1, "blas"):
        calibration = calibrate(filtered, settings)
        scanner = _Scanner(calibration, settings)
        starts, parts = range(0, recording.samples, scanner.length), []
        for part in in_threads(scanner.scan, starts, workers):
            parts.append(part)
            progress("detecting peaks", len(parts) / len(starts))
    electrodes, times, features = map(np.concatenate, zip(*parts, strict=True))
    del parts
    order = np.argsort(electrodes, kind="stable")
    duration, threshold = 1000 * recording.duration_s, float(compressed(settings.threshold))
    found = (electrodes[order], times[order], np.ascontiguousarray(features[order].T))
    return Peaks(*found, recording.electrodes, duration, threshold), calibration


class _Scanner:
    """Finds the peaks of one chunk, with enough context that its edges do not show."""

    def __init__(self, calibration: Calibration, settings: Detection) -> None:
        recording, band = calibration.filtered.recording, calibration.filtered.band
        self.samples, self.calibration = recording.samples, calibration
        self.threshold, self.per_ms = settings.threshold, recording.rate_hz / 1000
        self.lags = band.narrow * np.array([0, -_WIDTH_AT, _WIDTH_AT, -_SKEW_AT, _SKEW_AT])
        self.context = int(_LOBE_MS * self.per_ms + self.lags.max()) + 4
        self.length = max(_CHUNK_VALUES // recording.electrodes, 8 * (self.context + band.margin))
        sums = np.array([[1, 0, 0, 0, 0], [0, 1, 1, 0, 0], [0, 0, 0, -1, 1]])
        covariance = sums @ band.correlation(self.lags[:, None] - self.lags) @ sums.T
        self.whitening = np.linalg.solve(np.linalg.cholesky(covariance), sums)

    def scan(self, start: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        stop = min(start + self.length, self.samples)
        signal = self.calibration.filtered.read(start - self.context, stop + self.context)
        signal *= self.calibration.sign / self.calibration.noise
        rows, columns = _summits(signal, self.threshold)
        before, top, after = (signal[rows + step, columns] for step in (-1, 0, 1))
        places = rows + (after - before).astype(float) / (2 * ((top - before) + (top - after)))
        kept = _stand_alone(columns, places / self.per_ms, top)
        kept &= (rows >= self.context) & (rows < self.context + stop - start)
        places, columns = places[kept], columns[kept]
        features = _interpolated(signal, places[:, None] + self.lags, columns) @ self.whitening.T
        features[:, 1:] /= np.hypot(1, COMPRESSION * features[:, :1])
        features[:, 0] = compressed(features[:, 0])
        times = np.maximum(places + start - self.context, 0) / self.per_ms
        return columns.astype(np.int32), times, features.astype(np.float32)


def _summits(signal: np.ndarray, threshold: float) -> tuple[np.ndarray, np.ndarray]:
    """Rows and columns of the local maxima above the threshold, column by column."""
    flat, width = signal.ravel(), signal.shape[1]
    high = np.flatnonzero(flat[width:-width] > threshold) + width
    high = high[(flat[high] > flat[high - width]) & (flat[high] >= flat[high + width])]
    return np.divmod(high[np.argsort(high % width, kind="stable")], width)


def _stand_alone(columns: np.ndarray, times: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """Which peaks are neither a ripple on a higher one nor its side lobe."""
    kept = np.ones(len(times), bool)
    for step in range(1, len(times)):
        gaps = times[step:] - times[:-step]
        close = (columns[step:] == columns[:-step]) & (gaps < _LOBE_MS)
        if not close.any():
            break
        share = np.where(gaps < _SAME_PEAK_MS, 1, _LOBE_SHARE) * close
        kept[step:] &= heights[step:] > share * heights[:-step]
        kept[:-step] &= heights[:-step] >= share * heights[step:]
    return kept


def _interpolated(signal: np.ndarray, places: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The signal between samples, on the parabola through the nearest three."""
    rows = np.rint(places).astype(int)
    x = places - rows
    before, middle, after = (signal[rows + step, columns[:, None]] for step in (-1, 0, 1))
    return middle + x * (after - before) / 2 + x * x * ((after + before) / 2 - middle)
