"""The text files of NEST's spike recorder, which writes one for each thread."""

import os
import re
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from deltasum.files.spikes.hints import Hints
from deltasum.files.spikes.recording import Recording, from_pairs
from deltasum.files.spikes.rows import read_rows
from deltasum.files.text.encodings import numbered_lines, quoted, read_text
from deltasum.files.text.tables import parse_table
from graphs.runtime.errors import InputError
from numeric.arguments import positive

_PART = re.compile(r"(.*-[0-9]+)-[0-9]+\.(?:gdf|dat)")  # label, recorder and thread
_HEADER = re.compile(r"^sender\ttime_(?:ms|step)\b.*\n?", re.MULTILINE)
_COMMENT = re.compile(r"^#.*\n?", re.MULTILINE)


def is_nest(text: str, name: str) -> bool:
    """Version 3 has a header. Version 2 has none, and is known by its suffix."""
    if _HEADER.search(text, 0, 1000):
        return True
    first = next(numbered_lines(text[:1000]), (0, ""))[1]
    return name.lower().removesuffix(".gz").endswith(".gdf") and first[:1].isdigit()


def read_nest(text: str, name: str, hints: Hints) -> Recording:
    """One file, or several that were joined end to end."""
    if part := _PART.fullmatch(os.path.basename(name)):
        parts = [p for p in _parts(Path(name).parent) if p.name.startswith(f"{part[1]}-")]
        if len(parts) > 1:
            warnings.warn(
                f"{name}: this is one of {len(parts)} files of its recorder, each with the neurons "
                "of one thread; give their folder to read them all",
                stacklevel=2,
            )
    header = _HEADER.search(text, 0, 1000)
    if header is None:
        return _read_version_2(text, name, hints)
    top, body = text[: header.end()], text[header.end() :]
    if "sender" in body:
        body = _COMMENT.sub("", body.replace(header[0], ""))
    if "time_step" in header[0]:
        return _read_steps(top + body, name, hints)
    return read_rows(top + body, name, hints)


def read_folder(folder: Path, hints: Hints) -> Recording:
    """All the spike files in a folder. NEST numbers its neurons across recorders."""
    texts = {path: read_text(path) for path in _parts(folder)}
    spikes = [
        text if text.endswith("\n") else f"{text}\n"
        for path, text in texts.items()
        if is_nest(text, path.name) and not re.search(r"time_ms\t\w", text[:1000])
    ]
    if not spikes:
        raise InputError(
            f"{folder}: a folder must be Phy's, with spike_times.npy, or hold NEST's spike files, "
            "named as spikes-12-0.dat or .gdf"
        )
    name = str(folder) if len(spikes) == 1 else f"{folder} ({len(spikes)} files joined)"
    return read_nest("".join(spikes), name, hints)


def _parts(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*-*-*.*") if _PART.fullmatch(path.name))


def _read_version_2(text: str, name: str, hints: Hints) -> Recording:
    number, first = next(numbered_lines(text[:1000]))
    if len(first.split()) != 2:
        raise InputError(
            f"{name}, line {number}: {quoted(first)} is not a sender and a time; put a header "
            "above the columns, such as: sender time_ms weight"
        )
    if hints.unit is None:
        warnings.warn(
            f"{name}: the times are taken as ms, as NEST writes them; --time-unit says otherwise",
            stacklevel=3,
        )
    return read_rows(text, name, replace(hints, unit=hints.unit or "ms"), ["sender", "time"])


def _read_steps(text: str, name: str, hints: Hints) -> Recording:
    """With time_in_steps, a spike is at step × resolution − offset, and the offset is in ms."""
    if hints.rate is None:
        raise InputError(
            f"{name}: the times are in steps; give the steps a second with --rate, which is "
            "10000 for a resolution of 0.1 ms"
        )
    table = parse_table(text, name, columns=["sender", "time_step"])
    senders, steps, offsets = (
        np.array(table.floats(table.require(key))) for key in ("sender", "time_step", "time_offset")
    )
    times = steps * 1000 / positive(hints.rate, "--rate") - offsets
    return from_pairs(name, senders, times, "ms", hints.to)
