"""graph6 and sparse6: one graph a line."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import networkx as nx

from deltasum.files.graphs.builder import Reading
from deltasum.files.text.encodings import quoted
from graphs.runtime.limits import check_size

_LINE = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:&;]?)([?-~]+)")


def is_graph6(line: str) -> bool:
    """Whether a line is a whole graph in graph6, or looks like one in sparse6."""
    match = _LINE.fullmatch(line)
    return bool(match and (match[1] or _fits(match[2])))


def parse_lines(lines: Iterable[tuple[int, str]], reading: Reading) -> Iterator[nx.Graph]:
    """A graph for each numbered line, as soon as that line arrives."""
    for number, code in checked_lines(lines, reading):
        yield parse_line(number, code, reading)


def parse_line(number: int, code: str, reading: Reading) -> nx.Graph:
    """The graph of one of `checked_lines`."""
    parse = nx.from_sparse6_bytes if code[0] == ":" else nx.from_graph6_bytes
    try:
        return parse(code.encode())
    except (nx.NetworkXError, ValueError, IndexError) as error:
        raise reading.error(number, f"damaged sparse6 ({error})") from error


def neighbour_masks(codes: Sequence[str], most: int) -> tuple[Any, Any]:
    """Checked lines as arrays: each graph's size, and its vertices' neighbours as bits.

    The size is −1 for sparse6, and for a graph with more than `most` vertices (at most 62).
    """
    import numpy as np

    sizes = np.array([ord(code[0]) - 63 for code in codes])
    sizes[(sizes < 0) | (sizes > most)] = -1
    masks = np.zeros((len(codes), most), np.int64)
    for size in set(sizes.tolist()) - {-1}:
        rows = np.flatnonzero(sizes == size)
        text = "".join([codes[row] for row in rows.tolist()]).encode()
        sextets = np.frombuffer(text, np.uint8).reshape(len(rows), -1)[:, 1:].T - np.int64(63)
        columns = np.zeros((size, len(rows)), np.int64)
        pairs = ((u, v) for v in range(size) for u in range(v))
        for place, (u, v) in enumerate(pairs):
            joined = sextets[place // 6] >> (5 - place % 6) & 1
            columns[u] |= joined << v
            columns[v] |= joined << u
        masks[rows, :size] = columns.T
    return sizes, masks


def checked_lines(lines: Iterable[tuple[int, str]], reading: Reading) -> Iterator[tuple[int, str]]:
    """The numbered lines without their headers. Those in sparse6 begin with a colon."""
    for number, line in lines:
        if line in (">>graph6<<", ">>sparse6<<"):
            continue
        match = _LINE.fullmatch(line)
        if not match:
            raise reading.error(number, f"{quoted(line)} is neither graph6 nor sparse6")
        if match[1] in ("&", ";"):
            raise reading.error(number, "digraph6 and incremental sparse6 are not read")
        if not match[1] and not _fits(match[2]):
            raise reading.error(number, "the line's length does not fit its number of vertices")
        check_size(f"{reading.name}, line {number}", _size(match[2])[0], len(line))
        yield number, match[1] + match[2]


def _size(code: str) -> tuple[int, int]:
    """The number of vertices, and the characters that it takes."""
    start, stop = (2, 8) if code.startswith("~~") else (1, 4) if code.startswith("~") else (0, 1)
    size = 0
    for character in code[start:stop]:
        size = 64 * size + ord(character) - 63
    return size, stop


def _fits(code: str) -> bool:
    size, header = _size(code)
    return len(code) == header + (size * (size - 1) // 2 + 5) // 6
