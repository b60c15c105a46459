"""A survey of the raw samples: which channels and stretches of time cannot be trusted."""

from dataclasses import dataclass

import numpy as np

from graphs.runtime.progress import Progress
from numeric.mea.recording import Recording
from numeric.mea.sorting.extremes import Extremes, plateaus
from numeric.mea.sorting.filtering import Blanks, read_padded
from numeric.mea.sorting.gain import Gain, noise_trend

_BLOCK_S, _READ_VALUES = 0.02, 2**19
_BIN_BLOCKS, _MOST_BINS = 10, 2000
_LEAST_FLAT_S = 0.5  # without noise, a channel is flat between its spikes
_QUIET, _LOUD, _REVIVED = 0.25, 5.0, 2.5
_CLIPPED_SHARE, _RUINED_SHARE, _RUINED_TIME = 1e-3, 0.05, 0.9


@dataclass(frozen=True)
class Fault:
    """What is wrong with a channel.

    Attributes:
        electrode: The channel's number, from 0.
        kind: ``flat`` (it never changes), ``saturated`` (it clips), ``dead`` (it falls silent for
            a time), ``quiet`` or ``noisy`` (beside the other channels), or ``copy``.
        share: The share of its samples that have the fault.
        excluded: Whether the whole channel is left out.
        stretches_s: The starts and ends of the times for which it is left out.
        copy_of: The channel that a ``copy`` repeats.

    Example:
        >>> Fault(2, "flat", 1.0, True).excluded
        True
    """

    electrode: int
    kind: str
    share: float
    excluded: bool
    stretches_s: tuple[tuple[float, float], ...] = ()
    copy_of: int | None = None


@dataclass(frozen=True, eq=False)
class Survey:
    """`blanks` holds all that is left out. `lost` has the samples at which all channels are.

    `trend` is the course of the noise, if that is not steady.
    """

    faults: tuple[Fault, ...]
    blanks: Blanks
    lost: np.ndarray
    trend: Gain | None


