"""Random multigraphs, written by the programs that people use, and read back."""

import json
import random
import shutil
import subprocess
import warnings
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import deltasum

SEEDS = range(25)
CHANCES = (0.9, 0.25, 1e-05, 0.123456789, 2.5e-12, 1.0)
WORDS = ["Bern", "Zürich", "Genève", "Chur", "Thun", "Sion", "Biel", "Zug", "Aarau", "Olten"]


def drawn(seed, loops=True, parallel=True):
    """Connected, with every edge from its earlier vertex, and a chance on each edge and vertex."""
    generator = random.Random(seed)
    size = generator.randint(4, 10)
    pairs = [(generator.randrange(v), v) for v in range(1, size)]
    pairs += [sorted(generator.choices(range(size), k=2)) for _ in range(generator.randint(3, 9))]
    names = WORDS if seed % 2 else range(size)
    graph = nx.MultiGraph() if parallel else nx.Graph()
    graph.add_nodes_from((names[v], {"h": generator.choice(CHANCES)}) for v in range(size))
    for u, v in pairs:
        if loops or u != v:
            graph.add_edge(names[u], names[v], p=generator.choice(CHANCES))
    return graph


def summary(graph, attribute=None, name=str):
    def exact(data):
        value = data[attribute] if attribute else 0
        return Fraction(str(value)) if isinstance(value, float | str) else value

    edges = ((frozenset((name(u), name(v))), exact(x)) for u, v, x in graph.edges(data=True))
    return set(map(name, graph)), Counter(edges)


