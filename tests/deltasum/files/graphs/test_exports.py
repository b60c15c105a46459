"""What databases, Gephi and Cytoscape export, very short files, and notations that are not read."""

from fractions import Fraction

import pytest

import deltasum

PAW = {"ab", "ac", "bc", "cd"}
CYTOSCAPE = '"SUID","interaction","name","p","shared interaction","shared name"\n' + "".join(
    f'"{n}","binds to","{u} (binds to) {v}","0.9","binds to","{u} (binds to) {v}"\n'
    for n, (u, v) in enumerate(sorted(PAW), 80)
)
RULE = "+------+----+\n"


def edges(graph):
    found = ["".join(sorted(map(str, edge))) for edge in graph.edges()]
    assert len(set(found)) == len(found) and set(map(str, graph)) == set("".join(found))
    return set(found)


@pytest.mark.parametrize(
    "text",
    [
        " from | to \n------+----\n a    | b\n a    | c\n b    | c\n c    | d\n(4 rows)\n\n",
        "from|to\na|b\na|c\nb|c\nc|d\n(4 rows)\n",
        f"{RULE}| from | to |\n{RULE}| a | b |\n| a | c |\n| b | c |\n| c | d |\n{RULE}"
        "4 rows in set (0.00 sec)\n",
        "from  to\n----  --\na     b\na     c\nb     c\nc     d\n",
        ";a;b;c;d\na;0;1.0;1.0;0\nb;1.0;0;1.0;0\nc;1.0;1.0;0;1.0\nd;0;0;1.0;0\n",
        CYTOSCAPE,
    ],
    ids=["psql", "psql unaligned", "mysql", "sqlite", "Gephi's matrix", "Cytoscape"],
)
def test_an_export_needs_no_option(read, text):
    graph = read(text, "a.csv")
    assert edges(graph) == PAW and not graph.graph["notes"]


def test_cytoscape_keeps_values_and_refuses_renamed_edges(read):
    assert edges(read(CYTOSCAPE.replace("name", "NAME"))) == PAW
    assert read(CYTOSCAPE).edges["c", "d"]["p"] == Fraction(9, 10)
    with pytest.raises(deltasum.InputError, match=r"line 5.*SIF or GraphML"):
        read(CYTOSCAPE.replace("c (binds to) d", "the spur"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;b;c\nb;c\nc;d\n", PAW),
        ("a;b\nb;c;d\nb;e;f;g\n", {"ab", "bc", "bd", "be", "bf", "bg"}),
        ("1;2;3;4\n2;3;4\n3;5\n", {"12", "13", "14", "23", "24", "35"}),
    ],
)
def test_gephis_lists_of_neighbours(read, text, expected):
    graph = read(text)
    assert edges(graph) == expected and "--format edgelist" in graph.graph["notes"]


def test_a_third_word_that_is_no_vertex_elsewhere_may_be_either(read):
    graph = read(text := "a;b\nb;c;d\n")
    assert edges(graph) == {"ab", "bc"} and "--format adjlist" in graph.graph["notes"]
    assert edges(read(text, format="adjlist")) == {"ab", "bc", "bd"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("left,right\n1,2\n2,3\n", {"12", "23"}),
        ("left,right\n0,1\n2,0\n", {"01", "02"}),
        ("left,right,p\n1,2,1\n2,3,0\n3,1,1\n", {"12", "23", "13"}),
        ("Abfahrt,Ankunft\nBern,Chur\nChur,Genf\n", {"BernChur", "ChurGenf"}),
        ("Person Friend\nAnn Bob\n", {"AnnBob"}),
        (" who | whom\n-----+-----\n Ann | Bob\n(1 row)\n", {"AnnBob"}),
    ],
)
def test_an_unknown_header_over_few_edges(read, text, expected):
    graph = read(text)
    assert {"".join(sorted(map(str, edge))) for edge in graph.edges()} == expected
    assert "--no-header" in graph.graph["notes"]


@pytest.mark.parametrize(
    ("text", "name", "notation"),
    [
        ("c1ccccc1 benzene\n", "a.txt", "SMILES"),
        ("CC(=O)O\tacetic acid\n", "a.txt", "SMILES"),
        ("smiles,name\nCCO,ethanol\nC[C@H](N)C(=O)O,alanine\n", "a.csv", "SMILES"),
        ("CC\n", "a.smi", "SMILES"),
        ("((A,B),(C,D));\n", "a.txt", "Newick"),
        ("((A,B),(C,D))", "a.txt", "Newick"),
        ("((1,2),\n(3,4));\n((1,3),(2,4));\n", "a.txt", "Newick"),
        ("(A:0.1,B:0.2,(C:0.3,D:0.4)E:0.5)F;", "a.txt", "Newick"),
    ],
)
def test_molecules_and_phylogenies_are_refused(read, text, name, notation):
    with pytest.raises(deltasum.InputError, match=notation):
        read(text, name)


@pytest.mark.parametrize(
    ("text", "count"),
    [("CPS ORD\n", 1), ("CCNB1 CDK1\n", 1), ("((0, 1), (2, 3))", 2), ("((0,1),(1,2));", 2)],
)
def test_edges_that_resemble_them_are_read(read, text, count):
    assert len(read(text).edges) == count


@pytest.mark.parametrize(("text", "count"), [("CCO ethanol\n", 1), ("((1,2),(3,4));\n", 2)])
def test_the_advice_reads_them_as_edges(read, text, count):
    assert len(read(text, format="edgelist").edges) == count
