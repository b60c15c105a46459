"""What to tell the user when a path leaves the state space."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from graphs.runtime.errors import InputError
from numeric.hodgkin_huxley.membrane import gate_rates
from numeric.hodgkin_huxley.noise import counter_noise
from numeric.hodgkin_huxley.paths import OutOfRange, Paths
from numeric.hodgkin_huxley.plan import Plan

_PILOT_STEP_MS = 0.01
_PILOT_BLOCKS = 8
_SAFETY = 0.5
_SHORTEST_STEP_MS = 1e-9


class DivergenceError(InputError):
    """A gate left [0, 1], or V ran away.

    Attributes:
        step_ms: A step that should do, if there is one.
    """

    step_ms: float | None = None


@contextmanager
def explaining_divergence() -> Iterator[None]:
    """Turn a path's failure into advice."""
    try:
        yield
    except OutOfRange as failure:
        raise _advice(failure.plan, failure.time_ms) from None


def _advice(plan: Plan, time_ms: float) -> DivergenceError:
    fastest = _fastest_rate(plan, time_ms) if plan.scheme == "euler" else math.inf
    if math.isinf(fastest):
        weaker = "a weaker current" if plan.current else "a smaller amplitude or less noise"
        return DivergenceError(
            f"the input drives V beyond ±5000 mV, where the model's rates overflow (the run ended "
            f"at t = {time_ms:.6g} ms); try {weaker}"
        )
    message = (
        f"the Euler scheme diverged at t = {time_ms:.6g} ms with a step of {plan.step_ms:.3g} ms"
    )
    step = _rounded_down(min(_SAFETY / fastest, plan.step_ms / 2))
    if step < _SHORTEST_STEP_MS:
        return DivergenceError(f"{message}; no step is short enough, so try the scheme rush-larsen")
    steps = "" if plan.current else f" ({math.ceil(plan.model.period_ms / step)} steps per period)"
    error = DivergenceError(
        f"{message}; try a step of {step:g} ms{steps}, or the scheme rush-larsen"
    )
    error.step_ms = step
    return error


def _fastest_rate(plan: Plan, time_ms: float) -> float:
    """The largest rate of relaxation on a short run by a stable scheme. Euler needs Δ·rate ≤ 1."""
    model, membrane = plan.model, plan.model.membrane
    per_period = max(math.ceil(model.period_ms / _PILOT_STEP_MS), 100)
    pilot = Paths(
        [replace(plan, scheme="strang", steps_per_period=per_period)], counter_noise(0, [0])
    )
    duration = min(2 * time_ms + 20 * model.period_ms, float(plan.times(plan.steps)))
    steps = math.ceil(duration / pilot.plans[0].step_ms)
    fastest = model.tau
    for _ in range(_PILOT_BLOCKS):
        if pilot.done < steps:
            try:
                v, n, m, h, _ = pilot.advance(min(pilot.block, steps - pilot.done), 0, 1)[..., 0].T
            except OutOfRange:
                return math.inf
            open_channels = membrane.g_potassium * n**4 + membrane.g_sodium * m**3 * h
            gates = np.add(*gate_rates([v.min(), v.max()], membrane.convention))
            fastest = max(fastest, gates.max(), open_channels.max() + membrane.g_leak)
    return float(fastest)


def _rounded_down(value: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is at most `value`."""
    exponent = math.floor(math.log10(value))
    candidates = (float(f"{digit}e{e}") for e in (exponent, exponent - 1) for digit in (5, 2, 1))
    return next(candidate for candidate in candidates if candidate <= value)