def read(path, **options):
    """The graph, with the flag that a note about the first row asks for."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        graph = deltasum.read_graph(path, **options)
    if any("numbers of vertices and edges" in str(warning.message) for warning in caught):
        return read(path, header=False, **options)
    return graph


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def as_text(convert):
    return lambda graph, path: path.write_text(str(convert(graph)), encoding="utf-8")


NETWORKX = {
    "edgelist": (nx.write_edgelist, "p"),
    "commas": (lambda g, path: nx.write_edgelist(g, path, delimiter=","), "p"),
    "bare": (lambda g, path: nx.write_edgelist(g, path, data=False), None),
    "adjlist": (nx.write_adjlist, None),
    "multiline": (nx.write_multiline_adjlist, "p"),
    "gml": (nx.write_gml, "p"),
    "graphml": (nx.write_graphml_xml, "p"),
    "pajek": (lambda g, path: nx.write_pajek(nx.relabel_nodes(g, str), path), None),
    "node-link": (as_json(lambda g: nx.node_link_data(g, edges="edges")), "p"),
    "adjacency": (as_json(nx.adjacency_data), "p"),
    "cytoscape": (as_json(nx.cytoscape_data), "p"),
    "dict of dicts": (as_text(nx.to_dict_of_dicts), "p"),
    "dict of dicts in JSON": (as_json(nx.to_dict_of_dicts), "p"),
    "edges": (as_text(lambda g: list(g.edges(data=True))), "p"),
    "view": (as_text(lambda g: repr(g.edges)), None),
}


@pytest.mark.filterwarnings("ignore:.*is not processed")
@pytest.mark.parametrize("kind", NETWORKX)
def test_networkx(tmp_path, kind):
    write, attribute = NETWORKX[kind]
    for seed in SEEDS:
        graph = drawn(seed, parallel=seed % 3 > 0)
        write(graph, tmp_path / "a.txt")
        found = read(tmp_path / "a.txt", names="label" if kind == "gml" else None)
        assert summary(found, attribute) == summary(graph, attribute), seed
        if kind in ("gml", "graphml", "node-link", "adjacency", "cytoscape"):
            given = {str(v): Fraction(str(h)) for v, h in graph.nodes(data="h")}
            assert {str(v): h for v, h in found.nodes(data="h")} == given


@pytest.mark.parametrize(
    ("kind", "attribute", "names"),
    [
        ("gml", "weight", "name"),
        ("graphml", "weight", "name"),
        ("graphmlz", "weight", "name"),
        ("dot", "weight", "name"),
        ("pajek", "weight", None),
        ("ncol", "weight", None),
        ("lgl", "weight", None),
        ("edgelist", None, None),
        ("adjacency", None, None),
    ],
)
def test_igraph(tmp_path, kind, attribute, names):
    igraph = pytest.importorskip("igraph")
    for seed in SEEDS:
        graph = drawn(seed, loops=kind != "adjacency")
        graph = graph if attribute else nx.convert_node_labels_to_integers(graph)
        graph = nx.relabel_nodes(graph, lambda v: str(v).replace("ü", "u").replace("è", "e"))
        edges = list(graph.edges(data="p"))
        theirs = igraph.Graph()
        theirs.add_vertices(list(graph))
        theirs.add_edges([edge[:2] for edge in edges], {"weight": [edge[2] for edge in edges]})
        if kind == "pajek":
            theirs.vs["id"] = theirs.vs["name"]
        getattr(theirs, f"write_{kind}")(str(tmp_path / "a"))
        found = read(tmp_path / "a", names=names)
        assert summary(found, attribute) == summary(graph, attribute and "p"), seed


PANDAS = {
    "indexed": lambda frame, path: frame.to_csv(path),
    "plain": lambda frame, path: frame.to_csv(path, index=False),
    "German": lambda frame, path: frame.to_csv(path, sep=";", decimal=",", encoding="utf-16"),
    "tabs": lambda frame, path: frame.to_csv(path, sep="\t", quoting=1),
    "printed": lambda frame, path: path.write_text(frame.to_string(float_format=str), "utf-8"),
    "openpyxl": lambda frame, path: frame.to_excel(path, engine="openpyxl"),
    "odf": lambda frame, path: frame.to_excel(path, engine="odf", startrow=1, startcol=2),
}


@pytest.mark.parametrize("kind", PANDAS)
def test_pandas(tmp_path, kind):
    pytest.importorskip("pandas")
    path = tmp_path / {"openpyxl": "a.xlsx", "odf": "a.ods"}.get(kind, "a.csv")
    if path.suffix != ".csv":
        pytest.importorskip(kind)
    for seed in SEEDS if path.suffix == ".csv" else range(4):
        graph = drawn(seed)
        ends = (("source", "target"), ("Left", "Right"), ("from_bus", "to_bus"))[seed % 3]
        PANDAS[kind](nx.to_pandas_edgelist(graph, *ends), path)
        assert summary(read(path), "p") == summary(graph, "p"), seed
        PANDAS[kind](nx.to_pandas_adjacency(graph, weight=None), path)
        assert summary(read(path)) == summary(graph), seed


@pytest.mark.parametrize("orient", ["columns", "records", "split"])
def test_pandas_json(tmp_path, orient):
    pytest.importorskip("pandas")
    for seed in SEEDS[:6]:
        frame = nx.to_pandas_edgelist(graph := drawn(seed))
        frame.to_json(tmp_path / "a", orient=orient, double_precision=15)
        assert summary(read(tmp_path / "a"), "p") == summary(graph, "p"), seed
        (tmp_path / "a").write_text(str(frame.to_dict(orient.replace("columns", "dict"))), "utf-8")
        assert summary(read(tmp_path / "a"), "p") == summary(graph, "p"), seed


@pytest.mark.parametrize("show", [str, repr, lambda a: str(a.tolist()), lambda a: repr(a > 0)])
@pytest.mark.parametrize("dtype", [int, float])
def test_numpy_prints(tmp_path, show, dtype):
    for size in (3, 4, 9, 31):  # the last one wraps
        graph = nx.gnm_random_graph(size, 2 * size, seed=size)
        (tmp_path / "a").write_text(show(nx.to_numpy_array(graph, dtype=dtype)))
        assert summary(read(tmp_path / "a")) == summary(graph)
    (tmp_path / "a").write_text(repr(np.eye(40)))
    with pytest.raises(deltasum.InputError, match="left out"):
        read(tmp_path / "a")


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
@pytest.mark.parametrize("output", ["canon", "dot"])
def test_graphviz(tmp_path, output):
    long = 'a "long" name, ' * 12  # which Graphviz breaks with a backslash
    for seed in SEEDS[:8]:
        graph = nx.relabel_nodes(drawn(seed), {0: long, "Bern": "Москва", 1: -1.5})
        ids = {v: json.dumps(str(v), ensure_ascii=False) for v in graph}
        lines = [f'{ids[u]} -- {ids[v]} [p="{p}"]' for u, v, p in graph.edges(data="p")]
        source = f"graph {{ subgraph cluster_a {{ {lines.pop()} }} {'; '.join(lines)} }}"
        written = subprocess.run(
            ["dot", f"-T{output}"], input=source.encode(), capture_output=True, check=True
        )
        (tmp_path / "a").write_bytes(written.stdout)
        assert summary(read(tmp_path / "a"), "p") == summary(graph, "p"), seed
