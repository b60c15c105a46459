"""Whether G(n,K,b) has a numbering of a given width: the deadline algorithm for interval graphs.

A vertex lies in the windows L..R, and two are adjacent if these ranges meet. Placing a vertex
gives every vertex with L ≤ R a deadline. The next vertex always comes from the smallest group
that has no position to spare, and within it has the least R, then the least L.

Vertices with the same L form a *column*, share their deadline, and leave in the order of R, their
*level*. So the state is one count for each column, and all vertices up to the next change of
group are placed in one step. That makes O(n) steps, however many vertices there are.
"""

import bisect
from collections.abc import Callable

import numpy as np

from symbolic.bandwidth.family import WindowGraph
from symbolic.bandwidth.numbering import ClassNumbering, all_classes, count_type

_STEPS_BETWEEN_REPORTS = 512


class Columns:
    """How many vertices each column has from each level on."""

    def __init__(self, graph: WindowGraph) -> None:
        self.graph, self.last = graph, graph.n - graph.b
        levels = range(min(self.last, graph.b + 1) + 2)
        # Column 0 is the first window. Column L holds the vertices that end at L + b.
        self._first = [graph.subsets(graph.b + 1 - level) for level in levels]
        later = [graph.subsets(graph.b - depth, 1) for depth in levels]
        self._later = np.array(later, count_type(graph))

    def from_level(self, level: int, start: int, stop: int) -> np.ndarray:
        """The counts with R ≥ level, for the columns from `start` to before `stop`."""
        if level > self.last:
            return np.zeros(stop - start, self._later.dtype)
        counts = self._later.take(np.arange(level - start, level - stop, -1), mode="clip")
        if start == 0:
            counts[0] = self._first[min(level, len(self._first) - 1)]
        return counts


class Schedule:
    """One run of the algorithm. With `record`, it keeps what `numbering` needs."""

    def __init__(self, columns: Columns, width: int, record: bool = False) -> None:
        self.columns, self.width = columns, width
        self.left = columns.from_level(0, 0, columns.last + 1)
        self.slack = np.zeros_like(self.left)
        """Positions that may still go to later columns before this one must be finished."""
        self.start = 0
        """The first column that is not finished."""
        self.reach = -1
        """The highest level placed so far; the columns up to it have deadlines."""
        self._ends = np.cumsum(self.left)
        self._cuts: list[np.ndarray] | None = [] if record else None

    def run(self, report: Callable[[float], None]) -> bool:
        """Whether all vertices meet their deadlines; `report` is told the share that is done."""
        steps = 0
        while self.start <= self.columns.last:
            if steps % _STEPS_BETWEEN_REPORTS == 0:
                report(self.start / (self.columns.last + 1))
            steps += 1
            tight = np.flatnonzero(self.slack[self.start : self.reach + 1] == 0)
            stop = self.start + int(tight[0]) + 1 if tight.size else self.columns.last + 1
            cleared = self._place_reached(min(stop, self.reach + 1))
            if cleared and self._skip_finished() < stop and not self._advance(stop):
                return False
            self._skip_finished()
        return True

    def _skip_finished(self) -> int:
        while self.start <= self.columns.last and not self.left[self.start]:
            self.start += 1
        return self.start

    def _below(self, level: int, stop: int) -> np.ndarray:
        """The unplaced vertices with R < level, by column."""
        higher = self.columns.from_level(level, self.start, stop)
        return np.maximum(self.left[self.start : stop] - higher, 0)

    def _place(self, taken: np.ndarray) -> None:
        span = slice(self.start, self.start + len(taken))
        if self._cuts is not None:
            self._cuts.append((self._ends[span] - self.left[span])[taken > 0])
        placed = taken.cumsum()
        self.left[span] -= taken
        self.slack[span] -= placed[-1] - placed

    def _place_reached(self, stop: int) -> bool:
        """Place the levels that set no new deadline. False if a smaller group got tight first."""
        if stop <= self.start:
            return True
        slack = self.slack[self.start : stop - 1]

        def tightens(level: int) -> bool:
            placed = self._below(level + 1, stop).cumsum()
            return bool((placed[:-1] + slack <= placed[-1]).any())

        if not tightens(self.reach):
            self._place(self._below(self.reach + 1, stop))
            return True
        level = bisect.bisect_left(range(self.reach), True, self.start, key=tightens)
        self._place(self._below(level, stop))
        waiting = self._below(level + 1, stop)
        placed = waiting.cumsum()
        room = (placed[:-1] + slack).min()
        self._place(np.minimum(np.maximum(room - (placed - waiting), 0), waiting))
        return False

    def _advance(self, stop: int) -> bool:
        """Place one vertex of a new level. False if its neighbours cannot all follow in time."""
        level = max(self.reach + 1, self.start)
        while not (waiting := self._below(level + 1, min(stop, level + 1))).any():
            level += 1
        taken = np.zeros_like(waiting)
        taken[np.flatnonzero(waiting)[0]] = 1
        self._place(taken)
        due = self.left[self.start : level + 1].cumsum()
        fresh = max(self.reach + 1, self.start)
        self.slack[fresh : level + 1] = self.width - due[fresh - self.start :]
        self.reach = level
        return bool(due[-1] <= self.width)

    def numbering(self) -> ClassNumbering:
        """The numbering that a successful, recorded run found."""
        assert self._cuts is not None
        graph = self.columns.graph
        classes = all_classes(graph)
        # Count the vertices column by column. The classes cut that range, and so do the steps.
        order = np.argsort(np.maximum(classes.hi, graph.b), kind="stable")
        lo, hi, counts = classes.lo[order], classes.hi[order], classes.counts[order]
        class_starts = counts.cumsum() - counts
        steps = np.repeat(np.arange(len(self._cuts)), [len(cuts) for cuts in self._cuts])
        step_starts = np.concatenate(self._cuts)
        order = np.argsort(step_starts)
        steps, step_starts = steps[order], step_starts[order]
        starts = np.sort(np.concatenate([class_starts, step_starts]), kind="stable")
        counts = np.diff(starts, append=np.array([graph.vertex_count], starts.dtype))
        starts, counts = starts[counts > 0], counts[counts > 0]
        which = np.searchsorted(class_starts, starts, "right") - 1
        step = steps[np.searchsorted(step_starts, starts, "right") - 1]
        order = np.lexsort((np.minimum(lo[which], self.columns.last), step))
        return ClassNumbering(graph, lo[which][order], hi[which][order], counts[order])
