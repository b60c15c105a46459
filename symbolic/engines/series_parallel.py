"""Series and parallel edges: two factors a + b·δ become one, whatever the rules."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Literal, NamedTuple

from symbolic.engines.network import Element, Rules

_ONE_AT_A_TIME = 64  # so many parallel edges are merged as they come, which checkpoints rely on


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
        if how == "parallel":
            factors.append((a1 * a2, (a1 + b1) * b2 + b1 * a2))
        else:
            b1 = rules.attached * b1
            factors.append(((rules.alone * a1 + b1) * a2 + rules.attached * a1 * b2, b1 * b2))
    return replace(rules, factors=factors)


def tutte_of_recipes(recipes: Iterable[Recipe], x: Element, y: Element) -> Element:
    """T(x, y) of a graph that the recipes merge into one edge, the last that they make.

    A pair (a, b) stands for the factor a + (y − 1)·b·δ. Nothing is divided and no variable is
    shifted, so no step is much larger than the answer. The sums in brackets are x^n along a path
    and y^n across a bundle: a single term, which makes those products linear.
    """
    pairs: list[tuple[Element, Element]] = [(1, 1)]
    for how, first, second in recipes:
        (a1, b1), (a2, b2) = pairs[first], pairs[second]
        if how == "parallel":
            pairs.append((a1 * a2, (a1 + (y - 1) * b1) * b2 + b1 * a2))
        else:
            pairs.append((((x - 1) * a1 + b1) * a2 + a1 * b2, b1 * b2))
    a, b = pairs[-1]
    return (x - 1) * a + b


def series_parallel(
    edges: Iterable[tuple[int, int, int]], factor_count: int, keep: Collection[int] = ()
) -> tuple[dict[int, dict[int, int]], tuple[Recipe, ...]]:
    """Merge parallel edges, and sum out vertices of degree 2 other than those in `keep`.

    `edges` are (u, v, factor), with no loops. Returns the factor between each two vertices that
    are left, and the recipes for the factors that are new.
    """
    factors: dict[int, dict[int, int]] = {}
    made: dict[Recipe, int] = {}
    merges = Counter[tuple[int, int]]()
    bundles: dict[tuple[int, int], list[int]] = {}  # parallel edges that wait to be merged

    def combined(how: Literal["series", "parallel"], first: int, second: int) -> int:
        recipe = Recipe(how, min(first, second), max(first, second))
        return made.setdefault(recipe, factor_count + len(made))

    def connect(u: int, v: int, factor: int) -> None:
        if v in factors.setdefault(u, {}):
            merges[ends := (min(u, v), max(u, v))] += 1
            if merges[ends] > _ONE_AT_A_TIME:
                bundles.setdefault(ends, []).append(factor)
                return
            factor = combined("parallel", factors[u][v], factor)
        factors[u][v] = factors.setdefault(v, {})[u] = factor

    def merge_bundles() -> None:
        """In pairs, so that a thick bundle is halved each time and its halves share a recipe."""
        while bundles:
            (u, v), level = bundles.popitem()
            level.append(factors[u][v])
            while len(level) > 1:
                pairs = zip(level[::2], level[1::2], strict=False)
                level = [combined("parallel", *pair) for pair in pairs] + level[len(level) & ~1 :]
            factors[u][v] = factors[v][u] = level[0]

    for edge in edges:
        connect(*edge)
    merge_bundles()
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
        merge_bundles()  # both ends of each are in `changed`, so none was summed out meanwhile
        waiting = sorted(changed)
    return dict(sorted(factors.items())), tuple(made)