def survey(recording: Recording, progress: Progress) -> Survey:
    """Read the whole recording once."""
    block = round(_BLOCK_S * recording.rate_hz)
    blocks = -(-recording.samples // block)
    per_bin = max(_BIN_BLOCKS, -(-blocks // _MOST_BINS))
    extremes, stuck, levels = _measured(recording, block, per_bin, progress)
    clipped, flat = _clipped_and_flat(stuck, extremes, recording.electrodes, blocks)
    constant = extremes.values[0] == extremes.values[1]
    # A channel that is nearly always out of order has no say in when the others are.
    voters = [c for c in range(recording.electrodes) if len(clipped[c]) < _RUINED_TIME * blocks]
    voters = [c for c in voters if not constant[c]]
    votes = np.zeros(blocks, int)
    for channel in voters:
        votes[np.union1d(clipped[channel], flat[channel])] += 1
    lost = votes > (len(voters) / 2 if len(voters) > 2 else max(len(voters) - 1, 0))
    lost = np.convolve(lost, np.ones(3))[1:-1] > 0  # an amplifier needs time to recover
    shares = _clipped_counts(stuck, extremes, lost) / recording.samples
    quiet, loud = _beside_the_others(levels * recording.gain_uv, constant)
    faults, rows = [], [(-1, *run) for run in _runs(np.flatnonzero(lost)).tolist()]

    def fault(channel: int, kind: str, bad: np.ndarray) -> None:
        runs = _runs(bad)
        rows.extend((channel, *run) for run in runs.tolist())
        times = recording.stretches_s(np.minimum(runs * block, recording.samples))
        faults.append(Fault(channel, kind, len(bad) / blocks, False, times))

    for channel in range(recording.electrodes):
        railed = clipped[channel][~lost[clipped[channel]]]
        scattered = shares[channel] - len(railed) / blocks
        # One long stay at a rail leaves the rest usable; many short ones do not.
        ruinous = _RUINED_TIME if len(_runs(railed)) == 1 else 0.5
        if constant[channel]:
            faults.append(Fault(channel, "flat", 1.0, True))
        elif len(railed) > ruinous * blocks or scattered >= _RUINED_SHARE:
            faults.append(Fault(channel, "saturated", float(shares[channel]), True))
        else:
            silent = np.repeat(quiet[:, channel], per_bin)[:blocks]
            level = levels[:, channel]
            if silent.any() and level.max() <= _REVIVED * np.median(level[quiet[:, channel]]):
                faults.append(Fault(channel, "quiet", float(silent.mean()), False))
                silent[:] = False
            silent[flat[channel]] = True
            silent[railed] |= silent[railed].any()  # it has died at a rail
            if (silent & ~lost).any():
                fault(channel, "dead", np.flatnonzero(silent & ~lost))
            if len(railed) and not silent[railed].any():
                fault(channel, "saturated", railed)
            elif extremes.clips(channel, scattered, recording.samples, _CLIPPED_SHARE):
                faults.append(Fault(channel, "saturated", float(shares[channel]), False))
            elif loud[:, channel].mean() > 0.1:
                faults.append(Fault(channel, "noisy", float(loud[:, channel].mean()), False))
    rows += [(f.electrode, 0, blocks) for f in faults if f.excluded]
    table = np.array(rows, int).reshape(-1, 3) * [1, block, block]
    lost_samples = np.minimum(table[table[:, 0] < 0, 1:], recording.samples)
    bins = np.setdiff1d(np.arange(len(levels)), np.flatnonzero(lost) // per_bin)
    sound = np.setdiff1d(np.arange(recording.electrodes), [fault.electrode for fault in faults])
    trend = noise_trend((bins + 0.5) * per_bin * block, levels[np.ix_(bins, sound)])
    return Survey(tuple(faults), Blanks(table), lost_samples, trend)


def _measured(
    recording: Recording, block: int, per_bin: int, progress: Progress
) -> tuple[Extremes, np.ndarray, np.ndarray]:
    """The extremes, the `plateaus`, and each channel's typical step in each bin of time."""
    most = block * max(1, _READ_VALUES // (block * recording.electrodes))
    extremes, stuck, levels = None, [], []
    for first in range(0, recording.samples, per_bin * block):
        progress("checking channels", first / recording.samples)
        last, steps = min(first + per_bin * block, recording.samples), []
        for start in range(first, last, most):
            raw = read_padded(recording, start, min(start + most, last))
            seen, found, step = plateaus(raw, block, start // block)
            extremes = seen if extremes is None else extremes.joined(seen)
            stuck.append(found)
            steps.append(step)
        levels.append(np.median(np.concatenate(steps), axis=0))
    assert extremes is not None
    return extremes, np.concatenate(stuck), np.array(levels)


def _at_rails(stuck: np.ndarray, extremes: Extremes) -> np.ndarray:
    channels = stuck["channel"]
    return (stuck["value"] == extremes.values[:, channels]).any(axis=0)


def _clipped_and_flat(
    stuck: np.ndarray, extremes: Extremes, count: int, blocks: int
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """For each channel, the blocks in which it clips, and those of its long flat stretches."""

    def by_channel(some: np.ndarray) -> list[np.ndarray]:
        keys = np.unique(some["channel"] * blocks + some["block"])
        return np.split(keys % blocks, np.searchsorted(keys, blocks * np.arange(1, count)))

    railed, flat = _at_rails(stuck, extremes), []
    for some in by_channel(stuck[stuck["flat"] & ~railed]):
        lengths = np.diff(_runs(some)).ravel()
        flat.append(some[np.repeat(lengths * _BLOCK_S >= _LEAST_FLAT_S, lengths)])
    return by_channel(stuck[railed]), flat


def _clipped_counts(stuck: np.ndarray, extremes: Extremes, lost: np.ndarray) -> np.ndarray:
    """How many samples of each channel are at its extremes, outside the `lost` blocks."""
    gone = stuck[_at_rails(stuck, extremes) & lost[stuck["block"]]]
    counts = extremes.counts.sum(axis=0)
    return counts - np.bincount(gone["channel"], gone["count"], len(counts))


def _beside_the_others(levels: np.ndarray, constant: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Bins × channels: which are far quieter than the middle channel, and which far louder."""
    live = np.sort(levels[:, ~constant], axis=1) if not constant.all() else levels
    upper, lower = live[:, [live.shape[1] // 2]], live[:, [(live.shape[1] - 1) // 2]]
    # While an artefact lifts most channels, the rest have not fallen silent.
    usual = np.minimum(upper, np.median(upper))
    return levels < _QUIET * usual, (levels > _LOUD * upper) & (lower > 0)


def _runs(numbers: np.ndarray) -> np.ndarray:
    """Rows of start and stop, for the runs among sorted whole numbers."""
    starts = numbers[np.diff(numbers, prepend=-2) > 1]
    ends = numbers[np.diff(numbers, append=np.iinfo(int).max) > 1]
    return np.column_stack([starts, ends + 1])
