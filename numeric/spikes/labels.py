"""The classes that the labels of trials form."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from graphs.runtime.errors import InputError
from numeric.spikes.trains import listed


def checked_labels(labels: Iterable[Any], count: int, name: str = "labels") -> tuple[Hashable, ...]:
    """One label for each of `count` trials, none of them missing."""
    found = tuple(x.item() if isinstance(x, np.generic) else x for x in listed(labels, name))
    if len(found) != count:
        raise InputError(f"there are {count} trials, but {len(found)} {name}")
    for index, label in enumerate(found):
        missing = label is None or (isinstance(label, float) and math.isnan(label))
        if missing or not isinstance(label, Hashable):
            raise InputError(f"{name}[{index}] must be a name or a number, not {label!r:.40}")
    return found


def class_codes(labels: tuple[Hashable, ...]) -> tuple[tuple[Hashable, ...], np.ndarray]:
    """The distinct labels, numbers first and by value, and each trial's index among them.

    >>> class_codes(("10", "-2", "b", "10"))
    (('-2', '10', 'b'), array([1, 0, 2, 1]))
    """
    classes = tuple(sorted(dict.fromkeys(labels), key=_by_value))
    index = {label: code for code, label in enumerate(classes)}
    return classes, np.array([index[label] for label in labels], dtype=np.intp)


def decodable_classes(labels: Iterable[Any], count: int) -> tuple[tuple[Hashable, ...], np.ndarray]:
    """As `class_codes`, where there must be two classes of two trials at least."""
    classes, codes = class_codes(checked_labels(labels, count))
    if len(classes) < 2:
        raise InputError(f"decoding needs at least 2 classes of trials, not {len(classes)}")
    if (sizes := np.bincount(codes)).min() < 2:
        lonely = classes[sizes.argmin()]
        raise InputError(f"the class {lonely!r:.40} has only one trial; each needs at least 2")
    return classes, codes


def _by_value(label: Any) -> tuple[float, str]:
    try:
        value = float(label)
    except (TypeError, ValueError, OverflowError):
        value = math.inf
    return value if math.isfinite(value) else math.inf, str(label)
