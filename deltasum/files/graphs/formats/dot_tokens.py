"""The words and signs of DOT."""

import itertools
import re
from collections.abc import Iterator

from deltasum.files.graphs.builder import Reading
from deltasum.files.text.encodings import quoted

_TOKEN = re.compile(
    r"""(?P<blank>[ \t\n\f\v\xa0]+|//[^\n]*|\#[^\n]*|/\*.*?\*/)
    |(?P<sign>--|->|[{}\[\];,=:+])
    |"(?P<string>(?:[^"\\]|\\.)*+)"
    |(?P<word>-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-][0-9]+|-?[\w.\x80-\x9f\xa1-\U0010ffff]+)""",
    re.VERBOSE | re.DOTALL,
)
_ANGLE = re.compile("[<>]")
_ESCAPES = {'\\"': '"', "\\\n": ""}
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
NAME, END = "a name", "the end of the file"


def tokens(text: str, reading: Reading) -> Iterator[tuple[str, str, int]]:
    """The kind, text and line of each token."""
    position, line = 0, 1
    while position < len(text):
        end = _html_end(text, position) if text[position] == "<" else 0
        if end:
            yield NAME, text[position + 1 : end - 1], line
        elif not (match := _TOKEN.match(text, position)):
            raise reading.error(line, f"not valid DOT at {quoted(text[position : position + 20])}")
        else:
            value, end = match[match.lastgroup or 0], match.end()
            if match["sign"] or (match["word"] and value.lower() in _KEYWORDS):
                yield value.lower(), value, line
            elif not match["blank"]:
                yield NAME, re.sub(r"(?s)\\.", lambda x: _ESCAPES.get(x[0], x[0]), value), line
        position, line = end, line + text.count("\n", position, end)
    yield from itertools.repeat((END, "", line))


def _html_end(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return 0
