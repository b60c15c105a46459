"""What is known about a bandwidth, and why."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Bounds:
    """`lower` ≤ B ≤ `upper`. Both are proved, and each proof says how in a sentence."""

    lower: int
    upper: int
    lower_proof: str
    upper_proof: str

    @property
    def exact(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper

    @property
    def bandwidth(self) -> int | None:
        """B, or None if the bounds do not meet."""
        return self.upper if self.exact else None
