"""The inner packages' common names, which ``import deltasum`` offers too."""

from graphs import CheckError, InputError, TooLargeError, family
from numeric import polynomial_zeros
from symbolic import chromatic_number, chromatic_polynomial, to_sympy

__all__ = [
    "CheckError",
    "InputError",
    "TooLargeError",
    "chromatic_number",
    "chromatic_polynomial",
    "family",
    "polynomial_zeros",
    "to_sympy",
]
