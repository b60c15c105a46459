"""The chromatic polynomial of a strip of a given length."""

from concurrent.futures import Executor

from flint import fmpz_poly

from graphs.adjacency import simple_adjacency
from graphs.runtime.progress import Progress
from symbolic.engines.resources import Options
from symbolic.polynomials.chromatic import chromatic_polynomial
from symbolic.polynomials.core.checks import check_chromatic
from symbolic.strips.recurrence import check_degree, strip_recurrence
from symbolic.strips.strip import Strip, checked_length
from symbolic.strips.transfer import matrix_if_small

_SHORT_RECURRENCE = 16  # states; a longer one costs more to apply than the layers do to sum out


def strip_polynomial(
    strip: Strip,
    length: int,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> fmpz_poly:
    """The chromatic polynomial P_n of a strip of n layers.

    It comes from the recurrence if that is short, and is otherwise computed directly.

    Args:
        strip: The layer and its links.
        length: The number n of layers.
        workers: How many cores to use; all by default.
        progress: Is called with the name of a stage and the share of it that is done.
        executor: Spreads the work, for example over a Dask cluster.

    Returns:
        P_n, as a polynomial in the number of colours.

    Raises:
        InputError: The length is not a whole number from 1 on.
        TooLargeError: The degree is over 20,000, or the strip is too wide for this machine.

    Example:
        >>> import networkx as nx
        >>> strip_polynomial(Strip(nx.path_graph(3)), 3)(3)
        246
    """
    matrix = matrix_if_small(strip)
    check_degree(checked_length(length) * len(strip.layer))
    graph = strip.graph(length)
    if matrix is None or len(matrix) > _SHORT_RECURRENCE:
        options = Options(workers=workers, progress=progress, executor=executor)
        return chromatic_polynomial(graph, **options)
    polynomial = strip_recurrence(strip, workers=workers).polynomial(length)
    check_chromatic(polynomial, simple_adjacency(graph))
    return polynomial
