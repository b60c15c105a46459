"""Seeded random graphs."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

import networkx as nx

from graphs.errors import InputError
from graphs.limits import check_size

_REJECTION_EFFORT = 5_000_000  # vertices and edges drawn before a condition is given up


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
    check_size("girth (pairs of vertices)", n, math.comb(n, 2))
    pairs = list(nx.non_edges(nx.empty_graph(n)))
    for _ in range(1 + _REJECTION_EFFORT // (20 * len(pairs) + 1000)):
        seed.shuffle(pairs)
        graph, missing = nx.empty_graph(n), m
        for u, v in pairs:
            if missing and v not in nx.single_source_shortest_path_length(graph, u, girth - 2):
                graph.add_edge(u, v)
                missing -= 1
        if not missing:
            return graph
    raise InputError(f"found no graph of {n} vertices, {m} edges and girth {girth} or more")


MODELS = {
    "gnm": Model(("n", "m"), _gnm, lambda n, m: (n, m)),
    "gnp": Model(("n", "p"), _gnp, lambda n, p: (n, int(p * min(n, 10**9) ** 2 / 2))),
    "regular": Model(
        ("n", "degree"),
        lambda n, degree, seed: nx.random_regular_graph(degree, n, seed),
        lambda n, degree: (n, n * degree // 2),
    ),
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

    The models and their parameters: gnm (n, m), gnp (n, p), regular (n, degree),
    random-bipartite (a, b, m), girth (n, m, girth), small-world (n, k, p), scale-free (n, k),
    tree (n). `connectivity` 1 or 2 redraws until the graph is connected or 2-connected, which
    keeps a uniform sample uniform.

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
    generator = random.Random(seed)
    accept = (lambda graph: True, nx.is_connected, nx.is_biconnected)[connectivity]
    draws = 1 + _REJECTION_EFFORT // (vertices + edges + 20)
    for _ in range(draws):
        try:
            graph = family.draw(*values, seed=generator)
            if accept(graph):
                return graph
        except nx.NetworkXException as error:
            raise InputError(f"{model}: {error}") from error
    raise InputError(f"{model}: none of {draws} samples was {connectivity}-connected; add edges")


def _checked(model: str, names: tuple[str, ...], values: tuple[float, ...]) -> list[float]:
    if len(values) != len(names):
        raise InputError(f"{model} takes the parameters {','.join(names)}")
    for name, value in zip(names, values, strict=True):
        if name == "p" and not 0 <= value <= 1:
            raise InputError(f"{model}: p is a probability, from 0 to 1, not {value}")
        if name != "p" and not (value >= 0 and value % 1 == 0):
            raise InputError(f"{model}: {name} is a whole number from 0 on, not {value}")
    return [value if name == "p" else int(value) for name, value in zip(names, values, strict=True)]
