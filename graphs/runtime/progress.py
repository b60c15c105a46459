"""The callback through which long work reports how far it is."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called with the name of a stage and the share of it that is done, from 0 to 1."""


def silent(stage: str, done: float) -> None:
    """The default callback: report nothing."""


def ticker(
    progress: Progress, stage: str, total: float, done: float = 0
) -> Callable[[float], None]:
    """A function that is told how much work has just been done, and reports the share."""

    def tick(amount: float) -> None:
        nonlocal done
        done += amount
        progress(stage, min(done / total, 1))

    return tick
