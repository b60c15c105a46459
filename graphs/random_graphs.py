"""Seeded random graphs."""

import itertools
import math
import random
from collections.abc import Callable
from dataclasses import dataclass

import networkx as nx

from graphs.runtime.errors import InputError, TooLargeError
from graphs.runtime.limits import check_size

_REJECTION_EFFORT = 5_000_000  # vertices and edges drawn before a condition is given up
# Vertices, in the two samplers whose cost grows faster than the graph.
_MOST_WITH_GIRTH = 1000
_MOST_BY_DEGREES = 200


class NoSampleError(InputError):
    """The sampler gave up. Such a graph may exist, and another seed may find it."""


@dataclass(frozen=True)
class Model:
    """A random family: its parameters' names (``p`` is a probability), sampler and size."""

    parameters: tuple[str, ...]
    draw: Callable[..., nx.Graph]
    size: Callable[..., tuple[int, int]]


def _gnm(n: int, m: int, seed: random.Random) -> nx.Graph:
    if m > math.comb(n, 2):
        raise InputError(f"{n} vertices have room for {math.comb(n, 2)} edges, not {m}")
    return nx.gnm_random_graph(n, m, seed)


def _gnm_of_degree_two_or_more(n: int, m: int, seed: random.Random) -> nx.Graph:
    """Uniform among the G(n, m) without a leaf or an isolated vertex, which are rare if m < 2n.

    Throwing 2m ends of edges at the vertices gives every simple graph the same chance, and gives
    them degrees that are Poisson, of any rate, conditioned on their sum.
    """
    degrees, rate = range(2, min(n, 100)), 0.0

    def weights(rate: float) -> list[float]:
        return [rate ** (k - 2) / math.factorial(k) for k in degrees]

    for step in (2.0**-k for k in range(-1, 20)):  # to the rate at which that sum is likeliest
        if sum(w * (k - 2 * m / n) for k, w in enumerate(weights(rate + step), 2)) < 0:
            rate += step
    cumulative = list(itertools.accumulate(weights(rate)))
    while True:
        drawn = seed.choices(degrees, cum_weights=cumulative, k=n)
        if sum(drawn) != 2 * m:
            continue
        ends = [vertex for vertex, degree in enumerate(drawn) for _ in range(degree)]
        seed.shuffle(ends)
        edges = {(min(u, v), max(u, v)) for u, v in zip(ends[:m], ends[m:], strict=True) if u != v}
        if len(edges) == m:
            graph = nx.empty_graph(n)
            graph.add_edges_from(sorted(edges))
            return graph


def _regular(n: int, degree: int, seed: random.Random) -> nx.Graph:
    if 2 * n < 3 * degree < 3 * n:  # pairing the ends of so many edges nearly always gets stuck
        return nx.complement(nx.random_regular_graph(n - 1 - degree, n, seed))
    return nx.random_regular_graph(degree, n, seed)


def _gnp(n: int, p: float, seed: random.Random) -> nx.Graph:
    # The plain sampler is the one people compare with, but it visits every pair.
    return (nx.gnp_random_graph if n <= 3000 else nx.fast_gnp_random_graph)(n, p, seed)


