"""Checks of arguments, each of which returns the value in the type that the code needs."""

import math
import numbers
from collections.abc import Collection
from typing import Any, cast

import numpy as np

from graphs.runtime.errors import InputError, TooLargeError
from graphs.runtime.machine import default_memory, format_bytes


def finite(value: Any, name: str, least: float = -math.inf) -> float:
    """A finite number that is at least `least`."""
    if not isinstance(value, numbers.Real) or not abs(cast(float, value)) < 1e300:
        raise InputError(f"{name} must be a finite number, not {value!r:.40}")
    if float(value) < least:
        raise InputError(f"{name} must be at least {least:g}, not {value}")
    return float(value)


def positive(value: Any, name: str) -> float:
    """A finite number above 0."""
    if finite(value, name) <= 0:
        raise InputError(f"{name} must be positive, not {value}")
    return float(value)


def whole(value: Any, name: str, least: int = 1) -> int:
    """A whole number that is at least `least`."""
    if not isinstance(value, numbers.Integral) and finite(value, name) % 1:
        raise InputError(f"{name} must be a whole number, not {value}")
    if value < least:
        raise InputError(f"{name} must be at least {least}, not {value}")
    return int(value)


def one_of(value: Any, name: str, choices: Collection[str]) -> str:
    """One of some names."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r:.40}")
    return value


def finite_array(values: Any, name: str, dimensions: int | None = 1) -> np.ndarray:
    """An array of finite doubles."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be an array of real numbers") from None
    if dimensions is not None and array.ndim != dimensions:
        raise InputError(f"{name} must have {dimensions} dimension(s), not shape {array.shape}")
    if not np.isfinite(array).all():
        place = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0].tolist()
        raise InputError(f"{name}{place} is not a finite number")
    return array


def check_memory(size: float, what: str, advice: str) -> None:
    """Refuse a result of `size` bytes that would not fit."""
    if size > 2**26 and size > default_memory():
        raise TooLargeError(f"{what} would take {format_bytes(size)}; {advice}")
