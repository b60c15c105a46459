"""Several spike times in one line or one cell."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from deltasum.files.spikes.time_units import plain_times, time_parser
from deltasum.files.text.encodings import quoted
from graphs.runtime.errors import InputError

PADDING = ("nan", "na")

_BRACKETS = str.maketrans('[](){}"', " " * 7)
_TIGHT_COMMA = re.compile(r"[0-9],[0-9]")
_OTHER_SEPARATOR = re.compile(r"[0-9][\s;]+[-+−]?[0-9]")
_SURELY_SEPARATES = re.compile(r",[0-9]*,|,[\s-]|,$")


def parse_time_lists(
    texts: Sequence[str],
    unit: str,
    place: Callable[[int], str],
    *,
    comma_is_free: bool = False,
    padded: bool = False,
) -> list[np.ndarray]:
    """Seconds from numbers with blanks, commas or semicolons between them, in brackets or not.

    If `comma_is_free`, as in a table of semicolons, 0,5 alone is one number. NaN may fill the end
    of a list, and is dropped; if `padded`, it may stand anywhere, and is kept.

    >>> parse_time_lists(["[10, 20]", ""], "ms", str)
    [array([0.01, 0.02]), array([], dtype=float64)]
    """
    texts = [text.translate(_BRACKETS) for text in texts]
    decimal_comma = _has_decimal_commas(texts, place, comma_is_free)
    separators = str.maketrans(";" if decimal_comma else ";,", " " if decimal_comma else "  ")
    parse, trains = time_parser(unit, "s"), []
    for index, text in enumerate(texts):
        words = text.translate(separators).split()
        times = plain_times(words, unit, "s")
        while times is None and not padded and words and words[-1].lower() in PADDING:
            words.pop()
        try:
            if times is None:
                values = (
                    np.nan if padded and w.lower() in PADDING else parse(w, True) for w in words
                )
                times = np.fromiter(values, float)
            trains.append(times)
        except InputError as error:
            raise InputError(f"{place(index)}: {error}") from None
    return trains


def _has_decimal_commas(texts: Sequence[str], place: Callable[[int], str], free: bool) -> bool:
    tight = next((i for i, text in enumerate(texts) if _TIGHT_COMMA.search(text)), None)
    if tight is None:
        return False
    separates = any("." in text or _SURELY_SEPARATES.search(text) for text in texts)
    spaced = any(_OTHER_SEPARATOR.search(text) for text in texts)
    if separates != spaced:
        return spaced
    if free and not separates:
        return True
    raise InputError(
        f"{place(tight)}: the comma in {quoted(texts[tight].strip())} may be part of a number or "
        "stand between two; use decimal points, and blanks between the times"
    )
