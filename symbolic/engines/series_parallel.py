"""Series and parallel edges: two factors a + b·δ become one, whatever the rules."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Literal, NamedTuple

from symbolic.engines.network import Rules


class Recipe(NamedTuple):
    """A new factor from two earlier ones."""

    how: Literal["series", "parallel"]
    first: int
    second: int


def apply_recipes(rules: Rules, recipes: Iterable[Recipe]) -> Rules:
    """`rules` with one more factor for each recipe."""
    factors = list(rules.factors)
    for how, first, second in recipes:
        (a1, b1), (a2, b2) = factors[first], factors[second]
        neither, one, both = a1 * a2, a1 * b2 + b1 * a2, b1 * b2
        if how == "parallel":
            factors.append((neither, one + both))
        else:
            factors.append((rules.alone * neither + rules.attached * one, rules.attached * both))
    return replace(rules, factors=factors)


def series_parallel(
    edges: Iterable[tuple[int, int, int]], factor_count: int, keep: Collection[int] = ()
) -> tuple[dict[int, dict[int, int]], tuple[Recipe, ...]]:
    """Merge parallel edges, and sum out vertices of degree 2 other than those in `keep`.

    `edges` are (u, v, factor), with no loops. Returns the factor between each two vertices that
    are left, and the recipes for the factors that are new.
    """
    factors: dict[int, dict[int, int]] = {}
    made: dict[Recipe, int] = {}

    def combined(how: Literal["series", "parallel"], first: int, second: int) -> int:
        recipe = Recipe(how, min(first, second), max(first, second))
        return made.setdefault(recipe, factor_count + len(made))

    def connect(u: int, v: int, factor: int) -> None:
        if v in factors.setdefault(u, {}):
            factor = combined("parallel", factors[u][v], factor)
        factors[u][v] = factors.setdefault(v, {})[u] = factor

    for edge in edges:
        connect(*edge)
    waiting = list(factors)
    while waiting:
        # In rounds, so that a long chain is halved each time and its halves share a recipe.
        changed: dict[int, None] = {}
        for vertex in waiting:
            if vertex not in keep and vertex not in changed and len(factors[vertex]) == 2:
                (u, first), (v, second) = factors.pop(vertex).items()
                del factors[u][vertex], factors[v][vertex]
                connect(u, v, combined("series", first, second))
                changed |= {u: None, v: None}
        waiting = sorted(changed)
    return dict(sorted(factors.items())), tuple(made)
