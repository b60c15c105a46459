from .api import (
    CheckError,
    InputError,
    TooLargeError,
    chromatic_number,
    chromatic_polynomial,
    family,
    polynomial_zeros,
    to_sympy,
)
from .files.graph_files import read_graph, read_graphs

__all__ = [
    "CheckError",
    "InputError",
    "TooLargeError",
    "chromatic_number",
    "chromatic_polynomial",
    "family",
    "polynomial_zeros",
    "read_graph",
    "read_graphs",
    "to_sympy",
]
