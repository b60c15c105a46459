"""Running many plans, in groups that share a vector, on threads or on an executor."""

import itertools
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from functools import partial

import numpy as np

from graphs.runtime.machine import core_count
from graphs.runtime.progress import Progress, silent
from graphs.runtime.threads import Tick, watched
from numeric.arguments import whole
from numeric.hodgkin_huxley.divergence import explaining_divergence
from numeric.hodgkin_huxley.noise import counter_noise
from numeric.hodgkin_huxley.paths import GROUP, Paths, padded
from numeric.hodgkin_huxley.plan import Plan

Group = tuple[Sequence[Plan], Sequence[int]]
Outcome = tuple[np.ndarray, np.ndarray]


def _run_group(seed: int, group: Group, tick: Tick = lambda steps: None) -> list[Outcome]:
    plans, numbers = group
    paths = Paths(plans, counter_noise(seed, padded(numbers)))
    with explaining_divergence():
        paths.finish(tick)
    return list(zip(paths.take_spikes(), paths.last_states(), strict=False))


def run_plans(
    plans: Sequence[Plan],
    numbers: Sequence[int],
    seed: int,
    workers: int | None,
    executor: Executor | None,
    progress: Progress | None,
) -> Iterator[Outcome]:
    """The spikes and the final state for each plan, on the noise of the path of that number."""
    groups = [(plans[i : i + GROUP], numbers[i : i + GROUP]) for i in range(0, len(plans), GROUP)]
    work, done = partial(_run_group, seed), 0.0

    def tick(steps: float) -> None:
        nonlocal done
        done += steps
        (progress or silent)("simulating", done / (len(plans) * plans[0].steps))

    if executor is None:
        workers = core_count() if workers is None else whole(workers, "workers")
        yield from itertools.chain.from_iterable(watched(work, groups, workers, tick))
    else:
        for outcomes in executor.map(work, groups):
            tick(len(outcomes) * plans[0].steps)
            yield from outcomes
