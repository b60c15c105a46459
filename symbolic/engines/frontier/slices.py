"""A walk that follows only some of one table's terms, so that the tables after it are smaller.

The sum is linear in each table. So if the terms before one step are dealt into *slices*, and each
slice is followed as if the others were 0, the results add up to the whole. Terms that are alike go
into one slice, so that the slices reach different terms for as long as they can.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from graphs.runtime.errors import TooLargeError
from symbolic.engines.circuits.circuit import LAST, Chunk, row_bounds
from symbolic.engines.circuits.evaluator import Share
from symbolic.engines.frontier.numbering import Keys, Numbering
from symbolic.engines.frontier.sorting import sorted_order
from symbolic.engines.frontier.steps import Group, Step
from symbolic.engines.frontier.walk import Basis, Walk
from symbolic.engines.resources import Resources


class SlicedWalk(Walk):
    """Every step gains a last weight, 0, by which the terms of the other slices are dropped."""

    def __init__(
        self,
        basis: Basis,
        steps: Sequence[Step],
        resources: Resources,
        groups: Sequence[Group],
        cut: int,
        share: Share,
    ) -> None:
        with_zero = basis._replace(
            kinds=lambda signature: basis.kinds(signature) + 1,
            weights=lambda signature, rules: [*basis.weights(signature, rules), 0],
        )
        super().__init__(with_zero, steps, resources, groups)
        self._cut = next(n for n, step in enumerate(steps) if step.vertex == cut)
        self._share = share

    def _chunks(self, number: int, keys: Keys, numbering: Numbering, held: int) -> Iterator[Chunk]:
        if number != self._cut:
            yield from super()._chunks(number, keys, numbering, held)
            return
        count, index = self._share.count, self._share.index
        # Later terms have more blocks, and reach more terms, so their slices get fewer of them.
        start, stop = (
            len(keys) * k * (3 * count - k) // (2 * count**2) for k in (index, index + 1)
        )
        if start == stop:
            raise TooLargeError("the job does not fit, and cannot be sliced; allow more memory")
        order = sorted_order(keys, self._basis.label, self._steps, number, stable=True)
        kept = np.sort(order[start:stop])
        del order
        zero, done = 2 * self._basis.kinds(self._steps[number].signature) - 2 + LAST, 0
        for first, sources, codes in super()._chunks(number, keys[kept], numbering, keys.nbytes):
            starts = row_bounds(codes)
            rows = kept[first : first + len(starts) - 1]
            end = len(keys) if rows[-1] == kept[-1] else int(rows[-1]) + 1
            places = np.repeat(starts, np.diff(rows, prepend=done - 1, append=end) - 1)
            yield Chunk(done, np.insert(sources, places, 0), np.insert(codes, places, zero))
            done = end
