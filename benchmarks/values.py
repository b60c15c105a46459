"""One value, beside the programs that its users would pick: ``python -m benchmarks.values``.

Sections: reliability, contraction. Every time is of a whole process, and the values are compared.
"""

import json
import math
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx

import deltasum
from benchmarks.harness import SHARED, Report, peer_python
from graphs.adjacency import simple_adjacency
from graphs.orders.beam import beam_order

LIMIT = 30  # seconds

GRAPHILLION = """
import sys
from graphillion import GraphSet
rows = [line.split() for line in open(sys.argv[1])]
chances = {(int(u), int(v)): float(p) for u, v, p in rows}
GraphSet.set_universe(list(chances), traversal="greedy")
print(GraphSet.reliability(chances, sorted({v for edge in chances for v in edge})))
"""

CONTRACTION = """
import sys
import cotengra, numpy as np, opt_einsum
side, q, equal, search = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]), sys.argv[4]
edges = [(v, v + 1) for v in range(side**2) if (v + 1) % side]
edges += [(v, v + side) for v in range(side**2 - side)]
edges.sort(key=max)
tensors = [1 + (equal - 1) * np.eye(q)] * len(edges)
if search == "cotengra":
    print(cotengra.array_contract(tensors, edges, (), optimize="auto"))
else:  # row by row, as a transfer matrix does
    path = [(0, 1)] + [(0, left) for left in range(len(edges) - 2, 0, -1)]
    operands = [x for pair in zip(tensors, edges) for x in pair]
    print(opt_einsum.contract(*operands, (), optimize=path))
"""


def timed(*command: object) -> tuple[float, str]:
    """Seconds and output. A program that fails or passes the limit gives inf and nothing."""
    start = time.perf_counter()
    try:
        done = subprocess.run(
            list(map(str, command)), capture_output=True, text=True, timeout=LIMIT, check=True
        )
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError) as error:
        print(f"{Path(str(command[0])).name}: {type(error).__name__}", file=sys.stderr)
        return math.inf, ""
    return time.perf_counter() - start, done.stdout + done.stderr


def ours(*arguments: object) -> tuple[float, dict]:
    seconds, output = min(
        timed(sys.executable, "-m", "deltasum", *arguments, "--json") for _ in "12"
    )
    return seconds, json.loads(output.splitlines()[0])


def _agreed(expected: float, seconds: float, output: str) -> float:
    numbers = map(float, re.findall(r"\d+\.\d+(?:e[-+]\d+)?", output))
    assert not output or any(math.isclose(n, expected, rel_tol=1e-5) for n in numbers), output
    return seconds


def reliability() -> None:
    """The peers get parallel edges merged, in the order that our beam search finds."""
    python = peer_python("graphillion", "graphillion")
    report = Report("R(0.999)", "ours (s)", "Graphillion (s)", "reliability_tdzdd (s)")
    for name in ("case118.m", "case300.m", "Net6.inp"):
        path = SHARED / "data/networks" / name
        seconds, record = ours("reliability", path, "--at", "0.999", "--digits", 12)
        network, value = nx.MultiGraph(deltasum.read_graph(path)), float(record["reliability"])
        network = nx.convert_node_labels_to_integers(network)
        order = beam_order(simple_adjacency(network), lambda width, edges: 3.0**width, 60)
        number = {vertex: place for place, vertex in enumerate(order, 1)}
        rows = sorted(
            (*sorted((number[u], number[v])), 1 - 0.001 ** network.number_of_edges(u, v))
            for u, v in nx.Graph(network).edges
        )
        with tempfile.NamedTemporaryFile("w") as file, tempfile.NamedTemporaryFile("w") as ends:
            file.writelines(f"{u} {v} {p!r}\n" for u, v, p in rows)
            file.flush()
            print(*number.values(), file=ends, flush=True)
            first, second = _agreed(value, *timed(python, "-c", GRAPHILLION, file.name)), None
            if shutil.which("reliability_tdzdd"):
                second = _agreed(value, *timed("reliability_tdzdd", file.name, ends.name))
        report.row(name, seconds, first, second)


def contraction() -> None:
    """Ours is exact. The contractions are in doubles, which overflow on a larger Ising grid."""
    python = peer_python("contraction", "cotengra", "opt_einsum", "numpy")
    report = Report("grid", "q", "v", "ours (s)", "cotengra (s)", "opt_einsum (s)")
    for side, q, v in ((14, 3, -1), (16, 3, -1), (12, 4, -1), (20, 2, 1)):
        if v == -1:
            seconds, record = ours("chromatic", f"square:{side}x{side}", "--at", q)
        else:
            seconds, record = ours("potts", f"square:{side}x{side}", "--q", q, "--v", v)
        theirs = (
            _agreed(float(record["value"]), *timed(python, "-c", CONTRACTION, side, q, 1 + v, way))
            for way in ("cotengra", "opt_einsum")
        )
        report.row(f"{side}x{side}", q, v, seconds, *theirs)


if __name__ == "__main__":
    for section in (reliability, contraction):
        if section.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            section()
