"""The reduced generating function of a strip, and the shortest recurrence that it gives."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

from flint import fmpz_mpoly, fmpz_poly, nmod_poly

from graphs.runtime.errors import CheckError, TooLargeError
from graphs.runtime.progress import Progress
from symbolic.algebra.coefficients import XY
from symbolic.algebra.presented import presented
from symbolic.engines.resources import Options, Resources
from symbolic.strips.closed_form import ClosedForm, solve
from symbolic.strips.determinants import generating_function
from symbolic.strips.matrix import TransferMatrix, first_terms
from symbolic.strips.strip import Strip, checked_length, mean_zero
from symbolic.strips.transfer import transfer_matrix

Series = Sequence[fmpz_poly]
"""A polynomial in x, lowest power first, whose coefficients are polynomials in q."""

MAX_DEGREE = 20_000
_PRIME, _POINT = 2**61 - 1, 0x5DEECE66D2B7E15


@dataclass(frozen=True, repr=False)
class Recurrence:
    """P_n = Σ c_i·P_(n−i) for n ≥ `valid_from`, where c_1, …, c_r are the `coefficients`.

    Σ P_n·x^n, over n ≥ 1, is `numerator` / `denominator` in lowest terms.

    Attributes:
        numerator: Its coefficients of x^0, x^1, …, which are polynomials in q.
        denominator: The same for the denominator.
    """

    numerator: tuple[fmpz_poly, ...]
    denominator: tuple[fmpz_poly, ...]

    @property
    def coefficients(self) -> tuple[fmpz_poly, ...]:
        return tuple(-term for term in self.denominator[1:])

    @property
    def order(self) -> int:
        return len(self.denominator) - 1

    @property
    def valid_from(self) -> int:
        return max(len(self.numerator), self.order + 1)

    def __repr__(self) -> str:
        return f"<Recurrence of order {self.order}>"

    def polynomials(self, length: int) -> list[fmpz_poly]:
        """P_1, …, P_length."""
        found = self._terms(length)
        for n, polynomial in enumerate(found):  # one at a time, since each is copied
            found[n] = presented(polynomial, "q")
        return found

    def _terms(self, length: int) -> list[fmpz_poly]:
        """The long sums here and in `_power` use plain polynomials, which are not copied."""
        self._check_length(length)
        found, coefficients = [fmpz_poly([])], list(map(fmpz_poly, self.coefficients))
        for n in range(1, length + 1):
            start = fmpz_poly(self.numerator[n]) if n < len(self.numerator) else 0
            found.append(start + _dot(coefficients, found[: -self.order - 1 : -1]))
        return found[1:]

    def polynomial(self, length: int) -> fmpz_poly:
        """P_length. A long strip takes a logarithmic number of steps."""
        self._check_length(length)
        first = self.valid_from - self.order
        if length < first + 4 * self.order:
            return presented(self._terms(length)[-1], "q")
        # If t^k leaves the remainder Σ a_i·t^i, then P_(n+2k) = Σ a_i·a_j·P_(n+i+j).
        half, odd = divmod(length - first, 2)
        remainder = self._power(half)
        known = self._terms(first + 2 * self.order)[first - 1 + odd :]
        total = _dot(remainder, [_dot(remainder, known[i:]) for i in range(self.order)])
        return presented(total, "q")

    def closed_form(self) -> ClosedForm | None:
        """P_n as a formula in n, if the order is 1 or 2."""
        if self.order > 2:
            return None
        first = self.valid_from - self.order
        return solve(self.coefficients, self.polynomials(first + 1)[-2:], first)

    def _check_length(self, length: int) -> None:
        check_degree(checked_length(length) * self.numerator[1].degree())

    def _power(self, exponent: int) -> list[fmpz_poly]:
        """t^exponent modulo t^r − Σ c_i·t^(r−i), by repeated squaring."""
        power, coefficients = [fmpz_poly([1])], list(map(fmpz_poly, self.coefficients))
        for bit in map(int, bin(exponent)[2:]):
            square = [fmpz_poly([])] * (2 * len(power) - 1 + bit)
            for i, a in enumerate(power):
                square[2 * i + bit] += a * a
                for j, b in enumerate(power[:i]):
                    square[i + j + bit] += 2 * a * b
            while len(square) > self.order:
                top = square.pop()
                for i, coefficient in enumerate(coefficients, 1):
                    square[-i] += top * coefficient
            power = square
        return power


def strip_recurrence(
    strip: Strip,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Recurrence:
    """The shortest linear recurrence of the strip's chromatic polynomials.

    It is proved, not fitted: by Cayley and Hamilton the transfer matrix's characteristic polynomial
    is a recurrence, and the factor that it shares with the numerator is divided out exactly.

    Args:
        strip: The layer and its links.
        workers: How many cores to use; all by default.
        progress: Is called with the name of a stage and the share of it that is done.
        executor: Spreads the work, for example over a Dask cluster.

    Returns:
        The recurrence, which also gives P_n for any n.

    Raises:
        TooLargeError: There are over 1200 states, or the work would take over about 80 minutes of
            one core.

    Example:
        >>> import networkx as nx
        >>> ladder = strip_recurrence(Strip(nx.path_graph(2)))
        >>> ladder.order, ladder.coefficients[0].coeffs()  # P_n = (3 - 3q + q²)·P_(n-1)
        (1, [3, -3, 1])
    """
    resources = Resources.of(Options(workers=workers, progress=progress, executor=executor))
    matrix = transfer_matrix(strip, progress=progress)
    mean = round(mean_zero(strip))
    numerator, denominator = map(_trimmed, generating_function(matrix, mean, resources))
    _check(matrix, numerator, denominator)
    if not _coprime(numerator, denominator):
        numerator, denominator = _in_lowest_terms(numerator, denominator)
    top, bottom = (tuple(presented(p, "q") for p in side) for side in (numerator, denominator))
    return Recurrence(top, bottom)


def check_degree(degree: int) -> None:
    """Refuse a polynomial whose coefficients would fill hundreds of megabytes."""
    if degree > MAX_DEGREE:
        shown = f"{degree:,}" if degree < 10**30 else "over 10^30"
        raise TooLargeError(
            f"a strip of {shown} vertices, and the limit is {MAX_DEGREE:,}; try a shorter one"
        )


def _dot(left: Series, right: Series) -> fmpz_poly:
    return sum((a * b for a, b in zip(left, right, strict=False)), fmpz_poly([]))


def _trimmed(series: Series) -> Series:
    return series[: max(power for power, term in enumerate(series) if term != 0) + 1]


def _at_point(series: Series) -> nmod_poly:
    return nmod_poly([nmod_poly(term, _PRIME)(_POINT) for term in series], _PRIME)


def _check(matrix: TransferMatrix, numerator: Series, denominator: Series) -> None:
    """Compare with powers of the matrix, at a point and a prime that had no part in the result."""
    count = 2 * len(matrix) + 1
    series = nmod_poly([0, *first_terms(matrix, _POINT, _PRIME, count - 1)], _PRIME)
    if series.mul_low(_at_point(denominator), count) != _at_point(numerator):
        raise CheckError("the generating function does not match the powers of the transfer matrix")


def _coprime(numerator: Series, denominator: Series) -> bool:
    """A quick proof: a common factor would keep its degree in x wherever the denominator does."""
    top, bottom = _at_point(numerator), _at_point(denominator)
    return bottom.degree() == len(denominator) - 1 and top.gcd(bottom).degree() == 0


def _in_lowest_terms(numerator: Series, denominator: Series) -> tuple[Series, Series]:
    top, bottom = (
        XY.from_dict({(i, k): c for i, p in enumerate(series) for k, c in enumerate(p.coeffs())})
        for series in (numerator, denominator)
    )
    common = top.gcd(bottom)
    common *= common[0, 0]  # ±1, and the denominator is to start with 1
    return _series(top / common), _series(bottom / common)


def _series(polynomial: fmpz_mpoly) -> Series:
    length, degree = (int(highest) + 1 for highest in polynomial.degrees())
    rows = [[0] * degree for _ in range(length)]
    for (i, k), coefficient in polynomial.terms():
        rows[i][k] = coefficient
    return [fmpz_poly(row) for row in rows]
