"""How the engine divides its memory. The planner reads this too, so it compiles nothing."""

_CACHED_TERMS = 2**14


def lane_width(peak_terms: float, room: float) -> int:
    """Lanes in a row: many while the tables fit the caches, then a cache line, or what fits."""
    widths = (32, 8, 4, 2) if peak_terms <= _CACHED_TERMS else (8, 4, 2)
    return next((width for width in widths if 16 * peak_terms * width <= 0.7 * room), 1)


def scratch_bytes(memory: int) -> int:
    """The part of a memory limit that is set aside for work in flight."""
    return min(memory // 8, 2**28)
