"""The ground-state degeneracy of the Potts antiferromagnet on an infinite strip."""

import numpy as np

from graphs.runtime.errors import InputError
from graphs.runtime.progress import Progress, silent
from numeric.arguments import finite
from numeric.strips.operators import operator_of
from numeric.strips.spectrum import FINE, Spectrum
from symbolic.strips.reach import misses_eigenvalues
from symbolic.strips.strip import Strip
from symbolic.strips.transfer import transfer

_DIGITS = 140  # of q^(layer size), whose square must fit in a double


def degeneracy_per_site(strip: Strip, q: float, *, progress: Progress | None = None) -> float:
    """W(q), the limit of |P_n(q)|^(1/vertices); its logarithm is the entropy per site.

    This is |λ|^(1/layer size) for the largest eigenvalue that contributes at this very q. So it is
    0 if there are too few colours, and 1 for two colours on a bipartite lattice.

    Args:
        strip: The layer and its links.
        q: The number of colours, which need not be whole.
        progress: Is called with the name of a stage and the share of it that is done.

    Returns:
        W(q), in floating point.

    Raises:
        InputError: q is not finite, or so large that the eigenvalue would overflow.
        TooLargeError: The strip is too wide.

    Example:
        >>> from symbolic.strips import lattice_strip
        >>> round(degeneracy_per_site(lattice_strip("square:2"), 3) ** 2, 9)
        3.0
    """
    q = finite(q, "q")
    operator = operator_of(strip, progress or silent)
    if abs(q) > (limit := 10.0 ** (_DIGITS // len(strip.layer))):
        raise InputError(f"q is at most {limit:g} in size for this strip, not {q:g}")
    spectrum = Spectrum(operator, weights_vanish=q % 1 == 0 or misses_eigenvalues(transfer(strip)))
    largest = float(abs(spectrum(np.array([q]), FINE)["values"][0, 0]))
    if q % 1 == 0 and largest < 0.5:
        return 0.0  # integers cannot decay slowly: this is the rounding of a nilpotent matrix
    return largest ** (1 / len(strip.layer))
