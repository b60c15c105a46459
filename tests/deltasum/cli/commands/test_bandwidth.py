import networkx as nx
import pytest

from deltasum.files.graphs.read import read_graph


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def record(cli, line):
    (only,) = cli("bandwidth", *line.split(), "--json").records
    return only


@pytest.mark.parametrize(
    ("line", "bandwidth"),
    [
        ("20 2 9", 58),
        ("12 2,3 4", 27),
        ("16 2-4 5", 83),
        ("5 3 2", 0),
        ("0 1 0", 0),
        ("1000000000 3 8", 168),
        ("1000000000 2 1000000000", "500000000499999999"),
        ("200 2 70 --bounds", None),
        ("petersen", 5),
    ],
)
def test_bandwidths(cli, line, bandwidth):
    found = record(cli, line)
    assert found["bandwidth"] == bandwidth
    assert found["exact"] == (bandwidth is not None)
    assert found["lower_proof"] and found["upper_proof"]


def test_words(cli):
    text = cli("bandwidth", 6, 2, 4, "--ordering", "lexicographic").out
    assert "18 vertices, 105 edges, diameter 2" in text and "bandwidth 10, proved" in text
    assert "lexicographic ordering has width 12" in text and "numbering: {0,1} {0,2}" in text


@pytest.mark.parametrize(
    ("graph", "options", "width"),
    [
        ("60 2 27", "", 540),
        ("60 2 27", "--ordering geometric --plot p.png", 546),
        ("60 2 27", "--ordering palindrome --bounds", 619),
        ("5 1,2 2", "--plot p.svg", 6),
        ("square:4x6", "--plot p.png", 4),
    ],
)
def test_a_written_numbering_is_measured_again(cli, tmp_path, graph, options, width):
    record(cli, f"{graph} {options} --csv n.csv")
    assert record(cli, f"{graph} --check n.csv")["width"] == width
    assert len(list(tmp_path.glob("p.*"))) == ("--plot" in options)


def test_numberings_as_people_write_them(cli, tmp_path):
    for text in (
        "{0,1}\n(2, 0)\n\n1 2\n1;3\n2 3\n",
        "Vertex;Position\n2 3;4\n0 1;0\n0 2;1\n1 2;2\n1 3;3\n",
    ):
        (tmp_path / "n.txt").write_text(text, encoding="utf-16")
        assert record(cli, "3 2 2 --check n.txt")["width"] == 2
    (tmp_path / "n.txt").write_text("0 1\n0 3\n")
    assert cli("bandwidth", 3, 2, 2, "--check", "n.txt").refused("n.txt", "position 2", "(0, 3)")


def test_labels_stay_text_and_come_back(cli, tmp_path):
    (tmp_path / "g.csv").write_text('source,target\n=a,"b, c"\n"b, c",$x^$\n')
    assert record(cli, "g.csv --csv n.csv")["numbering"][1] == "b, c"
    assert "'=a" in (tmp_path / "n.csv").read_text()
    assert record(cli, "g.csv --check n.csv")["width"] == 1


@pytest.mark.parametrize(
    "text",
    [
        "2,0,-1\n0,2,-1\n-1,-1,2\n",
        "9000000,0,0,3000000\n0,1,1,0\n0,0,1,7\n0,0,0,1\n",
        "%%MatrixMarket matrix coordinate real general\n4 4 4\n1 1 2.5\n1 4 -1\n4 2 1e-9\n3 1 0\n",
    ],
)
def test_any_square_matrix(cli, tmp_path, text):
    (tmp_path / "m.txt").write_text(text)
    found = record(cli, "m.txt")
    assert found["bandwidth"] == 1 and found["edges"] == found["vertices"] - 1 - ("%" in text)


def test_real_graphs(cli, shared):
    path = shared / "data/graphs/karate.mtx"
    found = record(cli, str(path))
    graph = nx.relabel_nodes(read_graph(path), {x: i for i, x in enumerate(found["numbering"])})
    assert found["bandwidth"] == max(abs(u - v) for u, v in graph.edges()) == 9
    stream = cli("bandwidth", shared / "data/graphs/connected5.g6", "--json").records
    widths = [x["bandwidth"] for x in stream]
    assert (len(widths), widths.count(1), widths.count(4)) == (21, 1, 1)


@pytest.mark.parametrize(
    ("line", "cause", "code"),
    [
        ("10 2", "all three", 2),
        ("10 2 20", "b <= n", 2),
        ("10 x 2", "K:", 2),
        ("10 3-2 4", "backwards", 2),
        ("10.5 2 4", "N:", 2),
        ("10 2 6 --ordering geometric", "n/2", 2),
        ("10 2 4 --bounds --csv n.csv", "--ordering", 2),
        ("petersen --bounds", "G(N,K,B)", 2),
        ("petersen --effort nan", "effort", 2),
        ("1000000000 3 5000", "--bounds", 3),
        ("1000 5 400 --csv n.csv", "too many", 3),
        ("1e99 2 4", "limited", 3),
    ],
)
def test_refusals(cli, line, cause, code):
    assert cli("bandwidth", *line.split()).refused(cause, code=code)
