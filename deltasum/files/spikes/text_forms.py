"""Telling a table of spikes from one train a line, and reading the latter."""

import json
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

import numpy as np

from deltasum.files.spikes.grids import find_pairs, grid_part, padded_trains
from deltasum.files.spikes.hints import Hints
from deltasum.files.spikes.named_arrays import from_arrays
from deltasum.files.spikes.nest import is_nest, read_nest
from deltasum.files.spikes.recording import Recording, from_pairs, without_padding
from deltasum.files.spikes.rows import header_names, read_rows
from deltasum.files.spikes.time_lists import parse_time_lists
from deltasum.files.spikes.time_units import agreed_unit
from deltasum.files.text.encodings import Source, numbered_lines, read_text, source_name
from deltasum.files.text.tables import column_key, parse_table
from graphs.runtime.errors import InputError

_WORD = re.compile(r"[\s\"',;]*+(?!(?:nan|inf|na)\b)[^\W\d]", re.IGNORECASE)
_ZEROS_AND_ONES = re.compile(r"(?:[01](?:\.0*+(?:e\+00)?)?(?:[\s,;]++|$)){3,}+")
_NESTED = re.compile(r"\s*\[\s*(\[[^\[\]]*\](?:\s*,?\s*\[[^\[\]]*\])*+)\s*,?\s*\]\s*")
_MANY_LINES = 20


def read_text_form(source: Source, hints: Hints) -> Recording:
    """A text with a header is a table. One without holds trains, or pairs of neuron and time."""
    text, name = read_text(source), source_name(source)
    if hints.rate is not None and "time_step" not in text[:1000]:
        raise InputError(f"{name}: --rate is for a Phy folder, or for NEST's times in steps")
    if hints.form in (None, "table", "pairs") and is_nest(text, name):
        return read_nest(text, name, hints)
    if re.match(r'\s*\{\s*"', text):
        return _read_json(text, name, hints)
    if nested := _NESTED.fullmatch(text):  # a list of lists, however its lines are broken
        lists = re.findall(r"\[[^\]]*\]", nested[1])
        text = "\n".join(each.replace("\n", " ") for each in lists)
    if hints.form == "table" or (
        hints.form in (None, "columns") and _has_header(text, name, hints)
    ):
        return read_rows(text, name, hints)
    return _read_lines(text, name, hints)


def _read_lines(text: str, name: str, hints: Hints) -> Recording:
    lines = list(enumerate(text.removesuffix("\n").split("\n") if text else [], 1))
    lines = [(number, line) for number, line in lines if not line.lstrip().startswith("#")]
    texts = [line.partition(" #")[0] for _, line in lines]
    filled = [line.strip() for line in texts if line.strip()]
    if hints.form is None and filled and all(map(_ZEROS_AND_ONES.fullmatch, filled)):
        raise InputError(f"{name}: this looks like a 0/1 raster; give the bins' width with --bin")
    unit = agreed_unit(name, None, hints.unit) if lines else "s"

    def place(index: int) -> str:
        return f"{name}, line {lines[index][0]}"

    def parse(part: list[str], unit: str) -> list[np.ndarray]:
        return parse_time_lists(part, unit, place, padded=True)

    # The top is enough to tell a list of spikes, which is then read as a table is.
    top = [train for train in parse(texts[:5000], "s") if len(train)]
    if len(set(map(len, top))) == 1 and (pairs := find_pairs(np.array(top), name, hints)):
        if len(top[0]) != 2:
            neurons, times = (np.array(top), np.array([t for t in parse(texts, unit) if len(t)]))
            return from_pairs(name, grid_part(neurons, pairs[0]), grid_part(times, pairs[1]), "s")
        header = ["neuron", "time"] if pairs[0] == 0 else ["time", "neuron"]
        return read_rows(re.sub(r"[\[\]()]", "", text), name, hints, header)
    if hints.form == "pairs":
        raise InputError(f"{name}: --format pairs needs two numbers on each line")
    trains = parse(texts, unit)
    if hints.form is None and _is_one_column(trains):
        raise InputError(
            f"{name}: this may be one spike a row; give --format columns if it is one train, or "
            "--format lines if each line is a train"
        )
    trains = _unpadded(trains, texts, name, place, hints)
    blank = len(texts) - len("\n".join(texts).rstrip().split("\n"))
    if blank and filled and len(trains) == len(texts) and not hints.trial_table:
        warnings.warn(
            f"{name}: {blank} blank line(s) at the end count as trains without spikes; delete them "
            "if they are not",
            stacklevel=3,
        )
    one = hints.form == "columns" and len(trains) == 1
    return Recording(name, {"1": trains}, continuous=one)


def _unpadded(
    trains: list[np.ndarray], texts: list[str], name: str, place: Callable[[int], str], hints: Hints
) -> list[np.ndarray]:
    widths = set(map(len, trains)) - {0}
    if not widths:
        return trains
    if hints.form == "columns":
        if any(re.search(r"(^|[,;\t]) *[,;\t] *[-0-9.]", text) for text in texts):
            raise InputError(f"{name}: fill the empty cells with NaN, or name the columns")
        trains = [np.pad(t, (0, max(widths) - len(t)), constant_values=np.nan) for t in trains]
        return padded_trains(np.array(trains), name, hints)
    if len(widths) == 1:
        found = padded_trains(np.array([t for t in trains if len(t)]), name, hints)
        if len(found) != sum(map(bool, map(len, trains))):
            return found
        rest = iter(found)
        return [next(rest) if len(train) else train for train in trains]
    return [without_padding(train, place(index)) for index, train in enumerate(trains)]


def _read_json(text: str, name: str, hints: Hints) -> Recording:
    """An object of lists, such as NEST's events or Brian2's spike trains."""
    try:
        arrays = {key: np.array(values) for key, values in json.loads(text).items()}
        if any(array.dtype.kind not in "biufU" for array in arrays.values()):
            raise ValueError
    except (ValueError, RecursionError):
        raise InputError(f"{name}: as JSON, it must be one object of lists of numbers") from None
    return from_arrays(arrays, name, hints)


def _has_header(text: str, name: str, hints: Hints) -> bool:
    top = text[:200_000]
    first = "".join(line for _, line in islice(numbered_lines(top), 1))
    if _WORD.match(first):
        return True
    known = set(map(column_key, [*header_names(hints), "i"]))
    with suppress(InputError):  # a header in a comment, or below a title that starts with a digit
        header = parse_table(top, name, columns=known, header=False, ragged=True).header
        named = known.intersection(map(column_key, header))
        return bool(header) and (len(named) >= min(len(header), 2) or _names_times(named))
    return False


def _names_times(keys: set[str]) -> bool:
    return any(re.fullmatch(r"(spike_)?(t|times?)_(ms|us|s)", key) for key in keys)


def _is_one_column(trains: list[np.ndarray]) -> bool:
    """Whether many lines hold one number each, and these rise."""
    if len(trains) < _MANY_LINES or set(map(len, trains[:-1])) != {1} or len(trains[-1]) > 1:
        return False
    return bool((np.diff(np.concatenate(trains)) >= 0).all())
