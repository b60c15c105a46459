"""Equality patterns, which say of every two spins whether they are equal.

A pattern is written with the colours numbered as they first appear, such as 0, 1, 0, 2. Some
colours may be *named*: they have the first numbers, and keep them whether they appear or not.
"""

from functools import cache

from graphs.orders.profile import HUGE


@cache
def completions(spins: int, seen: int, most: int | None) -> int:
    """In how many ways more spins continue a pattern that has `seen` colours, of `most` in all.

    >>> completions(4, 0, None), completions(4, 0, 2), completions(1, 3, None)
    (15, 8, 4)
    """
    if spins == 0:
        return 1
    with_new = 0 if seen == most else completions(spins - 1, seen + 1, most)
    return seen * completions(spins - 1, seen, most) + with_new


def pattern_count(spins: int, named: int, most: int | None) -> float:
    """`completions` for estimates, which may ask about any number of spins."""
    return HUGE if spins > 100 else float(completions(spins, named, most))
