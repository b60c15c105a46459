"""What the channels are like: their noise, the sign of their spikes, and their faults."""

from dataclasses import dataclass

import numpy as np

from graphs.runtime.errors import InputError
from numeric.mea.recording import Recording
from numeric.mea.sorting.band_pass import BandPass

_STRETCHES, _STRETCH_S, _BLOCK_S = 20, 0.1, 0.005
_MAD_PER_SIGMA = 0.6745
_FEWEST_FOR_REFERENCE = 8
_CLEAR_SPIKE = 5.5  # in σ
_CLIPPED_SHARE, _RUINED_SHARE = 1e-3, 0.05


@dataclass(frozen=True, eq=False)
class Calibration:
    """`noise` is σ after filtering, in counts. `reference` lists the channels of the median."""

    noise: np.ndarray
    sign: int
    reference: np.ndarray | None


@dataclass(frozen=True)
class Fault:
    """A channel that is ``flat`` or ``saturated``, for a `share` of its samples."""

    electrode: int
    kind: str
    share: float
    excluded: bool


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


def referenced(filtered: np.ndarray, channels: np.ndarray | None, gains: np.ndarray) -> np.ndarray:
    """Less the median voltage of some channels."""
    if channels is None:
        return filtered
    scale = (gains / gains.max()).astype(np.float32)
    ordered = np.sort(filtered[:, channels] * scale[channels], axis=1)
    middle = (ordered[:, len(channels) // 2] + ordered[:, (len(channels) - 1) // 2]) / 2
    return filtered - middle[:, None] / scale


def calibrate(recording: Recording, band: BandPass, polarity: str, reference: str) -> Calibration:
    """Measure short stretches spread over the recording, one in memory at a time."""
    length = min(round(_STRETCH_S * recording.rate_hz), recording.samples)
    block = min(round(_BLOCK_S * recording.rate_hz), length)

    def starts(most: int) -> list[int]:
        count = min(most, recording.samples // length)
        return np.linspace(0, recording.samples - length, count).astype(int).tolist()

    def stretch(start: int) -> np.ndarray:
        return band(read_padded(recording, start - band.margin, start + length + band.margin))

    def measured(most: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The noise in each stretch, and the deepest and highest value in each block of it."""
        levels, lows, highs = [], [], []
        for start in starts(most):
            filtered = referenced(stretch(start), channels, recording.gain_uv)
            blocks = filtered[: length - length % block].reshape(-1, block, recording.electrodes)
            levels.append(_noise(filtered[:: max(1, round(band.narrow))]))
            lows.append(-blocks.min(axis=1))
            highs.append(blocks.max(axis=1))
        return np.array(levels), np.concatenate(lows), np.concatenate(highs)

    middle = (recording.samples - length) // 2
    channels = _reference_channels(stretch(middle), reference, recording.gain_uv)
    levels, lows, highs = measured(_STRETCHES)
    # Without noise, rounding errors would count as spikes.
    floor = 1e-3 * np.median(lows.max(axis=0) * recording.gain_uv) / recording.gain_uv
    if np.asarray(recording.read(0, 1)).dtype.kind in "iu":
        floor = 0.5 * np.linalg.norm(band.kernel)
    noise = np.maximum(list(map(_typical, levels.T)), np.maximum(floor, 1e-30)).astype(np.float32)
    sign = {"negative": -1, "positive": 1}.get(polarity) or _vote(lows, highs, noise)
    if not sign and recording.samples > _STRETCHES * length:  # spikes are rare: look further
        sign = _vote(*measured(10 * _STRETCHES)[1:], noise)
    return Calibration(noise, sign or -1, channels)


def _typical(levels: np.ndarray) -> float:
    """The median, without the stretches in which a channel was dead."""
    return float(np.median(levels[levels >= 1e-3 * levels.max()]))


def _vote(lows: np.ndarray, highs: np.ndarray, noise: np.ndarray) -> int:
    """The sign of most clear spikes, or 0 if it is in doubt. A huge artefact has but one vote."""
    votes = np.sign(highs - lows)[np.maximum(lows, highs) > _CLEAR_SPIKE * noise]
    return int(np.sign(votes.sum())) if abs(votes.sum()) > 2 * len(votes) ** 0.5 else 0


def _noise(filtered: np.ndarray) -> np.ndarray:
    """σ of each channel from the median absolute deviation, which spikes hardly move."""
    return np.sort(np.abs(filtered.T, order="C"), axis=1)[:, len(filtered) // 2] / _MAD_PER_SIGMA


def _reference_channels(filtered: np.ndarray, choice: str, gains: np.ndarray) -> np.ndarray | None:
    """Unless told, take a reference only where it lowers the noise by a fifth."""
    if choice == "none":
        return None
    noise = _noise(filtered)
    live = np.flatnonzero(noise > 0)
    if choice == "median" and len(live) < 3:
        raise InputError("a median reference needs at least 3 channels that are not flat")
    if choice == "median":
        return live
    if len(live) < _FEWEST_FOR_REFERENCE:
        return None
    ratios = _noise(referenced(filtered, live, gains))[live] / noise[live]
    return live if np.median(ratios) < 0.8 else None


@dataclass(frozen=True, eq=False)
class Extremes:
    """The least and the greatest value of each channel, and how many samples have them."""

    values: np.ndarray
    counts: np.ndarray

    @classmethod
    def of(cls, raw: np.ndarray) -> "Extremes":
        values = np.stack([raw.min(axis=0), raw.max(axis=0)])
        return cls(values, np.stack([(raw == row).sum(axis=0, dtype=np.int32) for row in values]))

    def joined(self, other: "Extremes") -> "Extremes":
        both = np.concatenate([self.values, other.values])
        values = np.stack([both.min(axis=0), both.max(axis=0)])
        counts = sum(part.counts * (part.values == values).astype(int) for part in (self, other))
        return Extremes(values, np.asarray(counts))

    def faults(self, samples: int) -> tuple[Fault, ...]:
        """An amplifier may clip inside the range of the file's type, so any plateau counts."""
        low, high = self.values.astype(float)
        shares = self.counts.sum(axis=0) / samples
        plateau = (shares >= _CLIPPED_SHARE) & (self.counts.max(axis=0) >= 10)
        if self.values.dtype.kind in "iu":
            limits = np.iinfo(self.values.dtype)
            rails = (self.counts * (self.values == [[limits.min], [limits.max]])).sum(axis=0)
            plateau = (plateau & (high - low > 100)) | (rails >= 3)  # few levels repeat anyway
        return tuple(
            Fault(channel, "flat", 1.0, True)
            if low[channel] == high[channel]
            else Fault(channel, "saturated", share, share >= _RUINED_SHARE)
            for channel, share in enumerate(shares.tolist())
            if low[channel] == high[channel] or plateau[channel]
        )
