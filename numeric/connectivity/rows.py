"""Every receiver is a problem of its own: its answer, and solving all of them."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from graphs.runtime.machine import core_count
from graphs.runtime.progress import Progress
from graphs.runtime.threads import in_threads
from numeric.arguments import whole
from numeric.connectivity.constrained import Inputs

Answer = TypeVar("Answer")

_REMOTE_TASKS = 64  # each carries a copy of the data


@dataclass
class Row:
    """The inputs of one receiver; see `Connectivity`."""

    weights: np.ndarray
    standard_errors: np.ndarray
    reasons: np.ndarray
    guessed: np.ndarray
    equations: int = 0
    residuals: float = np.nan
    misfit: bool = False
    extras: dict[int, float] = field(default_factory=dict)
    """Other unknowns that were found with the weights."""

    @classmethod
    def unknown(cls, possible: np.ndarray, reason: str) -> "Row":
        """Nothing is known, except that the senders which are not `possible` have weight 0."""
        values = np.where(possible, np.nan, 0.0)
        reasons = np.array(["", reason], object)[possible.astype(int)]
        return cls(values, values.copy(), reasons, np.zeros(len(possible), bool))

    def fill(self, senders: np.ndarray, inputs: Inputs) -> None:
        """Enter the weights that were solved for."""
        count = len(senders)
        self.weights[senders] = inputs.values[:count]
        self.standard_errors[senders] = inputs.errors[:count]
        self.guessed[senders] = inputs.guessed[:count]
        self.reasons[senders] = ""
        self.hide(senders[inputs.hidden[:count]], "underdetermined")

    def hide(self, senders: Any, reason: str) -> None:
        """Mark some weights as unknown."""
        self.weights[senders] = self.standard_errors[senders] = np.nan
        self.guessed[senders], self.reasons[senders] = False, reason


def stacked(rows: Sequence[Row]) -> dict[str, Any]:
    """The arrays of a `Connectivity`."""
    names = [name for name in Row.__dataclass_fields__ if name != "extras"]
    return {name: np.array([getattr(row, name) for row in rows]) for name in names}


def sparsity_warning(guessed: np.ndarray) -> list[str]:
    """What to say if the least L1 norm has chosen any weights."""
    message = f"{guessed.sum()} weights are not determined by the data, and rest on sparsity"
    return [message] if guessed.any() else []


def solve_each(
    solve: Callable[[int], Answer],
    receivers: Sequence[int],
    workers: int | None,
    executor: Executor | None,
    progress: Progress,
) -> list[Answer]:
    """Solve for each receiver. Threads take whole receivers, which suits them better than BLAS."""
    threads = core_count() if workers is None else whole(workers, "workers")
    answers: list[Answer] = []
    with threadpool_limits(1):
        source = (
            in_threads(solve, receivers, threads)
            if executor is None
            else _remotely(solve, receivers, executor)
        )
        for answer in source:
            answers.append(answer)
            progress("solving", len(answers) / len(receivers))
    return answers


def _remotely(
    solve: Callable[[int], Answer], receivers: Sequence[int], executor: Executor
) -> Iterator[Answer]:
    step = len(receivers) // _REMOTE_TASKS + 1
    starts = range(0, len(receivers), step)
    futures = [executor.submit(_solve_some, solve, receivers[k : k + step]) for k in starts]
    try:
        for future in futures:
            yield from future.result()
    finally:
        for future in futures:
            future.cancel()


def _solve_some(solve: Callable[[int], Answer], receivers: Sequence[int]) -> list[Answer]:
    with threadpool_limits(1):
        return [solve(receiver) for receiver in receivers]
