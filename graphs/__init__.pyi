from . import bandwidth, covers
from .errors import CheckError, InputError, TooLargeError
from .families import family
from .lattices import diagonal_slice, diluted, lattice
from .random_graphs import random_graph

__all__ = [
    "CheckError",
    "InputError",
    "TooLargeError",
    "bandwidth",
    "covers",
    "diagonal_slice",
    "diluted",
    "family",
    "lattice",
    "random_graph",
]
