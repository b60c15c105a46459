from .closed_form import ClosedForm
from .lattices import lattice_strip
from .matrix import TransferMatrix
from .polynomial import strip_polynomial
from .recurrence import Recurrence, strip_recurrence
from .strip import Strip
from .transfer import transfer_matrix

__all__ = [
    "ClosedForm",
    "Recurrence",
    "Strip",
    "TransferMatrix",
    "lattice_strip",
    "strip_polynomial",
    "strip_recurrence",
    "transfer_matrix",
]
