import gzip
import json
import warnings

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import deltasum

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HOUSE = nx.house_graph()
EDGES = "".join(f"{u} {v}\n" for u, v in HOUSE.edges)
ROWS = [",".join(str(int(HOUSE.has_edge(u, v))) for v in range(5)) for u in range(5)]
FROM_ONE = [(u + 1, v + 1) for u, v in HOUSE.edges]
SAMPLES = {
    "plain.txt": EDGES,
    "titled.txt": "The house graph\n\n# comment\n" + EDGES,
    "counted.txt": "5 6\n" + EDGES,
    "both_ways.txt": EDGES + "".join(f"{v} {u}\n" for u, v in HOUSE.edges),
    "networkx.edgelist": "\n".join(nx.generate_edgelist(HOUSE)),
    "named.csv": "Export;;\nWeight;SOURCE;Target\n"
    + "".join(f"0,5;{u};{v}\n;;\n" for u, v in HOUSE.edges),
    "other_names.csv": "a,b\n" + EDGES.replace(" ", ","),
    "fenced.txt": f"```text\n{EDGES}```\n",
    "exponents.csv": "".join(f"{u:.2E},{v}.0\n" for u, v in HOUSE.edges),
    "permuted.csv": "name,E,D,C,B,A\n"
    + "".join(f"{n},{r[::-1]}\n" for n, r in zip("abcde", ROWS, strict=True)),
    "matrix.csv": "\n".join(ROWS),
    "matrix.txt": "\n".join(ROWS).replace(",", " "),
    "digits.txt": "\n".join(ROWS).replace(",", ""),
    "labelled.csv": ",a,b,c,d,e\n"
    + "".join(f"{n},{r}\n" for n, r in zip("abcde", ROWS, strict=True)),
    "pandas.csv": ",0,1,2,3,4\n" + "".join(f"{n},{row}\n" for n, row in enumerate(ROWS)),
    "source.txt": "1: 2, 3;\n2: 1, 4;\n3: 4, 5;\n4: 5;\n5: ;\n",
    "networkx.adjlist": "\n".join(nx.generate_adjlist(HOUSE)),
    "house.col": "c house\np edge 5 6\n" + "".join(f"e {u} {v}\n" for u, v in FROM_ONE),
    "house.mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n5 5 6\n"
    + "".join(f"{v} {u}\n" for u, v in FROM_ONE),
    "house.g6": nx.to_graph6_bytes(HOUSE).decode(),
    "house.s6": nx.to_sparse6_bytes(HOUSE, header=False).decode(),
    "house.gml": "\n".join(nx.generate_gml(HOUSE)),
    "house.graphml": "\n".join(nx.generate_graphml(HOUSE)),
    "house.json": json.dumps(nx.node_link_data(HOUSE, edges="links")),
    "house.dot": 'graph { /* c */ rank=a; 0 -- {1 "2"} [w=1]; subgraph s { 1--3--4--2--3 } }',
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gzip"])
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_gives_the_same_graph(tmp_path, name, encoding):
    text = SAMPLES[name].replace("\n", "\r\n")
    data = gzip.compress(text.encode()) if encoding == "gzip" else text.encode(encoding)
    (tmp_path / name).write_bytes(data)
    assert nx.is_isomorphic(deltasum.read_graph(tmp_path / name), HOUSE)


@pytest.mark.parametrize(
    ("name", "count", "vertices", "edges"),
    [
        ("myciel5.col", 1, 47, 236),
        ("queen6_6.col", 1, 36, 290),
        ("PetersenGraph.dot", 1, 10, 15),
        ("BuckyBall.gr", 1, 60, 90),
        ("Arpanet19728.gml", 1, 29, 32),
        ("Interoute.gml", 1, 110, 158),
        ("Geant2012.graphml", 1, 40, 61),
        ("karate.mtx", 1, 34, 78),
        ("contiguous-usa.dat", 1, 49, 107),
        ("connected5.g6", 21, 5, 10),
        ("multigraphs8.s6", 5, 8, 12),
    ],
)
def test_real_files_whatever_they_are_called(shared, tmp_path, name, count, vertices, edges):
    (tmp_path / "data").write_bytes((shared / "data/graphs" / name).read_bytes())
    for path in (shared / "data/graphs" / name, tmp_path / "data"):
        found = list(deltasum.read_graphs(path))
        assert (len(found), len(found[-1]), len(found[-1].edges)) == (count, vertices, edges)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p edge 3 2\ne 1 2\ne 1 4\n", "line 3: the vertices are 1 to 3"),
        ("p edge 3 3\ne 1 2\n", "promises 3 edges"),
        ("p edge 1000000000000 1\n", "limit"),
        (":~~~~~~~~\n", "limit"),
        ("digraph { a -> b }", "--undirected"),
        ("0 1\n1 0\n", "--format"),
        ("0 1 0 0\n1 0 1 0\n0 0 0 1\n0 0 1 0\n", r"line 2: entry \(1, 2\)"),
        ("source,target\n1,2\n3,\n,4\n", "line 4"),
        ("0,1,1,0\n1,0,n/a,1\n1,1,0,1\n0,1,1,0\n", "line 2, column 3"),
        ("1,2\n#REF!,3\n3,1\n", "#REF!"),
        ("graph { a -- }", "expected a name"),
        ("graph [ " + "a [ " * 5000, "nested"),
        ("\n\n", "empty"),
    ],
)
def test_errors_name_the_place_and_the_cause(tmp_path, text, message):
    (tmp_path / "graph").write_text(text)
    with pytest.raises((deltasum.InputError, deltasum.TooLargeError), match=message):
        deltasum.read_graph(tmp_path / "graph")


def test_names_that_differ_only_in_case_are_pointed_out(tmp_path):
    (tmp_path / "net.csv").write_text("Bern,Basel\nBERN,Genf\n")
    with pytest.warns(UserWarning, match="two different vertices"):
        assert len(deltasum.read_graph(tmp_path / "net.csv")) == 4


@settings(max_examples=600)
@given(st.sampled_from(sorted(SAMPLES)), st.data())
def test_damage_gives_a_graph_or_a_clear_error(tmp_path, name, data):
    content = SAMPLES[name].encode()
    start = data.draw(st.integers(0, len(content)))
    stop = start + data.draw(st.sampled_from([0, 1, 3, 1000]))
    patch = data.draw(
        st.binary(max_size=4) | st.text('019-:;,."{}[]<>#\n e', max_size=5).map(str.encode)
    )
    (tmp_path / name).write_bytes(content[:start] + patch + content[stop:])
    try:
        with warnings.catch_warnings(action="ignore"):
            found = list(deltasum.read_graphs(tmp_path / name))
    except (deltasum.InputError, deltasum.TooLargeError) as error:
        assert name in str(error)
    else:
        assert not any(graph.is_directed() for graph in found)
