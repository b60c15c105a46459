"""The Jones polynomial of an alternating knot, from the Tutte polynomial of its Tait graph.

Shade the regions of a reduced alternating diagram like a chessboard. The Tait graph has a vertex
for each shaded region and an edge for each crossing. Thistlethwaite showed that V(t) is
T(−t, −1/t) times a signed power of t. For a knot, V(1) = 1 and V'(1) = 0, which fixes both.
Shading the other regions gives the dual graph, and the mirror image: t becomes 1/t.
"""

import networkx as nx
import sympy
from common import arguments

import symbolic

t = sympy.Symbol("t")

# Each knot's Tait graph, and its polynomial in the tables, which list one of the mirror images.
KNOTS = {
    "trefoil, 3_1": ([(0, 1), (1, 2), (2, 0)], t + t**3 - t**4),
    "figure eight, 4_1": ([(0, 1), (0, 1), (1, 2), (2, 0)], t**2 - t + 1 - 1 / t + t**-2),
    "cinquefoil, 5_1": ([(0, 1)] * 5, t**2 + t**4 - t**5 + t**6 - t**7),
    "three twists, 5_2": (
        [(0, 1), (0, 1), (0, 1), (1, 2), (2, 0)],
        t - t**2 + 2 * t**3 - t**4 + t**5 - t**6,
    ),
}


def jones_polynomial(tait_graph: nx.MultiGraph) -> sympy.Expr:
    tutte = symbolic.tutte_polynomial(tait_graph)
    unscaled = sum(int(c) * (-t) ** int(i - j) for (i, j), c in tutte.terms())
    signed = unscaled / unscaled.subs(t, 1)
    return sympy.expand(signed * t ** -signed.diff(t).subs(t, 1))


if __name__ == "__main__":
    arguments(__doc__)
    for name, (edges, tabulated) in KNOTS.items():
        jones = jones_polynomial(nx.MultiGraph(edges))
        if tabulated not in (jones, jones.subs(t, 1 / t)):
            raise SystemExit(f"{name}: {jones} is not the tabulated {tabulated}")
        print(f"{name}: V(t) = {jones}")