def _bipartite(a: int, b: int, m: int, seed: random.Random) -> nx.Graph:
    if m > a * b:
        raise InputError(f"sides of {a} and {b} have room for {a * b} edges, not {m}")
    graph = nx.empty_graph(a + b)
    graph.add_edges_from((pair // b, a + pair % b) for pair in seed.sample(range(a * b), m))
    return graph


def _girth(n: int, m: int, girth: int, seed: random.Random) -> nx.Graph:
    """Add edges in random order, skipping those that close a short cycle. Not uniform."""
    if n > _MOST_WITH_GIRTH:
        raise TooLargeError(f"girth: {n:,} vertices, and the limit is {_MOST_WITH_GIRTH:,}")
    pairs = list(itertools.combinations(range(n), 2))
    for _ in range(1 + _REJECTION_EFFORT // (20 * len(pairs) + 1000)):
        seed.shuffle(pairs)
        graph, missing = nx.empty_graph(n), m
        near: list[set[int]] = [set() for _ in graph]  # a pair that is too near stays so
        for u, v in pairs:
            if not missing:
                break
            if v not in near[u] and u not in near[v]:
                near[u].update(nx.single_source_shortest_path_length(graph, u, girth - 2))
                if v not in near[u]:
                    graph.add_edge(u, v)
                    missing -= 1
        if not missing:
            return graph
    raise NoSampleError(f"found no graph of {n} vertices, {m} edges and girth {girth} or more")


MODELS = {
    "gnm": Model(("n", "m"), _gnm, lambda n, m: (n, m)),
    "gnp": Model(("n", "p"), _gnp, lambda n, p: (n, int(p * min(n, 10**9) ** 2 / 2))),
    "regular": Model(("n", "degree"), _regular, lambda n, degree: (n, n * degree // 2)),
    "random-bipartite": Model(("a", "b", "m"), _bipartite, lambda a, b, m: (a + b, m)),
    "girth": Model(("n", "m", "girth"), _girth, lambda n, m, girth: (n, m)),
    "small-world": Model(("n", "k", "p"), nx.watts_strogatz_graph, lambda n, k, p: (n, n * k // 2)),
    "scale-free": Model(("n", "k"), nx.barabasi_albert_graph, lambda n, k: (n, n * k)),
    "tree": Model(
        ("n",), lambda n, seed: nx.random_labeled_tree(n, seed=seed), lambda n: (n, n - 1)
    ),
}


def random_graph(model: str, *parameters: float, seed: int = 0, connectivity: int = 0) -> nx.Graph:
    """One sample of a random family.

    Args:
        model: gnm (n, m), gnp (n, p), regular (n, degree), random-bipartite (a, b, m),
            girth (n, m, girth), small-world (n, k, p), scale-free (n, k) or tree (n).
        *parameters: The model's parameters, in that order.
        seed: The same seed gives the same graph.
        connectivity: 1 or 2 redraws until the graph is connected or 2-connected, which keeps a
            uniform sample uniform.

    Returns:
        A networkx graph.

    Raises:
        InputError: The model is unknown, or its parameters allow no such graph.
        TooLargeError: There would be over 1,000,000 vertices or 5,000,000 edges.

    Example:
        >>> random_graph("gnm", 12, 18, seed=1, connectivity=2).number_of_edges()
        18
    """
    if model not in MODELS:
        raise InputError(f"unknown random model {model!r}; choose from {', '.join(MODELS)}")
    if connectivity not in (0, 1, 2):
        raise InputError(f"connectivity is 0, 1 or 2, not {connectivity}")
    family = MODELS[model]
    values = _checked(model, family.parameters, parameters)
    vertices, edges = family.size(*values)
    check_size(model, vertices, edges)
    generator, draw = random.Random(seed), family.draw
    sparse = vertices <= edges <= min(2 * vertices, math.comb(vertices, 2) // 2)
    if model == "gnm" and connectivity == 2 and sparse and 0 < vertices <= _MOST_BY_DEGREES:
        draw = _gnm_of_degree_two_or_more
    pairs = math.comb(min(vertices, 3000), 2)
    effort = vertices + edges + 20 + {"gnp": pairs // 20, "girth": 2 * pairs}.get(model, 0)
    draws = 1 + _REJECTION_EFFORT // effort
    accept = (lambda graph: True, nx.is_connected, nx.is_biconnected)[connectivity]
    wanted = "2-connected" if connectivity == 2 else "connected"
    for _ in range(draws):
        try:
            graph = draw(*values, seed=generator)
            if accept(graph):
                return graph
        except nx.NetworkXException as error:
            raise InputError(f"{model}: {error}") from error
        # In all the other models every draw has the same number of edges.
        size = graph.size()
        if vertices < 2 or (model != "gnp" and size < vertices - 2 + connectivity):
            raise InputError(f"{model}: {vertices} vertices with {size} edges cannot be {wanted}")
    raise NoSampleError(f"{model}: none of {draws} samples was {wanted}; add edges")


def _checked(model: str, names: tuple[str, ...], values: tuple[float, ...]) -> list[float]:
    if len(values) != len(names):
        raise InputError(f"{model} takes the parameters {','.join(names)}")
    for name, value in zip(names, values, strict=True):
        if name == "p" and not 0 <= value <= 1:
            raise InputError(f"{model}: p is a probability, from 0 to 1, not {value}")
        if name != "p" and not (value >= 0 and value % 1 == 0):
            raise InputError(f"{model}: {name} is a whole number from 0 on, not {value}")
    return [value if name == "p" else int(value) for name, value in zip(names, values, strict=True)]
