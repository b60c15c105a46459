"""Many paths at once: ensembles, maps of the rate, and the search for a threshold."""

import itertools
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from graphs.runtime.errors import InputError, TooLargeError
from graphs.runtime.machine import core_count
from graphs.runtime.progress import Progress, silent
from graphs.runtime.threads import Tick, watched
from numeric.arguments import finite_array, positive, whole
from numeric.hodgkin_huxley.averages import BURN_IN, batch_edges
from numeric.hodgkin_huxley.divergence import explaining_divergence
from numeric.hodgkin_huxley.firing import firing_statistics
from numeric.hodgkin_huxley.model import Model
from numeric.hodgkin_huxley.noise import counter_noise
from numeric.hodgkin_huxley.paths import GROUP, Paths, padded
from numeric.hodgkin_huxley.plan import TRACE_STEPS, Plan, check_work, make_plan

MAX_PATHS = 1_000_000
_BRACKETS = (1, 4, 16, 64, 256)  # amplitudes in mV

Group = tuple[Sequence[Plan], Sequence[int]]
Outcome = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Each path's spike onsets, and its last state as a row (V, n, m, h, ξ)."""

    spike_times_ms: tuple[np.ndarray, ...]
    final_states: np.ndarray
    step_ms: float


@dataclass(frozen=True, eq=False)
class RateMap:
    """Spikes per input period, and their standard errors, at [amplitude, period, gamma]."""

    amplitudes: np.ndarray
    periods_ms: np.ndarray
    gammas: np.ndarray
    rates: np.ndarray
    errors: np.ndarray


@dataclass(frozen=True)
class Threshold:
    """Two close amplitudes: one that gives no spike, and one that does."""

    silent: float
    spiking: float


def simulate_ensemble(
    model: Model,
    periods: float,
    paths: int,
    *,
    steps_per_period: float | None = None,
    scheme: str = "euler",
    start: ArrayLike | None = None,
    seed: int = 0,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Ensemble:
    """Independent paths. Path i is ``simulate(..., path=i)`` to the last bit, however the work
    is spread."""
    plan = make_plan(model, periods, steps_per_period, scheme, start, TRACE_STEPS)
    _check_count(whole(paths, "paths"), plan)
    outcomes = _run([plan] * int(paths), range(int(paths)), seed, workers, executor, progress)
    spikes, finals = zip(*outcomes, strict=True)
    return Ensemble(spikes, np.array(finals), plan.step_ms)


def rate_map(
    model: Model,
    periods: int,
    *,
    amplitudes: ArrayLike | None = None,
    periods_ms: ArrayLike | None = None,
    gammas: ArrayLike | None = None,
    burn_in: int = BURN_IN,
    steps_per_period: int | None = None,
    scheme: str = "euler",
    seed: int = 0,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> RateMap:
    """The rate on a grid of a, T and γ, from one path of `periods` periods at each point.

    An axis that is left out has the model's own value. There are 1000 steps a period by default.

    >>> from numeric.hodgkin_huxley import preset
    >>> companion = preset("dirichlet").companion()
    >>> rate_map(companion, 70, amplitudes=[1, 4, 6, 7]).rates.ravel().tolist()
    [0.0, 0.5, 0.8, 1.0]
    """
    plan = make_plan(model, periods, steps_per_period, scheme, None)
    batch_edges(periods, burn_in)
    axes = (
        _axis(amplitudes, "amplitudes", model.amplitude),
        _axis(periods_ms, "periods_ms", model.period_ms),
        _axis(gammas, "gammas", model.gamma),
    )
    shape = tuple(map(len, axes))
    plan = make_plan(
        replace(model, period_ms=axes[1].max()), periods, steps_per_period, scheme, None
    )
    _check_count(shape[0] * shape[1] * shape[2], plan)
    models = [
        replace(model, amplitude=a, period_ms=period, gamma=gamma)
        for a, period, gamma in itertools.product(*axes)
    ]
    plans = [replace(plan, model=each) for each in models]
    outcomes = _run(plans, range(len(plans)), seed, workers, executor, progress)
    rates = [
        firing_statistics(spikes, each.period_ms, periods, burn_in=burn_in).rate
        for each, (spikes, _) in zip(models, outcomes, strict=True)
    ]
    values, errors = np.array([(rate.value, rate.error) for rate in rates]).T
    return RateMap(*axes, values.reshape(shape), errors.reshape(shape))


def spike_threshold(
    model: Model,
    periods: int = 100,
    *,
    burn_in: int = 0,
    tolerance: float = 1e-3,
    steps_per_period: int | None = None,
    scheme: str = "euler",
    seed: int = 0,
    progress: Progress | None = None,
) -> Threshold:
    """The amplitude from which there is a spike after `burn_in` periods and within `periods`.

    A bracket is cut into 16 again and again, and the lowest part with a spike at its end is kept.
    With noise, every amplitude gets the same Brownian path, so the answer is that path's.

    >>> from numeric.hodgkin_huxley import preset
    >>> round(spike_threshold(preset("regular").companion()).spiking, 2)
    11.93
    """
    plan = make_plan(model, periods, steps_per_period, scheme, None, TRACE_STEPS)
    tolerance = positive(tolerance, "tolerance")
    if whole(burn_in, "burn_in", 0) >= periods:
        raise InputError(f"a burn-in of {burn_in} periods leaves none of the {periods}")

    def first_spiking(amplitudes: np.ndarray) -> int | None:
        plans = [replace(plan, model=replace(model, amplitude=a)) for a in amplitudes]
        outcomes = _run(plans, [0] * len(plans), seed, 1, None, progress)
        spiking = [any(spikes > burn_in * model.period_ms) for spikes, _ in outcomes]
        return spiking.index(True) if any(spiking) else None

    if first_spiking(np.zeros(1)) is not None:
        raise InputError("the neuron spikes even at amplitude 0, so there is no threshold")
    for low, high in itertools.pairwise((0.0, *_BRACKETS)):
        grid = np.linspace(low, high, GROUP + 1)
        while (index := first_spiking(grid[1:])) is not None:
            low, high = grid[index : index + 2].tolist()
            if high - low <= max(tolerance, 1e-13 * high):
                return Threshold(low, high)
            grid = np.linspace(low, high, GROUP + 1)
    raise InputError(f"no amplitude up to {_BRACKETS[-1]} mV gives a spike")


def _axis(values: ArrayLike | None, name: str, default: float) -> np.ndarray:
    axis = np.atleast_1d(finite_array(default if values is None else values, name, None))
    if axis.ndim > 1 or not len(axis):
        raise InputError(f"{name} must be a list of at least one number")
    return axis


def _check_count(paths: int, plan: Plan) -> None:
    if paths > MAX_PATHS:
        raise TooLargeError(f"{paths:,} paths, and the limit is {MAX_PATHS:,}; try fewer")
    check_work(paths * plan.steps)


def _run_group(seed: int, group: Group, tick: Tick = lambda steps: None) -> list[Outcome]:
    plans, numbers = group
    paths = Paths(plans, counter_noise(seed, padded(numbers)))
    with explaining_divergence():
        paths.finish(tick)
    return list(zip(paths.take_spikes(), paths.last_states(), strict=False))


def _run(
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
