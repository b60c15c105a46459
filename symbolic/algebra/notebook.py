"""The table in which results show themselves in Jupyter."""

from collections.abc import Iterable, Sequence
from html import escape

MOST_ROWS = 30


def html_table(
    caption: str, headings: Sequence[str], rows: Iterable[Sequence[object]], count: int
) -> str:
    """A sentence and the first of `count` rows; no others are read. Everything stays text."""

    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for _, row in zip(range(MOST_ROWS), rows, strict=False))
    table = f"<table><thead>{line('th', headings)}</thead><tbody>{body}</tbody></table>"
    rest = f"<p>and {count - MOST_ROWS:,} more</p>" if count > MOST_ROWS else ""
    return f"<p>{_text(caption)}</p>{table if body else ''}{rest}"


def _text(value: object) -> str:
    """Jupyter typesets what stands between two dollar signs, unless they are in other elements."""
    return escape(str(value)).replace("$", "<span>$</span>")
