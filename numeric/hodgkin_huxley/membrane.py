"""The membrane: gates, conductances and currents."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from graphs.runtime.errors import InputError
from numeric.arguments import finite, one_of, positive
from numeric.hodgkin_huxley.conventions import REST_MV, REVERSAL_POTENTIALS, check_convention

CONSTANTS = ("g_potassium", "g_sodium", "g_leak", "e_potassium", "e_sodium", "e_leak")

_BY_CONVENTION: Any = None
_GAS_CONSTANT = 8.314462618  # J/(mol K)
_FARADAY_CONSTANT = 96485.33212  # C/mol


@dataclass(frozen=True)
class Membrane:
    """The constants of the membrane. Its capacitance is 1 µF/cm².

    Attributes:
        g_potassium: The largest conductance of the potassium channels, in mS/cm².
        g_sodium: That of the sodium channels.
        g_leak: The conductance of the leak.
        e_potassium: The reversal potential in mV. Default: −12, or −77 if modern.
        e_sodium: Default: 120, or 50 if modern.
        e_leak: Default: 10.6, or −54.4 if modern.
        convention: Where the neuron rests: at 0 mV ("original") or at −65 mV ("modern"). All
            potentials that go in or come out are on that scale.
        unusual: Whether to take potentials that look like those of the other convention, as in
            a bath with little sodium.

    Raises:
        InputError: If the constants mix the conventions.

    Example:
        >>> round(Membrane(convention="modern").rest_state()[0], 2)
        -65.0
    """

    g_potassium: float = 36.0
    g_sodium: float = 120.0
    g_leak: float = 0.3
    e_potassium: float = _BY_CONVENTION
    e_sodium: float = _BY_CONVENTION
    e_leak: float = _BY_CONVENTION
    convention: str = "original"
    unusual: bool = False

    def __post_init__(self) -> None:
        usual = REVERSAL_POTENTIALS[one_of(self.convention, "the convention", REST_MV)]
        for name in CONSTANTS:
            given, least = getattr(self, name), -np.inf if name in usual else 0
            value = finite(usual.get(name) if given is None else given, name, least)
            object.__setattr__(self, name, value)
        if not self.unusual:
            check_convention({name: getattr(self, name) for name in usual}, self.convention)

    @property
    def offset_mv(self) -> float:
        """What its convention adds to a potential that is measured from rest."""
        return REST_MV[self.convention]

    def from_rest(self) -> tuple[float, ...]:
        """The six constants, with the potentials measured from rest."""
        return tuple(getattr(self, n) - self.offset_mv * n.startswith("e_") for n in CONSTANTS)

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
            opening, closing = gate_rates(v, self.convention)
            return opening / (opening + closing)

        potentials = self.e_potassium, self.e_sodium, self.e_leak
        grid = np.linspace(min(potentials) - 1, max(potentials) + 1, 2001)
        outward = int(np.argmax(self.current(grid, *settled(grid)) > 0))
        if not outward:
            raise InputError("a membrane without conductances has no rest state")
        v = brentq(lambda v: self.current(v, *settled(v)), grid[outward - 1], grid[outward])
        n, m, h = settled(v).tolist()
        return float(v), n, m, h


def gate_rates(
    voltage_mv: ArrayLike, convention: str = "original"
) -> tuple[np.ndarray, np.ndarray]:
    """The opening rates α and the closing rates β in 1/ms; the first axis runs over n, m, h.

    Args:
        voltage_mv: One potential, or an array of them.
        convention: "original" or "modern", as for `Membrane`.

    Returns:
        α and β.

    Example:
        >>> gate_rates(0)[0].round(6).tolist()
        [0.058198, 0.223564, 0.07]
    """
    from scipy.special import expit, exprel

    v = np.asarray(voltage_mv, float) - REST_MV[one_of(convention, "the convention", REST_MV)]
    opening = 0.1 / exprel(1 - v / 10), 1 / exprel(2.5 - v / 10), 0.07 * np.exp(-v / 20)
    closing = 0.125 * np.exp(-v / 80), 4 * np.exp(-v / 18), expit(v / 10 - 3)
    return np.array(opening), np.array(closing)


def nernst_potential(
    outside: float, inside: float, *, valence: int = 1, temperature_k: float = 279.45
) -> float:
    """RΘ/(zF) · ln(outside/inside) in mV, on the absolute scale, for an ion's concentrations.

    Args:
        outside: The concentration outside the cell.
        inside: That inside, in the same unit.
        valence: The ion's charge z.
        temperature_k: Θ, in kelvin.

    Returns:
        The potential, as the modern convention has it.

    Raises:
        InputError: If an argument is out of its range.

    Example:
        >>> round(nernst_potential(10, 1, temperature_k=298.15), 2)
        59.16
    """
    if finite(valence, "valence") == 0:
        raise InputError("valence must not be 0")
    thermal = 1000 * _GAS_CONSTANT * positive(temperature_k, "temperature_k") / _FARADAY_CONSTANT
    logs = np.log([positive(outside, "outside"), positive(inside, "inside")])
    return float(thermal / valence * (logs[0] - logs[1]))
