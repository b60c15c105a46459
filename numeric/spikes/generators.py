"""Seeded Poisson processes, plain and iterated, and the thesis's simulated experiments."""

import math
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError, TooLargeError
from numeric.arguments import check_memory, finite, finite_array, one_of, whole
from numeric.spikes.rates import RetinaRate, SineRate
from numeric.spikes.trains import seconds
from numeric.spikes.trials import Trials, cut_window

Rate = float | Callable[[np.ndarray], Any]
"""Spikes/s: a number, or a function of an array of times."""

PRESETS = ("poisson", "regular", "phases", "retina", "retina-flat")
MAX_EVENTS = 10**9


def poisson_trains(
    rate: Rate,
    duration: float,
    count: int,
    *,
    order: int = 1,
    start: int | None = None,
    peak: float | None = None,
    seed: int | np.random.Generator = 0,
) -> list[np.ndarray]:
    """`count` independent trains in the window from 0 to `duration`.

    A rate that is a function is followed exactly, by thinning; it needs an upper bound, `peak`,
    unless it has an attribute of that name. An `order` κ keeps every κ-th event of a process κ
    times as fast, so that intervals have the coefficient of variation 1/√κ. The first event kept
    is number `start`, by default drawn from 1 to κ for each train.

    Args:
        rate: In spikes/s: a number, or a function of an array of times.
        duration: The length of the window, in seconds.
        count: The number of trains.
        order: 1 is Poisson; higher orders are more regular.
        start: The first event to keep.
        peak: An upper bound on the rate.
        seed: Fixes the random numbers.

    Returns:
        The trains, in seconds.

    Raises:
        InputError: If an argument is out of its range.

    Example:
        >>> len(poisson_trains(20, duration=1, count=3))
        3
    """
    duration, count, order = (
        seconds(duration, "duration"),
        whole(count, "count"),
        whole(order, "order"),
    )
    if start is not None and whole(start, "start") > order:
        raise InputError(f"start must be at most the order, {order}, not {start}")
    if callable(rate):
        bound = finite(getattr(rate, "peak", None) if peak is None else peak, "peak", 0)
    else:
        bound = finite(rate, "rate", 0)
    events = finite(order, "order") * bound * duration
    if count * (events + 100) > MAX_EVENTS:
        raise TooLargeError(
            f"{count:,} trains of {events:.3g} events each are past the limit of "
            f"{MAX_EVENTS:.0e} in all; take fewer or shorter ones"
        )
    check_memory(32 * events + count * (120 + 8 * events / order), "the trains", "take fewer")
    random = _generator(seed)
    trains = []
    for _ in range(count):
        times = np.sort(random.uniform(0, duration, random.poisson(events)))
        if callable(rate):
            times = times[bound * random.random(len(times)) < _rates(rate, times, bound)]
        first = random.integers(order) if start is None else int(start) - 1
        trains.append(times[first::order].copy())
    return trains


def simulate_trials(
    rates: Mapping[Any, Rate],
    duration: float,
    size: int,
    *,
    order: int = 1,
    neurons: int = 1,
    seed: int = 0,
) -> Trials:
    """`size` trials of each class, from independent neurons; `rates` maps labels to rates.

    Args:
        rates: For each label, a rate as `poisson_trains` takes it.
        duration: The length of the window, in seconds.
        size: The number of trials a class.
        order: 1 is Poisson; higher orders are more regular.
        neurons: The number of neurons.
        seed: Fixes the random numbers.

    Returns:
        The labelled trials.

    Raises:
        InputError: If an argument is out of its range.

    Example:
        >>> len(simulate_trials({"slow": 2, "fast": SineRate(20)}, duration=1, size=10))
        20
    """
    if not isinstance(rates, Mapping) or not rates:
        raise InputError("rates must map at least one label to a rate")
    random, size, neurons = _generator(seed), whole(size, "size"), whole(neurons, "neurons")
    duration = seconds(duration, "duration")
    check_memory(300 * neurons * size * len(rates), "the trials", "take fewer")
    trains = {
        str(neuron): [
            cut_window(train, 0, duration)  # to the nanosecond, as trials that are read
            for rate in rates.values()
            for train in poisson_trains(rate, duration, size, order=order, seed=random)
        ]
        for neuron in range(1, neurons + 1)
    }
    return Trials(trains, [label for label in rates for _ in range(size)], duration)


def preset(name: str) -> dict[str, Any]:
    """The arguments of `simulate_trials` for one of the thesis's experiments.

    "poisson" has the rates 2, 4, … 10, and "regular" the same at order 64. "phases" has a sine at
    four phases, labelled in degrees. "retina" has a `RetinaRate` at nine velocities, and
    "retina-flat" their means.

    Args:
        name: The experiment.

    Returns:
        The keywords.

    Raises:
        InputError: If there is no such experiment.

    Example:
        >>> len(preset("phases")["rates"])
        4
    """
    rates: dict[Hashable, Rate]
    if one_of(name, "the preset", PRESETS).startswith("retina"):
        cells = {0.625 * step: RetinaRate(0.625 * step) for step in range(-4, 5)}
        rates = {v: r if name == "retina" else r.integral(0, 0.5) / 0.5 for v, r in cells.items()}
        return {"rates": rates, "duration": 0.5, "size": 640, "order": 1}
    if name == "phases":
        rates = {angle: SineRate(20, phase=math.radians(angle)) for angle in range(0, 360, 90)}
    else:
        rates = {rate: rate for rate in (2, 4, 6, 8, 10)}
    return {"rates": rates, "duration": 1.0, "size": 20, "order": 64 if name == "regular" else 1}


def _generator(seed: int | np.random.Generator) -> np.random.Generator:
    if isinstance(seed, np.random.Generator):
        return seed
    return np.random.default_rng(whole(seed, "seed", 0))


def _rates(rate: Callable[[np.ndarray], Any], times: np.ndarray, bound: float) -> np.ndarray:
    values = finite_array(rate(times), "the rate", None)
    if values.shape not in ((), times.shape):
        raise InputError("the rate must give one value for each time")
    if (values < 0).any() or (values > bound * (1 + 1e-12)).any():
        raise InputError(f"the rate must stay between 0 and its peak, {bound:g}")
    return values
