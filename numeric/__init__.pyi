from .thermodynamics import Thermodynamics, potts_thermodynamics
from .zeros.find import Zero, polynomial_zeros

__all__ = [
    "Thermodynamics",
    "Zero",
    "polynomial_zeros",
    "potts_thermodynamics",
]
