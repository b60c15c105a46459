"""The membrane: gates, conductances and currents."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from graphs.runtime.errors import InputError
from numeric.arguments import finite, positive

_GAS_CONSTANT = 8.314462618  # J/(mol K)
_FARADAY_CONSTANT = 96485.33212  # C/mol


@dataclass(frozen=True)
class Membrane:
    """Conductances in mS/cm² and reversal potentials in mV. The capacitance is 1 µF/cm²."""

    g_potassium: float = 36.0
    g_sodium: float = 120.0
    g_leak: float = 0.3
    e_potassium: float = -12.0
    e_sodium: float = 120.0
    e_leak: float = 10.6

    def __post_init__(self) -> None:
        for field in fields(self):
            least = 0 if field.name.startswith("g_") else -np.inf
            value = finite(getattr(self, field.name), field.name, least)
            object.__setattr__(self, field.name, value)

    def current(self, v: ArrayLike, n: ArrayLike, m: ArrayLike, h: ArrayLike) -> np.ndarray:
        """F = g_K n⁴(V − E_K) + g_Na m³h(V − E_Na) + g_L(V − E_L), in µA/cm².

        >>> print(f"{Membrane().current(0, 0.35, 0.01, 0.7):.5f}")
        3.29262
        """
        v, n, m, h = map(np.asarray, (v, n, m, h))
        return (
            self.g_potassium * n**4 * (v - self.e_potassium)
            + self.g_sodium * m**3 * h * (v - self.e_sodium)
            + self.g_leak * (v - self.e_leak)
        )

    def rest_state(self) -> tuple[float, float, float, float]:
        """(V, n, m, h) at the lowest equilibrium without input."""
        from scipy.optimize import brentq

        def settled(v: ArrayLike) -> np.ndarray:
            opening, closing = gate_rates(v)
            return opening / (opening + closing)

        potentials = self.e_potassium, self.e_sodium, self.e_leak
        grid = np.linspace(min(potentials) - 1, max(potentials) + 1, 2001)
        outward = int(np.argmax(self.current(grid, *settled(grid)) > 0))
        if not outward:
            raise InputError("a membrane without conductances has no rest state")
        v = brentq(lambda v: self.current(v, *settled(v)), grid[outward - 1], grid[outward])
        n, m, h = settled(v).tolist()
        return float(v), n, m, h


def gate_rates(voltage_mv: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The opening rates α and the closing rates β in 1/ms; the first axis runs over n, m, h.

    >>> gate_rates(0)[0].round(6).tolist()
    [0.058198, 0.223564, 0.07]
    """
    from scipy.special import expit, exprel

    v = np.asarray(voltage_mv, float)
    opening = 0.1 / exprel(1 - v / 10), 1 / exprel(2.5 - v / 10), 0.07 * np.exp(-v / 20)
    closing = 0.125 * np.exp(-v / 80), 4 * np.exp(-v / 18), expit(v / 10 - 3)
    return np.array(opening), np.array(closing)


def nernst_potential(
    outside: float, inside: float, *, valence: int = 1, temperature_k: float = 279.45
) -> float:
    """RΘ/(zF) · ln(outside/inside) in mV, on the absolute scale, for an ion's concentrations.

    >>> round(nernst_potential(10, 1, temperature_k=298.15), 2)
    59.16
    """
    if finite(valence, "valence") == 0:
        raise InputError("valence must not be 0")
    thermal = 1000 * _GAS_CONSTANT * positive(temperature_k, "temperature_k") / _FARADAY_CONSTANT
    logs = np.log([positive(outside, "outside"), positive(inside, "inside")])
    return float(thermal / valence * (logs[0] - logs[1]))
