"""``nx.chromatic_polynomial(G, backend="deltasum")``, and the same for ``nx.tutte_polynomial``.

networkx imports this only when the backend is asked for.
"""

from typing import Any

import networkx as nx

import symbolic

_SIMPLIFIED_TERMS = 300  # sympy.simplify takes minutes beyond, where networkx cannot reach anyway


def convert_from_nx(graph: nx.Graph, **requirements: Any) -> nx.Graph:
    """The engines work on networkx's own graphs."""
    return graph


def convert_to_nx(result: Any, **requirements: Any) -> Any:
    """No result is a graph."""
    return result


def chromatic_polynomial(G: nx.Graph) -> Any:
    """A sympy expression in x."""
    return symbolic.to_sympy(symbolic.chromatic_polynomial(G), "x")


def tutte_polynomial(G: nx.Graph) -> Any:
    """A sympy expression in x and y, simplified as networkx's is."""
    polynomial = symbolic.tutte_polynomial(G)
    expression = symbolic.to_sympy(polynomial)
    return expression.simplify() if len(polynomial) <= _SIMPLIFIED_TERMS else expression
