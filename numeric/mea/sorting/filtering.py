"""Reading voltages as the sorter sees them: band-passed, referenced, and blank where faulty."""

from dataclasses import dataclass

import numpy as np

from graphs.runtime.errors import InputError
from numeric.mea.recording import Recording
from numeric.mea.sorting.band_pass import BandPass
from numeric.mea.sorting.gain import Gain


@dataclass(frozen=True, eq=False)
class Blanks:
    """Rows of channel, first sample and last + 1 that are left out. Channel −1 stands for all."""

    rows: np.ndarray

    def among(self, start: int, stop: int, margin: int = 0) -> list[tuple[slice, int | slice]]:
        """Indices into the samples from `start` to `stop`, of the blanks widened by `margin`."""
        near = (self.rows[:, 1] - margin < stop) & (self.rows[:, 2] + margin > start)
        return [
            (
                slice(max(first - margin - start, 0), min(last + margin, stop) - start),
                slice(None) if channel < 0 else channel,
            )
            for channel, first, last in self.rows[near].tolist()
        ]

    def without(self, channels: list[int], samples: int) -> "Blanks":
        """With some whole channels left out too."""
        more = np.array([(channel, 0, samples) for channel in channels], int).reshape(-1, 3)
        return Blanks(np.concatenate([self.rows, more]))


@dataclass(frozen=True, eq=False)
class Filtered:
    """A recording in filtered counts.

    `reference` lists the channels whose median is taken off, and `gain` is divided out.
    """

    recording: Recording
    band: BandPass
    blanks: Blanks
    reference: np.ndarray | None = None
    gain: Gain | None = None

    def read(self, start: int, stop: int, step: int = 1) -> np.ndarray:
        """Samples × electrodes. They may reach past the ends of the recording."""
        margin = self.band.margin
        signal = self.band(read_padded(self.recording, start - margin, stop + margin))
        if self.gain is not None:
            signal /= self.gain.at(np.arange(start, stop)).astype(np.float32)[:, None]
        blank = self.blanks.among(start, stop, margin)
        for place in blank:
            signal[place] = 0
        if self.reference is not None:
            signal[::step] -= self.median(signal[::step], self.reference)
            for place in blank:
                signal[place] = 0
        return signal[::step]

    def median(self, signal: np.ndarray, channels: np.ndarray) -> np.ndarray:
        """The median voltage, in the counts of each channel."""
        gains = self.recording.gain_uv
        scale = (gains / gains.max()).astype(np.float32)
        ordered = np.sort(signal[:, channels] * scale[channels], axis=1)
        middle = (ordered[:, len(channels) // 2] + ordered[:, (len(channels) - 1) // 2]) / 2
        return middle[:, None] / scale


def read_padded(recording: Recording, start: int, stop: int) -> np.ndarray:
    """Checked samples. Past its ends the recording is mirrored, which makes no step."""
    first, last = max(start, 0), min(stop, recording.samples)
    raw = np.asarray(recording.read(first, last))
    if raw.shape != (last - first, recording.electrodes):
        raise InputError(f"reading samples {first} to {last} gave an array of shape {raw.shape}")
    if raw.dtype.kind == "f" and not (usable := np.abs(raw) < np.float64(1e30)).all():
        sample, channel = np.argwhere(~usable)[0]
        place = f"channel {recording.names[channel]}, sample {first + sample}"
        raise InputError(f"{place}: {raw[sample, channel]} is not a voltage")
    if (first, last) == (start, stop):
        return raw
    return np.pad(raw, ((first - start, stop - last), (0, 0)), "reflect")
