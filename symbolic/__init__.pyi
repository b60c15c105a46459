from .bases import coefficients_in_basis
from .chromatic.number import chromatic_number
from .chromatic.polynomial import chromatic_polynomial, chromatic_value
from .display import format_polynomial, to_sympy
from .planning.plan import Plan
from .plans import plan_polynomial
from .resources import Options

__all__ = [
    "Options",
    "Plan",
    "chromatic_number",
    "chromatic_polynomial",
    "chromatic_value",
    "coefficients_in_basis",
    "format_polynomial",
    "plan_polynomial",
    "to_sympy",
]
