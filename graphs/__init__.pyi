from . import bandwidth, covers
from .families import family
from .lattices import diagonal_slice, diluted, lattice
from .random_graphs import random_graph
from .runtime.errors import CheckError, InputError, TooLargeError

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
