"""The smallest graphs with a chromatic zero of negative real part.

No chromatic polynomial has a negative real zero, and Farrell conjectured in 1980 that no zero has
a negative real part either. This goes through all connected graphs, order by order, until it meets
one. Networkx knows those of up to 7 vertices; the larger ones come from nauty's geng.
"""

import shutil
import subprocess
from collections import defaultdict
from collections.abc import Iterator

import networkx as nx
from common import arguments

import deltasum
from deltasum.plots.figure import save_figure
from deltasum.plots.zeros import plot_zeros


def connected_graphs(order: int) -> Iterator[nx.Graph]:
    if order <= 7:
        yield from (g for g in nx.graph_atlas_g() if len(g) == order and nx.is_connected(g))
        return
    geng = shutil.which("geng") or shutil.which("nauty-geng")
    if geng is None:
        raise SystemExit("graphs of 8 vertices and more need geng, which is part of nauty")
    lines = subprocess.run([geng, "-cq", str(order)], capture_output=True, check=True).stdout
    yield from map(nx.from_graph6_bytes, lines.split())


if __name__ == "__main__":
    chosen = arguments(__doc__)
    for order in range(4, 7 if chosen.quick else 10):
        graphs = list(connected_graphs(order))
        classes = defaultdict(list)
        for graph, polynomial in zip(graphs, deltasum.chromatic_polynomials(graphs), strict=True):
            classes[tuple(polynomial.coeffs())].append(graph)
        zeros = {key: deltasum.polynomial_zeros(key, digits=15) for key in classes}
        # The radius is proved, so these zeros are certainly to the left of the imaginary axis.
        left = {key: z for key in classes for z in zeros[key] if z.value.real + z.radius < 0}
        count = sum(len(classes[key]) for key in left)
        print(f"{order} vertices: {len(graphs)} graphs, {len(classes)} polynomials, {count} found")
        if left:
            break
    for key, zero in left.items():
        for graph in classes[key]:
            code = nx.to_graph6_bytes(graph, header=False).decode().strip()
            print(f"{code}: {graph.number_of_edges()} edges, a zero at {complex(zero.value):.6f}")
    everything = {"all": [zero for found in zeros.values() for zero in found]}
    title = f"Chromatic zeros of the connected graphs on {order} vertices"
    save_figure(plot_zeros(everything, title), chosen.output / "negative_real_parts.png")
