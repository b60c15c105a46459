"""Choosing the engine that derives a strip's transfer matrix."""

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from graphs.runtime.errors import InputError
from graphs.runtime.progress import Progress, silent
from symbolic.strips.layout import Layout
from symbolic.strips.matrix import TransferMatrix
from symbolic.strips.rewriting import small_matrix
from symbolic.strips.strip import Strip

if TYPE_CHECKING:
    from symbolic.strips.circuit import LayerCircuit

_REWRITTEN_TERMS = 100_000  # they take about as long as loading the compiled engine

_small: WeakKeyDictionary[Strip, TransferMatrix | None] = WeakKeyDictionary()
_large: "WeakKeyDictionary[Strip, LayerCircuit]" = WeakKeyDictionary()


def transfer_matrix(strip: Strip, *, progress: Progress | None = None) -> TransferMatrix:
    """The matrix over Z[q] that the delta rules give when they are applied to one layer.

    Args:
        strip: The layer and its links.
        progress: Is called with the name of a stage and the share of it that is done.

    Returns:
        The matrix, with its states and the vector that closes the strip.

    Raises:
        TooLargeError: There are over 1200 states.

    Example:
        >>> import networkx as nx
        >>> matrix = transfer_matrix(Strip(nx.path_graph(3)))
        >>> matrix.states, [entry.coeffs() for entry in matrix.entries[1]]
        (((), ((0, 2),)), [[5, -4, 1], [-2, 1]])
    """
    found = transfer(strip, progress)
    return found if isinstance(found, TransferMatrix) else found.matrix


def transfer(strip: Strip, progress: Progress | None = None) -> "TransferMatrix | LayerCircuit":
    """The matrix in the form that suits its size. It is kept for as long as the strip is."""
    if matrix := matrix_if_small(strip):
        return matrix
    if strip not in _large:
        from symbolic.strips.circuit import LayerCircuit

        _large[strip] = LayerCircuit(Layout.of(strip), progress or silent)
    return _large[strip]


def matrix_if_small(strip: Strip) -> TransferMatrix | None:
    """The matrix, if the rewriting engine finds it in a moment."""
    if not isinstance(strip, Strip):
        raise InputError(f"expected a Strip, not {type(strip).__name__}")
    if strip not in _small:
        _small[strip] = small_matrix(Layout.of(strip), _REWRITTEN_TERMS)
    return _small[strip]
