"""A point-process GLM for a neuron that fires more regularly than at random.

The logarithm of its chance to fire is a curve in the time since its last spike, plus a slow drive,
plus a weight times the filtered spikes of each sender. As in a real neuron, a spike wipes out what
had arrived before it. All senders are fitted together, so one cannot stand in for another.
"""

from dataclasses import dataclass

import numpy as np

from graphs.runtime.jit import kernel
from numeric.connectivity.spikes import Spikes

_TICK, _WIDEST_CELL, MEMORY = 0.1, 1.6, 20.0  # in the units of `Spikes.scale`
_CELLS = 40  # a long interval has about this many; more would hardly sharpen the integral
_KNOTS = (0, 0.03, 0.15, 0.4, 0.7, 0.93, 1)  # quantiles of the intervals
_DRIVE_SPANS = (1, 5, 40)  # in intervals
_PAUSE = 8  # times the usual interval; anything longer is taken for a gap in the recording
_MOST_RUNS = 60  # that get a drive of their own
OWN_COLUMNS = 12
_MOST_WORK = 5e9  # moments × columns² for one receiver; later intervals are left out


def tick_of(spikes: Spikes) -> float:
    """The model's step of time: a whole number of the clock's steps, if there is a clock."""
    tick = _TICK * spikes.scale
    return spikes.grid * max(round(tick / spikes.grid), 1) if spikes.grid else tick


@dataclass(frozen=True, eq=False)
class Filter:
    """The effect of a spike on the receiver, as tables over the ticks since it arrived."""

    delay: float
    after: np.ndarray
    """If it arrived after the receiver's last spike."""
    before: np.ndarray
    """Otherwise, by how long before that spike: the part of its current that was still to flow."""


class Moments:
    """The times at which a receiver's chance to fire is evaluated.

    The likelihood needs the integral of that chance over each interval. Most of it lies just before
    the spike, so the cells widen from there backwards, and each has one moment at a random place.
    The moments of interval k are bounds[k]:bounds[k + 1], and the first of them is its spike.
    """

    def __init__(self, spikes: Spikes, receiver: int, most: float = 1e6) -> None:
        self._spikes, self._receiver = spikes, receiver
        most = min(most, _MOST_WORK / (spikes.size + OWN_COLUMNS) ** 2)
        self.tick, self.memory = tick_of(spikes), MEMORY * spikes.scale
        own = spikes.train(receiver)
        runs = spikes.starts.searchsorted(own, "right") - 1
        whole = runs[1:] == runs[:-1]
        whole &= np.diff(own) <= _PAUSE * np.median(np.diff(own)[whole])
        starts, ends, runs = own[:-1][whole], own[1:][whole], runs[1:][whole]
        lengths = ends - starts
        self.interval = float(np.median(lengths))
        ticks = np.rint((lengths - lengths.min()) / self.tick).astype(int) + 1
        widest = max(_WIDEST_CELL * spikes.scale, float(lengths.mean()) / _CELLS, self.tick)
        widest = round(widest / self.tick)
        growing = np.floor(1.6 ** np.arange(np.log(widest) / np.log(1.6))).astype(int)
        edges = np.cumsum([0, *growing, *[widest] * (ticks.max() // widest + 1)])
        cells = edges.searchsorted(ticks)
        count = max(int(np.cumsum(cells).searchsorted(most, "right")), 1)
        self.share = count / len(cells)
        self.starts, self.lengths = starts[:count], lengths[:count]
        self.bounds = np.cumsum([0, *cells[:count]])
        self.owners = np.repeat(np.arange(count), cells[:count])
        places = np.arange(len(self.owners)) - self.bounds[self.owners]
        self.widths = np.minimum(edges[places + 1], ticks[self.owners]) - edges[places]
        back = edges[places] + np.random.default_rng(receiver).integers(self.widths)
        self.ages = self.lengths[self.owners] - back * self.tick
        names, self._runs = np.unique(runs[:count], return_inverse=True)
        self.drives = len(names) if len(names) <= _MOST_RUNS else 1

    def design(self, shape: Filter) -> np.ndarray:
        """All covariates. The senders' columns come last."""
        return np.hstack([self.own_columns(), self.senders(shape)], dtype=np.float32)

    def senders(self, shape: Filter) -> np.ndarray:
        """A column for each neuron; the receiver's own is 0."""
        spikes = self._spikes
        others = spikes.neurons != self._receiver
        return self.filtered(spikes.times, spikes.neurons, others, spikes.size, shape)

    def own_columns(self) -> np.ndarray:
        """The covariates other than the senders: the age, and the drive."""
        knots = np.unique(np.quantile(self.lengths, _KNOTS))
        columns = [np.ones(len(self.ages)), np.exp(-self.ages / self.interval), self.ages]
        columns += [np.maximum(self.ages - knot, 0) for knot in knots[1:-1]]
        past = np.log(self.lengths / self.interval + 1e-3)
        drives = [_mean_so_far(past, span) for span in _DRIVE_SPANS]
        drives += [self._runs == run for run in range(1, self.drives)]
        return np.column_stack(columns + [drive[self.owners] for drive in drives])

    def filtered(
        self, times: np.ndarray, columns: np.ndarray, gains: np.ndarray, width: int, shape: Filter
    ) -> np.ndarray:
        """A row for each moment, in which the spike k adds its effect to columns[k]."""
        result = np.zeros((len(self.ages), width), np.float32)
        moments = self.starts, self.bounds, self.ages, np.exp(-self.ages / self.interval)
        tables = shape.after, shape.before
        _filter(times, columns, gains, *moments, *tables, shape.delay, self.tick, result)
        return result


@kernel
def _mean_so_far(values: np.ndarray, span: int) -> np.ndarray:
    """The exponential moving average of the values before each."""
    means = np.zeros(len(values))
    for k in range(1, len(values)):
        means[k] = means[k - 1] + (values[k - 1] - means[k - 1]) / span
    return means


@kernel
def _filter(
    times: np.ndarray,
    columns: np.ndarray,
    gains: np.ndarray,
    starts: np.ndarray,
    bounds: np.ndarray,
    ages: np.ndarray,
    leaks: np.ndarray,
    after: np.ndarray,
    before: np.ndarray,
    delay: float,
    tick: float,
    result: np.ndarray,
) -> None:
    first, slack = 0, 0.01 * tick  # on a clock, an arrival may meet a moment exactly
    for interval in range(len(starts)):
        origin = starts[interval] - delay + slack
        while first < len(times) and times[first] < origin - len(before) * tick:
            first += 1
        k = first
        while k < len(times) and times[k] - origin <= ages[bounds[interval]]:
            arrival = times[k] - origin
            for row in range(bounds[interval], bounds[interval + 1]):
                if arrival > ages[row]:
                    break
                if arrival > 0:
                    effect = after[min(int((ages[row] - arrival) / tick), len(after) - 1)]
                else:
                    effect = before[min(int(-arrival / tick), len(before) - 1)] * leaks[row]
                result[row, columns[k]] += gains[k] * effect
            k += 1
