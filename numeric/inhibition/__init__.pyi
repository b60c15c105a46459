from .couplings import Convolution, gaussian_kernel, grid_coupling
from .field import Field, deblurring_field
from .iteration import enclosures, relax
from .solving import Response, solve
from .verdicts import Verdict, stability, uniqueness

__all__ = [
    "Convolution",
    "Field",
    "Response",
    "Verdict",
    "deblurring_field",
    "enclosures",
    "gaussian_kernel",
    "grid_coupling",
    "relax",
    "solve",
    "stability",
    "uniqueness",
]
