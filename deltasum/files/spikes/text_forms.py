"""Telling a table of spikes from one train a line, and reading the latter."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from deltasum.files.spikes.recording import Recording
from deltasum.files.spikes.rows import header_names, read_rows
from deltasum.files.spikes.time_lists import parse_time_lists
from deltasum.files.spikes.time_units import agreed_unit
from deltasum.files.text.encodings import Source, numbered_lines, read_text, source_name
from deltasum.files.text.tables import column_key, parse_table
from graphs.runtime.errors import InputError

TEXT_FORMS = ("lines", "table")

_WORD = re.compile(r"[\s\"',;]*+(?!(?:nan|inf|na)\b)[^\W\d]", re.IGNORECASE)
_ZEROS_AND_ONES = re.compile(r"(?:[01](?:\.0*+(?:e\+00)?)?(?:[\s,;]++|$)){3,}+")
_MANY_LINES = 20


def read_text_form(
    source: Source, labels: Sequence[str], unit: str | None, form: str | None
) -> Recording:
    """A text with a header is a table, and one without has a train on each line."""
    text, name = read_text(source), source_name(source)
    if form == "table" or (form is None and _has_header(text, name, labels)):
        return read_rows(text, name, labels, unit)
    lines = list(enumerate(text.removesuffix("\n").split("\n") if text else [], 1))
    lines = [(number, line) for number, line in lines if not line.lstrip().startswith("#")]
    filled = [line.strip() for _, line in lines if line.strip()]
    if form is None and filled and all(map(_ZEROS_AND_ONES.fullmatch, filled)):
        raise InputError(f"{name}: this looks like a 0/1 raster; give the bins' width with --bin")
    trains = parse_time_lists(
        [line.partition(" #")[0] for _, line in lines],
        agreed_unit(name, None, unit) if lines else "s",
        lambda index: f"{name}, line {lines[index][0]}",
    )
    if form is None and _like_columns(trains):
        raise InputError(
            f"{name}: this may be one spike a row; add a header such as trial,neuron,time_s, or "
            "give --format lines if each line is a train"
        )
    return Recording(name, {"1": trains})


def _has_header(text: str, name: str, labels: Sequence[str]) -> bool:
    top = text[:200_000]
    if any(_WORD.match(line) for _, line in islice(numbered_lines(top), 1)):
        return True
    known = set(map(column_key, header_names(labels)))
    with suppress(InputError):  # a header in a comment, or below a title that starts with a digit
        header = parse_table(top, name, columns=known, header=False, ragged=True).header
        return bool(header) and len(known.intersection(map(column_key, header))) >= min(
            len(header), 2
        )
    return False


def _like_columns(trains: Sequence[np.ndarray]) -> bool:
    """Whether many lines make one rising column, or a few of which one keeps repeating itself."""
    filled = [train for train in trains if len(train)]
    widths = set(map(len, filled))
    if len(filled) < _MANY_LINES or len(widths) > 1 or max(widths) > 3:
        return False
    if widths == {1}:
        return len(filled) == len(trains) and bool((np.diff(np.concatenate(filled)) >= 0).all())
    return any(2 * len(set(column)) <= len(filled) for column in zip(*filled, strict=True))
