"""A checked request for a run, and what each time step adds to the input."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from graphs.runtime.errors import InputError, TooLargeError
from graphs.runtime.machine import format_seconds
from numeric.arguments import finite, finite_array, one_of, positive
from numeric.hodgkin_huxley.conventions import REST_MV
from numeric.hodgkin_huxley.model import START, Model

SCHEMES = ("euler", "rush-larsen", "strang")
TRACE_STEPS, STATISTICS_STEPS = 2500, 1000
"""The thesis's steps per period for traces, and for densities."""

MAX_STEPS = 10**13
_LONGEST_DEFAULT_STEP_MS = 0.01
_SECONDS_PER_STEP = 5e-9

Current = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Plan:
    """How a model is to be stepped. A `current` takes the place of the model's own input."""

    model: Model
    steps: int
    steps_per_period: float
    scheme: str
    start: tuple[float, ...]
    current: Current | None = None

    @property
    def step_ms(self) -> float:
        """Δ."""
        return self.model.period_ms / self.steps_per_period

    def times(self, steps: ArrayLike) -> np.ndarray:
        """The times in ms after some numbers of steps."""
        return np.asarray(steps) * self.model.period_ms / self.steps_per_period

    def factors(self) -> tuple[float, float, float]:
        """Δ, pull and spread, where a step adds push − pull·ξ + spread·z to both ξ and V."""
        model, decay = self.model, self.model.tau * self.step_ms
        if model.deterministic:
            return self.step_ms, 0.0, 0.0
        if self.scheme == "euler":
            return self.step_ms, decay, model.gamma * math.sqrt(decay)
        spread = model.gamma * math.sqrt(-math.expm1(-2 * decay) / 2)
        return self.step_ms, -math.expm1(-decay), spread

    def pushes(self, first: int, count: int) -> np.ndarray:
        """The push of some steps: Euler's, or else the one that gives ξ its exact transition."""
        model, times = self.model, self.times(np.arange(first, first + count + 1))
        if self.current:
            return (
                self.current(times[:-1] + (self.scheme != "euler") * self.step_ms / 2)
                * self.step_ms
            )
        with np.errstate(over="ignore", invalid="ignore"):  # the run reports it
            if self.scheme != "euler":
                mean = model.mean_input(times)
                return np.diff(mean) + self.factors()[1] * mean[:-1]
            if model.deterministic:
                return model.mean_current(times[:-1]) * self.step_ms
            return model.tau * model.target(times[:-1]) * self.step_ms


def default_steps(period_ms: float, least: int) -> int:
    """`least` steps a period or, if those would be long, a multiple of that."""
    return least * max(1, math.ceil(round(period_ms / least / _LONGEST_DEFAULT_STEP_MS, 9)))


def make_plan(
    model: Model,
    periods: float,
    steps_per_period: float | None,
    scheme: str,
    start: ArrayLike | None,
    least_steps: int = STATISTICS_STEPS,
) -> Plan:
    """Check the arguments that all runs share."""
    if not isinstance(model, Model):
        raise InputError(f"model must be a Model, such as preset('regular'), not {model!r:.40}")
    if steps_per_period is None:
        steps_per_period = default_steps(model.period_ms, least_steps)
    per_period = finite(steps_per_period, "steps_per_period", 1)
    steps = positive(periods, "periods") * per_period
    check_work(steps)
    if round(steps) < 1:
        raise InputError(f"{periods} periods are less than one step")
    scheme = one_of(scheme, "scheme", SCHEMES)
    return Plan(model, round(steps), per_period, scheme, _start(model, start))


def check_work(steps: float) -> None:
    """Refuse a job of more steps than anybody would wait for."""
    if steps > MAX_STEPS:
        raise TooLargeError(
            f"{steps:.3g} steps would take over {format_seconds(steps * _SECONDS_PER_STEP)} of "
            f"processor time, and the limit is {MAX_STEPS:.0e}; try fewer periods or a longer step"
        )


def _start(model: Model, start: Any) -> tuple[float, ...]:
    rest = model.membrane.offset_mv
    usual = (START[0] + rest, *START[1:4])
    state = usual if start is None else tuple(finite_array(start, "start").tolist())
    if len(state) not in (4, 5):
        raise InputError(f"start is V, n, m, h and perhaps ξ, not {len(state)} numbers")
    if not all(0 <= gate <= 1 for gate in state[1:4]):
        raise InputError(f"the gates n, m, h must start within [0, 1], not at {state[1:4]}")
    if abs(state[0]) > 1000:
        raise InputError(f"V must start within ±1000 mV, not at {state[0]}")
    resting_gates = state[1] < 0.4 and state[2] < 0.1 and state[3] > 0.5
    for convention, other in REST_MV.items():
        if other != rest and abs(state[0] - other) < 10 and resting_gates:
            warnings.warn(
                f"V starts at {state[0]:g} mV, which is rest in the {convention} convention, but "
                f"this neuron rests at {rest:g} mV",
                stacklevel=4,
            )
    if len(state) == 5:
        return state
    return (*state, float(model.mean_input(0)) if model.deterministic else START[4])
