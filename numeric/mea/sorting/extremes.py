"""The least and greatest samples. An amplifier that clips returns to them again and again."""

from dataclasses import dataclass

import numpy as np

_PLATEAU_SHARE = 0.1  # of a block; the tip of a clipped spike is shorter
_FEW_LEVELS = 100  # among so few counts, the extremes repeat anyway
_PLATEAU = np.dtype(
    [("block", "i8"), ("channel", "i8"), ("value", "f8"), ("count", "i4"), ("flat", "?")]
)


@dataclass(frozen=True, eq=False)
class Extremes:
    """The least and the greatest value of each channel, and how many samples have them."""

    values: np.ndarray
    counts: np.ndarray

    def joined(self, other: "Extremes") -> "Extremes":
        both = np.concatenate([self.values, other.values])
        values = np.stack([both.min(axis=0), both.max(axis=0)])
        counts = sum(part.counts * (part.values == values).astype(int) for part in (self, other))
        return Extremes(values, np.asarray(counts))

    def clips(self, channel: int, share: float, samples: int, least_share: float) -> bool:
        """Whether `share` of the samples at the extremes is more than chance.

        An amplifier may clip inside the range of the file's type, so any plateau counts.
        """
        low, high = self.values[:, channel].astype(float)
        plateau = share >= least_share and share * samples >= 10
        if self.values.dtype.kind == "f":
            return plateau
        limits = np.iinfo(self.values.dtype)
        rails = self.counts[:, channel] @ [low == limits.min, high == limits.max]
        return (plateau and high - low > _FEW_LEVELS) or min(rails, round(share * samples)) >= 3


def plateaus(raw: np.ndarray, block: int, first: int) -> tuple[Extremes, np.ndarray, np.ndarray]:
    """The extremes of some samples, their plateaus, and the mean step in each block of them.

    A *plateau* is a block's least or greatest value on a channel, if many of its samples have it.
    Blocks are counted from `first`.
    """
    whole = len(raw) - len(raw) % block
    parts = [raw[:whole].reshape(-1, block, raw.shape[1]), raw[None, whole:]]
    values, counts, steps = [], [], []
    for part in (part for part in parts if part.size):
        values.append(np.stack([part.min(axis=1), part.max(axis=1)]))
        counts.append((part == values[-1][:, :, None]).sum(axis=2, dtype=np.int32))
        pairs = part.shape[1] // 4 * 4  # one step in four tells the level well enough
        rises = part[:, 1:pairs:4].astype(float) - part[:, :pairs:4]
        steps.append(np.abs(rises).sum(axis=1) / max(rises.shape[1], 1))
    ends, hits = np.concatenate(values, axis=1), np.concatenate(counts, axis=1)
    overall = np.stack([ends[0].min(axis=0), ends[1].max(axis=0)])
    extremes = Extremes(overall, (hits * (ends == overall[:, None])).sum(axis=1))
    spans = ends[1].astype(float) - ends[0]
    telling = (spans == 0) | (spans > (0 if raw.dtype.kind == "f" else _FEW_LEVELS))
    held = telling & (hits > 0) & (hits.sum(axis=0) >= _PLATEAU_SHARE * block)
    held[1] &= spans > 0
    where = np.nonzero(held)
    found = np.empty(len(where[0]), _PLATEAU)
    found["block"], found["channel"] = first + where[1], where[2]
    found["value"], found["count"], found["flat"] = ends[where], hits[where], spans[where[1:]] == 0
    return extremes, found, np.concatenate(steps)
