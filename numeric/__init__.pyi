from . import (
    connectivity,
    ensembles,
    hodgkin_huxley,
    inhibition,
    lif,
    mea,
    oscillators,
    spikes,
    strips,
)
from .thermodynamics import Thermodynamics, potts_thermodynamics
from .zeros.find import Zero, polynomial_zeros

__all__ = [
    "Thermodynamics",
    "Zero",
    "connectivity",
    "ensembles",
    "hodgkin_huxley",
    "inhibition",
    "lif",
    "mea",
    "oscillators",
    "polynomial_zeros",
    "potts_thermodynamics",
    "spikes",
    "strips",
]
