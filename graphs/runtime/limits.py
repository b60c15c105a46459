"""The largest graphs that are built or read."""

from graphs.runtime.errors import TooLargeError

MAX_VERTICES = 1_000_000
MAX_EDGES = 5_000_000


def check_size(what: str, vertices: int, edges: int = 0) -> None:
    """Refuse a graph before any memory is spent on it."""
    for count, limit, name in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            shown = f"{count:,}" if count < 10**30 else "over 10^30"
            raise TooLargeError(f"{what}: {shown} {name}, and the limit is {limit:,}")
