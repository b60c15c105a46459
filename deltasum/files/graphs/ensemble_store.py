"""An ensemble's results on disk: a header line, then one line of JSON for each graph.

Lines are only ever appended, so a killed run can damage nothing but its last, unfinished line.
"""

import codecs
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from flint import fmpz

from deltasum.files.text.encodings import Source, read_text, source_name
from graphs.runtime.errors import InputError
from numeric.ensembles.members import Member
from numeric.ensembles.samples import Sample

FORMAT, VERSION = "deltasum-ensemble", 1
_HEADER = json.dumps({"format": FORMAT, "version": VERSION})


def read_members(source: Source) -> list[Member]:
    """The graphs stored in a file, each once, also while a run is still adding to it.

    Args:
        source: A file that `run_ensemble` wrote, or ``-`` for standard input.

    Returns:
        The stored results.

    Raises:
        InputError: It is no such file, or a line of it is damaged.
        TooLargeError: It holds over 512 MiB.

    Example:
        >>> import deltasum, pathlib, tempfile
        >>> folder = tempfile.TemporaryDirectory()
        >>> path = pathlib.Path(folder.name, "a.jsonl")
        >>> deltasum.run_ensemble([Sample("cycle:3")], path) == read_members(path)
        True
        >>> folder.cleanup()
    """
    return list(_parse(read_text(source), source_name(source))[0].values())


class EnsembleStore:
    """An open file of results. `members` holds all that it contains."""

    def __init__(self, stream: IO[bytes], name: str) -> None:
        self._stream, self._name = stream, name
        stream.seek(0)
        data = stream.read()
        if data.startswith((b"\x1f\x8b", codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise InputError(f"{name}: results are added only to uncompressed UTF-8 files")
        text = data.decode("utf-8-sig", "replace")
        self.members: dict[Sample, Member] = {}
        if _HEADER.startswith(text):  # new, or cut off within its first line
            self._append(_HEADER[len(text) :])
            return
        self.members, torn = _parse(text, name)
        if torn:
            stream.truncate(data.rfind(b"\n") + 1)
        elif not text.endswith("\n"):
            self._append("")

    def add(self, member: Member) -> None:
        """Store a result; it is on the disk when this returns."""
        self._append(json.dumps(_record(member), separators=(",", ":")))
        self.members[member.sample] = member

    def _append(self, line: str) -> None:
        try:
            rest = line.encode() + b"\n"
            while rest:
                rest = rest[self._stream.write(rest) :]
            os.fsync(self._stream.fileno())
        except OSError as error:
            raise InputError(f"{self._name}: cannot be written ({error.strerror})") from error


@contextmanager
def open_store(path: str | os.PathLike[str]) -> Iterator[EnsembleStore]:
    """Create or resume a file of results. Only one run at a time may have it open."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path}: results are stored in an ordinary file, and this is none")
    try:
        stream = open(path, "a+b", buffering=0)  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from error
    with stream:
        if not _lock(stream):
            raise InputError(f"{path}: another run is writing to it")
        yield EnsembleStore(stream, os.fspath(path))


def _lock(stream: IO[bytes]) -> bool:
    """The system lifts the lock when the process ends, however it ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            stream.seek(2**31 - 2)  # beyond the data, which others may still read
            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # a file system without locks; a graph stored twice is still read once
    return True


def _parse(text: str, name: str) -> tuple[dict[Sample, Member], bool]:
    """The members, and whether the last line is unfinished."""
    lines = text.split("\n")
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    _check_header(filled[0][1] if filled else "", name)
    members: dict[Sample, Member] = {}
    for number, line in filled[1:]:
        try:
            record = json.loads(line)
            if isinstance(record, dict) and "format" in record:  # files that were concatenated
                _check_header(line, name)
                continue
            member = _member(record)
        except InputError:
            raise
        except (ValueError, TypeError, KeyError, RecursionError, OverflowError) as error:
            if number == len(lines) and isinstance(error, json.JSONDecodeError):
                return members, True
            cause = f"no {error}" if isinstance(error, KeyError) else str(error)[:80]
            message = f"a damaged record ({cause}); delete the line to have it computed again"
            raise InputError(f"{name}, line {number}: {message}") from None
        if member.sample not in members or members[member.sample].too_large:
            members[member.sample] = member
    return members, False


def _check_header(line: str, name: str) -> None:
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise InputError(f"{name}: not a file of ensemble results, which starts {_HEADER}")
    if header.get("version") != VERSION:
        found = str(header.get("version"))[:20]
        raise InputError(f"{name}: format version {found}, and this deltasum reads {VERSION}")


def _record(member: Member) -> dict[str, Any]:
    if member.too_large:
        return vars(member.sample) | {"too_large": member.too_large}
    return vars(member.sample) | {
        "vertices": member.vertices,
        "edges": member.edges,
        # Through flint, since str() and int() refuse more than 4300 digits.
        "coefficients": [str(c) for c in member.polynomial.coeffs()],
        "integer_zeros": member.integer_zeros,
        "other_zeros": [(zero.real, zero.imag, count) for zero, count in member.other_zeros],
    }


def _member(record: dict[str, Any]) -> Member:
    counts = (_count(record[key]) for key in ("connectivity", "seed", "index"))
    sample = Sample(_text(record["family"]), *counts)
    if "too_large" in record:
        return Member(sample, too_large=_text(record["too_large"]))
    member = Member(
        sample,
        _count(record["vertices"], 1),
        tuple((_count(u), _count(v)) for u, v in record["edges"]),
        tuple(int(fmpz(_text(c))) for c in record["coefficients"]),
        tuple((_count(zero), _count(count, 1)) for zero, count in record["integer_zeros"]),
        tuple((complex(re, im), _count(count, 1)) for re, im, count in record["other_zeros"]),
    )
    _check_identities(member)
    return member


def _check_identities(member: Member) -> None:
    n, m = member.vertices, len(member.edges)
    zeros = (*member.integer_zeros, *member.other_zeros)
    if not n == len(member.coefficients) - 1 == sum(count for _, count in zeros):
        raise ValueError("the numbers of vertices, coefficients and zeros differ")
    if member.coefficients[-2:] != (-m, 1) or not all(u < v < n for u, v in member.edges):
        raise ValueError("the edges do not fit the polynomial")
    integers = [zero for zero, _ in member.integer_zeros]
    if integers != list(range(len(integers) or 1)) or any(map(member.polynomial, integers)):
        raise ValueError("the integer zeros do not fit the polynomial")
    if not all(abs(zero) < 8 * n for zero, _ in zeros):
        raise ValueError("a zero is beyond Sokal's bound")
    if abs(sum(zero * count for zero, count in zeros) - m) > 1e-12 * n * n:
        raise ValueError("the zeros do not sum to the number of edges")


def _count(value: Any, least: int = 0) -> int:
    if type(value) is not int or value < least:
        raise ValueError(f"{value!r:.20} is not a count")
    return value


def _text(value: Any) -> str:
    if not (isinstance(value, str) and value and value.isprintable()):
        raise ValueError(f"{value!r:.20} is not a line of text")
    return value
