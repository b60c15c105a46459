"""The largest power of the distances that is Euclidean."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from graphs.runtime.errors import InputError, TooLargeError
from graphs.runtime.progress import Progress, silent
from symbolic.cayley_menger.certificates import Simplex
from symbolic.cayley_menger.guesses import workable_exponent
from symbolic.cayley_menger.search import find_certificate
from symbolic.cayley_menger.squares import Squares

MAX_DIGITS = 30


@dataclass(frozen=True)
class ExponentBracket:
    """Two exponents between which distances stop being Euclidean.

    Attributes:
        works: d^p is proved Euclidean for 0 < p ≤ `works`.
        fails: It is proved not to be for p ≥ `fails`. None if the distances themselves are
            Euclidean.
    """

    works: Fraction
    fails: Fraction | None


def largest_exponent(
    distances: Any, *, squared: bool = False, digits: int = 6, progress: Progress | None = None
) -> ExponentBracket:
    """The largest p ≤ 1 for which d^p is Euclidean, between two decimals of so many digits.

    If p works, so does every smaller p (Schoenberg). Both ends have checked certificates.

    Args:
        distances: A symmetric matrix: nested lists, or from NumPy, pandas, sympy or flint.
        squared: Whether the matrix holds d² rather than d.
        digits: The number of decimal places, from 1 to 30.
        progress: Is called with the name of a stage and the share of it that is done.

    Returns:
        An exponent that works, and the next one, which fails.

    Raises:
        InputError: The matrix is not one of distances, or holds symbols.
        TooLargeError: An exponent is too near the boundary to be decided.

    Example:
        >>> bracket = largest_exponent([[0, 1, 3], [1, 0, 1], [3, 1, 0]], digits=3)
        >>> float(bracket.works), float(bracket.fails)
        (0.63, 0.631)
    """
    if not isinstance(digits, int) or not 1 <= digits <= MAX_DIGITS:
        raise InputError(
            f"digits must be a whole number from 1 to {MAX_DIGITS}, not {digits!r:.40}"
        )
    squares, steps, progress = Squares.of(distances, squared, 1), 10**digits, progress or silent
    if squares.symbolic:
        raise InputError("the largest exponent needs rational squared distances, without symbols")

    def embeds(step: int) -> bool:
        p = Fraction(step, steps)
        certificate = find_certificate(replace(squares, power=squares.power * p), progress)
        if certificate is None:
            raise TooLargeError(f"the exponent {p} is too near the boundary; ask for other digits")
        return isinstance(certificate, Simplex)

    guess = round(steps * workable_exponent(squares.floats(), 1e-13, 1, min(4 * digits + 2, 50)))
    works, fails, jump = 0, steps + 1, 1
    while fails - works > 1:  # gallop away from the guess, then bisect
        guess = guess if works < guess < fails else 1 if jump == 1 else (works + fails) // 2
        if embeds(guess):
            works, guess = guess, guess + jump
        else:
            fails, guess = guess, guess - jump
        jump *= 4
    return ExponentBracket(
        Fraction(works, steps), Fraction(fails, steps) if fails <= steps else None
    )
