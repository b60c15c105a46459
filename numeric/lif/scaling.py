"""How many runs a reconstruction of a given quality takes."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

from graphs.runtime.errors import InputError
from numeric.arguments import finite
from numeric.connectivity.quality import quality
from numeric.lif.network import Network
from numeric.lif.reconstruction import reconstruct
from numeric.lif.runs import Run


def runs_needed(
    network: Network, runs: Sequence[Run], q: float = 0.9, alpha: float = 0.95, **options: Any
) -> int | None:
    """M_{q,α}: how many of the runs, in their order, it takes to reach Q_α ≥ q; None if more.

    It is found by bisection, which assumes that a further run does not lower the quality past q.
    `options` go to `reconstruct`; by default it is the paper's, locked and sparse.
    """
    if not 0 <= finite(q, "q") <= 1:
        raise InputError(f"q must be from 0 to 1, not {q}")
    model = {n: getattr(network, n) for n in ("gamma", "threshold", "delay", "reset", "refractory")}
    options = dict(model, method="locked", sparse=True, size=network.size) | options

    def good(count: int) -> bool:
        return quality(network.weights, reconstruct(runs[:count], **options).weights, alpha) >= q

    count = bisect_left(range(len(runs) + 1), True, 1, key=good)
    return count if count <= len(runs) else None
