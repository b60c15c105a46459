"""Zeros as decimal text, with a radius that also covers the rounding."""

from decimal import ROUND_CEILING, Context, Decimal
from typing import Any

import mpmath

from numeric.zeros.find import Zero

COLUMNS = ("re", "im", "multiplicity", "radius")
_GUARD_DIGITS = 2  # so that the printed radius is still below 10^-digits of the zero's size
_UPWARDS = Context(prec=2, rounding=ROUND_CEILING)


def zero_record(zero: Zero, digits: int) -> dict[str, Any]:
    """The keys of `COLUMNS`. The zero lies within the radius of the very decimals given."""
    if not zero.radius and zero.value.real % 1 == 0 and not zero.value.imag:
        parts, radius = [str(int(zero.value.real)), "0"], "0"
    else:
        shown = digits + _GUARD_DIGITS
        parts = [mpmath.nstr(p, shown) if p else "0" for p in (zero.value.real, zero.value.imag)]
        error = zero.radius + abs(zero.value) * mpmath.mpf(10) ** (1 - shown) * 0.51
        radius = f"{_UPWARDS.plus(Decimal(mpmath.nstr(error * 1.001, 6))):.1e}"
    return dict(zip(COLUMNS, (*parts, zero.multiplicity, radius), strict=True))


def zero_line(zero: Zero, digits: int) -> str:
    """One zero for people to read."""
    real, imaginary = zero.value.real, zero.value.imag
    whole = not zero.radius and real % 1 == 0
    text = str(int(real)) if whole else mpmath.nstr(real, digits)
    if imaginary:
        size = mpmath.nstr(imaginary, digits).lstrip("-")
        text += f" {'-' if imaginary < 0 else '+'} {size}i"
    return text + (f"  (multiplicity {zero.multiplicity})" if zero.multiplicity > 1 else "")
