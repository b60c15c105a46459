"""Controls: how a result depends on the window, on the number of trials, and on rates alone."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from graphs.runtime.progress import Progress, silent
from numeric.arguments import whole
from numeric.spikes.labels import class_codes
from numeric.spikes.metrics import Metric, series_name
from numeric.spikes.sweeps import Sweep, sweep
from numeric.spikes.trains import listed
from numeric.spikes.trials import Trials, required_labels


@dataclass(frozen=True, eq=False)
class Control:
    """A sweep of changed data.

    Attributes:
        kind: "data", "length", "size" or "poisson".
        setting: The length in seconds, or the trials a class.
        draw: Which random version it is, counted from 1.
        sweep: The result.
    """

    kind: str
    setting: float | None
    draw: int
    sweep: Sweep


def rate_matched(trials: Trials, seed: int = 0) -> Trials:
    """Homogeneous Poisson trains with each neuron's mean count in each class.

    Args:
        trials: The labelled trials.
        seed: Fixes the random numbers.

    Returns:
        New trials with the same labels.

    Raises:
        InputError: If the trials have no duration.

    Example:
        >>> from numeric.spikes import Trials
        >>> trials = Trials([[0.1], [0.12], [0.4], [0.42]], ["a", "a", "b", "b"], duration=0.5)
        >>> rate_matched(trials).labels
        ('a', 'a', 'b', 'b')
    """
    codes = class_codes(required_labels(trials))[1]
    if trials.duration is None:
        raise InputError("matching rates needs the duration of the trials")
    random, trains = np.random.default_rng(whole(seed, "seed", 0)), {}
    for name, counts in zip(trials.neurons, trials.counts, strict=True):
        means = np.bincount(codes, counts) / np.bincount(codes)
        trains[name] = [random.uniform(0, trials.duration, n) for n in random.poisson(means[codes])]
    fields: dict[str, Any] = vars(trials) | {"trains": trains}
    return Trials(**fields)


def run_controls(
    trials: Trials,
    metric: Metric | str = "spike",
    *,
    lengths: Iterable[float] = (),
    sizes: Iterable[int] = (),
    poisson: bool = True,
    draws: int = 10,
    seed: int = 0,
    progress: Progress | None = None,
    **options: Any,
) -> list[Control]:
    """Sweep the data, the data cut to each length, and `draws` random versions of it.

    Those have smaller classes, of each of the `sizes`, or are `rate_matched`. Other keywords go to
    `sweep`; by default there are 10 shuffles.

    Args:
        trials: The labelled trials.
        metric: A `Metric`, or the name of one.
        lengths: Shorter windows, in seconds.
        sizes: Smaller numbers of trials a class.
        poisson: Whether to decode Poisson trains too.
        draws: The number of versions of each random control.
        seed: Fixes the random numbers.
        progress: Hears the stage, and the share that is done.
        **options: Any of `shuffles`, `resamples`, `z`, `zero`, `shuffle` and `seed`, as ``deltasum
            spikes decode`` has them.

    Returns:
        A control for each sweep of each version.

    Raises:
        InputError: If an argument is out of its range.

    Example:
        >>> from numeric.spikes import Trials
        >>> trials = Trials([[0.1], [0.12], [0.4], [0.42]], ["a", "a", "b", "b"], duration=0.5)
        >>> [each.kind for each in run_controls(trials, lengths=[0.2], poisson=False)]
        ['data', 'length']
    """
    required_labels(trials)
    sequence = np.random.SeedSequence(whole(seed, "seed", 0))
    seeds = list(enumerate(sequence.generate_state(whole(draws, "draws")).tolist(), 1))
    lengths, sizes = listed(lengths, "lengths"), listed(sizes, "sizes")
    jobs: list[tuple[str, Any, int, Any]] = [("data", None, 1, lambda: trials)]
    for length in lengths:
        shorter = trials.truncated(length)
        jobs.append(("length", shorter.duration, 1, lambda shorter=shorter: shorter))
    for size in sizes:
        trials.subsampled(whole(size, "size", 2))  # fail before the work, not in the middle of it
        jobs += [("size", size, draw, partial(trials.subsampled, size, s)) for draw, s in seeds]
    if poisson:
        rate_matched(trials)
        jobs += [("poisson", None, draw, partial(rate_matched, trials, s)) for draw, s in seeds]
    options = {"shuffles": 10, "seed": seed} | options
    found = []
    for done, (kind, setting, draw, make) in enumerate(jobs, 1):
        found += [Control(kind, setting, draw, each) for each in sweep(make(), metric, **options)]
        (progress or silent)("controls", done / len(jobs))
    return found


def by_series(controls: Iterable[Control]) -> dict[str, dict[tuple[str, Any], list[Sweep]]]:
    """The draws, by the name of their series and then by kind and setting."""
    found: dict[str, dict[tuple[str, Any], list[Sweep]]] = {}
    for each in controls:
        name = series_name(each.sweep.metric, each.sweep.neurons, each.sweep.k)
        found.setdefault(name, {}).setdefault((each.kind, each.setting), []).append(each.sweep)
    return found
