"""The dense engine's table: records in buckets, which threads and the disk take one at a time."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from graphs.runtime.shelf import Shelf, Shelved
from symbolic.engines.dense.kernels import Records

LIMB_BITS = 26
"""A level adds up at most 2^25 records, so limbs of this size cannot pass 2^53."""


def records_in(bucket: list[Shelved]) -> int:
    return sum(ticket.shape[0] for ticket in bucket)


@dataclass
class StateTable:
    """Column c·limbs + l of the counts is limb l of the count for `fewest` + c classes."""

    buckets: list[list[Shelved]]
    fewest: int
    limbs: int
    largest: NDArray[np.float64]  # of each column
    shelf: Shelf = field(default_factory=Shelf)

    @classmethod
    def initial(cls) -> "StateTable":
        """No vertex taken and no class begun, in one way."""
        table = cls([[]], 0, 1, np.ones(1))
        table.buckets[0].append(table.shelf.put(np.array([[0, 1]])))
        return table

    def __len__(self) -> int:
        return sum(map(records_in, self.buckets))

    def window(self) -> tuple[int, int]:
        """The range of c outside which every count is zero."""
        used = np.flatnonzero(self.largest) // self.limbs
        return int(used[0]), int(used[-1]) + 1

    def carried_limbs(self) -> int:
        """How many limbs the counts need once every carry is made."""
        by_limb = self.largest.reshape(-1, self.limbs).max(axis=0)
        most = sum(int(size) << LIMB_BITS * limb for limb, size in enumerate(by_limb))
        return -(-most.bit_length() // LIMB_BITS)

    def take(self, bucket: list[Shelved], carry: bool) -> Records:
        """Remove a bucket's records, cut to the window and, if asked, with their carries made."""
        first, last = (1 + self.limbs * c for c in self.window())
        # The column before the window is overwritten with the state, which saves a second copy.
        pieces = [self.shelf.take(ticket) for ticket in bucket]
        records = np.concatenate([piece[:, first - 1 : last] for piece in pieces])
        records[:, 0] = np.concatenate([piece[:, 0] for piece in pieces])
        return self._carried(records) if carry else records

    def _carried(self, records: Records) -> Records:
        old = records[:, 1:].reshape(len(records), -1, self.limbs)
        new = np.zeros((*old.shape[:2], self.carried_limbs()), np.int64)
        kept = min(self.limbs, new.shape[2])
        new[:, :, :kept] = old[:, :, :kept]
        for limb in range(new.shape[2] - 1):
            new[:, :, limb + 1] += new[:, :, limb] >> LIMB_BITS
            new[:, :, limb] &= 2**LIMB_BITS - 1
        return np.hstack([records[:, :1], new.reshape(len(records), -1)])

    def totals(self) -> list[int]:
        """The counts of the only state that is left after the last vertex, from 0 classes on."""
        (ticket,) = (ticket for bucket in self.buckets for ticket in bucket)
        counts = self.shelf.read(ticket)[0, 1:].reshape(-1, self.limbs).tolist()
        joined = [sum(limb << LIMB_BITS * i for i, limb in enumerate(limbs)) for limbs in counts]
        return [0] * self.fewest + joined
