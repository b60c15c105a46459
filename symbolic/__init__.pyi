from . import bandwidth, cayley_menger, inhibition, strips
from .algebra.bases import coefficients_in_basis
from .algebra.display import format_polynomial, to_sympy
from .chromatic.number import chromatic_number
from .chromatic.polynomial import chromatic_polynomial, chromatic_value
from .classroom.derivation import Derivation, derive
from .classroom.expression import DeltaExpression, kronecker_delta
from .planning.plan import Plan
from .plans import plan_polynomial
from .potts.partition_function import density_of_states, potts_partition_function
from .potts.reliability import (
    connected_subgraph_counts,
    failure_probability,
    reliability_polynomial,
    reliability_value,
)
from .potts.tutte import flow_polynomial, tutte_evaluations, tutte_polynomial
from .resources import Options

__all__ = [
    "DeltaExpression",
    "Derivation",
    "Options",
    "Plan",
    "bandwidth",
    "cayley_menger",
    "chromatic_number",
    "chromatic_polynomial",
    "chromatic_value",
    "coefficients_in_basis",
    "connected_subgraph_counts",
    "density_of_states",
    "derive",
    "failure_probability",
    "flow_polynomial",
    "format_polynomial",
    "inhibition",
    "kronecker_delta",
    "plan_polynomial",
    "potts_partition_function",
    "reliability_polynomial",
    "reliability_value",
    "strips",
    "to_sympy",
    "tutte_evaluations",
    "tutte_polynomial",
]
