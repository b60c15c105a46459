"""Paths under way: one, or a group that shares the lanes of a vector."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from numeric.hodgkin_huxley.noise import Noise
from numeric.hodgkin_huxley.plan import SCHEMES, Plan

GROUP = 16
"""Paths in a group: enough for two of the widest registers, so that their latencies overlap."""

_BLOCK_VALUES = 2**16  # a block's noise stays in the second-level cache
_MAX_TABLE = 2**18


class OutOfRange(Exception):
    """The path of `plan` left the state space in the step that ends at `time_ms`."""

    def __init__(self, plan: Plan, time_ms: float) -> None:
        self.plan, self.time_ms = plan, time_ms


def padded(items: Sequence) -> list:
    """One item as it is, or more with the last repeated to fill a group."""
    return [*items, *[items[-1]] * ((GROUP - len(items)) * (len(items) > 1))]


class Paths:
    """Up to GROUP plans that differ only in input and start; `noise` has the `padded` rows."""

    def __init__(self, plans: Sequence[Plan], noise: Noise) -> None:
        self.count = len(plans)
        self.plans = padded(plans)
        self.done = 0
        self.state = np.array([plan.start for plan in self.plans]).T.copy()
        self._offset = plans[0].model.membrane.offset_mv
        self.state[0] -= self._offset  # the kernel measures V from rest
        self.block = _BLOCK_VALUES // len(self.plans)
        self._factors = np.array([plan.factors() for plan in self.plans]).T.copy()
        silence = np.zeros((len(self.plans), 0 if self._factors[2].any() else self.block))
        self._noise = (lambda first, count: (silence, 0)) if silence.size else noise
        self._membrane = plans[0].model.membrane.from_rest()
        self._found = np.empty((self.block, 2), np.int64)
        self._onsets = [self._found[:0].copy()]
        period = plans[0].steps_per_period
        repeats = period % 1 == 0 and period <= _MAX_TABLE and not plans[0].current
        self._table = self._pushes(0, int(period)) if repeats else None

    def advance(self, count: int, keep: int = 0, stride: int = 0) -> np.ndarray:
        """Take at most `block` steps. With a `stride`, return the states before the steps keep,
        keep + stride, … of the whole run that are among them, as (times, 5, lanes)."""
        from numeric.hodgkin_huxley.stepping import advance

        width, plan = len(self.plans), self.plans[0]
        keep = max(keep - self.done, (keep - self.done) % stride) if stride else count
        keep, stride = min(keep, count), min(stride or 1, count)
        kept = np.empty((len(range(keep, count, stride)), 5, width))
        if self._table is None:
            push, row = self._pushes(self.done, count), 0
        else:
            push, row = self._table, self.done % len(self._table)
        setting = (
            (0,) * width,
            SCHEMES.index(plan.scheme),
            self._membrane,
            self.state,
            self._factors,
        )
        noise, column = self._noise(self.done, count)
        done, found, failed = advance(
            *setting, push, row, noise, column, count, keep, stride, kept, self._found
        )
        if failed:
            plan = self.plans[(failed & -failed).bit_length() - 1]
            raise OutOfRange(plan, float(plan.times(self.done + done + 1)))
        if found:
            self._onsets.append(self._found[:found] + np.array([self.done, 0]))
        self.done += count
        if self._offset:
            kept[:, 0] += self._offset
        return kept

    def last_states(self) -> np.ndarray:
        """A row (V, n, m, h, ξ) for each lane, with V in the membrane's convention."""
        return self.state.T + np.array([self._offset, 0, 0, 0, 0])

    def finish(self, tick: Callable[[float], None]) -> None:
        """Run to the end, keeping only the spikes. `tick` hears how many steps were just done."""
        while count := min(self.block, self.plans[0].steps - self.done):
            self.advance(count)
            tick(count * self.count)

    def take_spikes(self) -> list[np.ndarray]:
        """Each path's spike onsets in ms since the last call."""
        steps, masks = np.concatenate(self._onsets).T
        del self._onsets[1:]
        plans = self.plans[: self.count]
        return [plan.times(steps[masks >> lane & 1 > 0]) for lane, plan in enumerate(plans)]

    def _pushes(self, first: int, count: int) -> np.ndarray:
        """A column for each lane. A push is linear in the amplitude, so shapes can be shared."""
        shapes: dict[float, np.ndarray] = {}
        pushes = np.empty((count, len(self.plans)))
        for lane, plan in enumerate(self.plans):
            period = plan.model.period_ms
            if period not in shapes:
                unit = replace(plan, model=replace(plan.model, amplitude=1))
                shapes[period] = unit.pushes(first, count)
            pushes[:, lane] = plan.model.amplitude * shapes[period]
        return pushes
