"""Labelling peaks as they arrive, once the cells are known (end of §2.4)."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable

from graphs.runtime.errors import InputError
from numeric.arguments import whole
from numeric.mea.delay_graphs import Characteristic
from numeric.mea.labelling import Peak, characteristic_of

Label = tuple[Peak, set[Characteristic]]


class OnlineSorter:
    """Tells which characteristics fit around each peak, `latency` samples after it.

    A characteristic on one electrode fits anywhere, so it is given only where no other does.
    Memory does not grow with time.

    Args:
        characteristics: For each cell, its pairs of electrode and offset in samples.
        tolerance: By how many samples an offset may be wrong.

    Example:
        >>> sorter = OnlineSorter([((0, 0), (1, 3))])
        >>> sorter.push(0, 10) + sorter.push(1, 13) + sorter.push(0, 14)
        [((0, 10), {((0, 0), (1, 3))})]
    """

    def __init__(self, characteristics: Iterable[Characteristic], tolerance: int = 0) -> None:
        self._tolerance, span = whole(tolerance, "the tolerance", 0), 0
        self._through: dict[int, list[tuple[Characteristic, int]]] = defaultdict(list)
        for pattern in map(characteristic_of, characteristics):
            for electrode, offset in pattern:
                self._through[electrode].append((pattern, offset))
                span = max(span, *(offset - other for _, other in pattern))
        self.latency = span + self._tolerance
        self._waiting: deque[Peak] = deque()
        self._recent: dict[int, deque[int]] = defaultdict(deque)
        self._now = -math.inf

    def push(self, electrode: int, time: int) -> list[Label]:
        """Take the next peak in order of time, and return the earlier ones that are now settled."""
        electrode, time = whole(electrode, "the electrode", 0), whole(time, "the time", -(2**63))
        if time < self._now:
            raise InputError(f"a peak at {time} came after one at {self._now}")
        self._now, settled = time, self._settled_before(time - self.latency)
        recent = self._recent[electrode]
        while recent and recent[0] < time - 2 * self.latency:
            recent.popleft()
        recent.append(time)
        self._waiting.append((electrode, time))
        return settled

    def flush(self) -> list[Label]:
        """Label the last peaks, at the end of the recording."""
        return self._settled_before(math.inf)

    def _settled_before(self, limit: float) -> list[Label]:
        labels = []
        while self._waiting and self._waiting[0][1] < limit:
            electrode, time = peak = self._waiting.popleft()
            fitting = {F for F, offset in self._through[electrode] if self._fits(F, time - offset)}
            labels.append((peak, {F for F in fitting if len(F) > 1} or fitting))
        return labels

    def _fits(self, pattern: Characteristic, start: int) -> bool:
        return all(
            any(abs(time - start - offset) <= self._tolerance for time in self._recent[electrode])
            for electrode, offset in pattern
        )
