from .api import (
    CheckError,
    InputError,
    Options,
    TooLargeError,
    chromatic_number,
    chromatic_polynomial,
    derive,
    family,
    flow_polynomial,
    polynomial_zeros,
    potts_partition_function,
    reliability_polynomial,
    to_sympy,
    tutte_polynomial,
)
from .files.graphs.read import read_graph, read_graphs
from .files.spikes.trials import read_trials

__all__ = [
    "CheckError",
    "InputError",
    "Options",
    "TooLargeError",
    "chromatic_number",
    "chromatic_polynomial",
    "derive",
    "family",
    "flow_polynomial",
    "polynomial_zeros",
    "potts_partition_function",
    "read_graph",
    "read_graphs",
    "read_trials",
    "reliability_polynomial",
    "to_sympy",
    "tutte_polynomial",
]
