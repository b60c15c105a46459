"""Derivations as pages and pictures, in which users' labels stay text."""

import base64
import html
import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symbolic
from symbolic.classroom.derivation import METHODS
from symbolic.classroom.document import Subject
from symbolic.classroom.drawing import RADIUS, along
from symbolic.classroom.markup import vertex_names
from tests.symbolic import naive

LABELS = [r"\input{x}$%", "</script><img src=x>&", "Zürich", "東京 α", "[a](b) *_`#~^"]
AWKWARD = nx.relabel_nodes(nx.Graph(nx.house_graph().edges), dict(enumerate(LABELS)))
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
BROWSER_FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
]
READER = """<script>
const seen = [], look = () => seen.push(
  [...document.querySelectorAll("h2")].filter(h => h.offsetHeight).map(h => h.textContent));
const click = id => { document.getElementById(id).click(); look(); };
const press = key => { dispatchEvent(new KeyboardEvent("keydown", {key})); look(); };
look(); click("back"); click("next"); press("ArrowRight"); click("back"); press("End");
click("next"); click("all");
const [base, power] = [...document.querySelector("msup").children].map(
  part => part.getBoundingClientRect());
document.title = JSON.stringify({
  seen, raised: power.bottom < base.bottom && power.height < base.height,
  labels: [...document.querySelector("svg").querySelectorAll("text")].map(t => t.textContent),
  fetched: performance.getEntriesByType("resource").length + document.images.length});
</script></body>"""


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).findall("{*}text")]


@pytest.mark.parametrize("method", METHODS)
def test_labels_stay_text(method):
    derivation = symbolic.derive(AWKWARD, method=method)
    assert all(label in str(derivation).replace("\n  ", " ") for label in LABELS)
    latex, markdown, page = derivation.latex(), derivation.markdown(), derivation.html()
    assert r"\input" not in latex and r"\text{Zürich}" in latex and "tikzpicture" in latex
    assert not re.search(r"<|\\input|\]\(|`", markdown) and r"\text{Zürich}" in markdown
    picture = base64.b64decode(re.search(r"base64,(\S+)", markdown)[1])
    assert sorted(texts(picture)) == sorted(LABELS)
    assert page.count("</script>") == 1 and "<img" not in page
    assert "<script" not in derivation._repr_html_()


@settings(max_examples=20)
@given(naive.multigraphs(max_vertices=5, max_edges=6), st.sampled_from(METHODS), st.data())
def test_any_graph_with_any_names_gives_a_well_formed_page(graph, method, data):
    size = len(graph)
    text = st.lists(st.sampled_from("a1,' <&\"{}\0\nü東\ud800"), max_size=4).map("".join)
    names = data.draw(st.lists(text, min_size=size, max_size=size, unique=True))
    graph = nx.relabel_nodes(graph, dict(zip(graph, names, strict=True)))
    derivation = symbolic.derive(graph, "tutte", method=method)
    page = ElementTree.fromstring(f"<p>{derivation._repr_html_().replace('<wbr>', '')}</p>")
    picture = page.find(".//{*}svg")
    assert len({text.text for text in picture.findall("{*}text")}) == size
    assert len({path.get("d") for path in picture.findall("{*}path")}) == graph.number_of_edges()
    assert json.loads(json.dumps(derivation.as_dict()))["terms"]


def test_different_vertices_have_different_names():
    names = vertex_names([1, "1", "a,b", "", (0, 1), "x\ny\x1b"])
    assert list(names.values()) == ["1", "1'", '"a,b"', '""', "(0,1)", r"x y\x1b"]


def test_an_edge_goes_round_a_vertex_in_its_way():
    graph = nx.cycle_graph([(0, 0), (1, 0), (2, 0)])
    drawing = Subject(graph, "chromatic").drawn(graph, [((0, 0), (2, 0))])
    left, middle, right = (label.centre for label in drawing.labels)
    assert middle == pytest.approx((left + right) / 2)
    assert min(abs(along(drawing.curves[0], k / 50) - middle) for k in range(51)) > RADIUS


def test_a_derivation_built_as_released_still_prints():
    found = symbolic.derive(nx.complete_graph(3))
    rebuilt = symbolic.Derivation(found.name, found.order, found.steps, found.polynomial)
    assert str(rebuilt) == str(found)


@pytest.mark.skipif(
    not shutil.which("kpsewhich") or not shutil.which("pdflatex"), reason="there is no pdflatex"
)
@pytest.mark.parametrize("method", METHODS)
def test_latex_compiles(tmp_path, method):
    if subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).returncode:
        pytest.skip("there is no TikZ")
    source = symbolic.derive(AWKWARD, "reliability", method=method).latex()
    (tmp_path / "d.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "d.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
    assert b"Missing character" not in (tmp_path / "d.log").read_bytes()


@pytest.mark.skipif(not BROWSER, reason="there is no Chromium")
def test_a_browser_steps_through_the_page(tmp_path):
    page = symbolic.derive(AWKWARD, method="deletion-contraction").html()
    (path := tmp_path / "page.html").write_text(page.replace("</body>", READER), encoding="utf-8")
    command = [BROWSER, *BROWSER_FLAGS, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    shown = subprocess.run([*command, path.as_uri()], capture_output=True, check=True, timeout=120)
    report = json.loads(html.unescape(re.search("<title>(.*)</title>", shown.stdout.decode())[1]))
    *single, whole = report["seen"]
    visited = ["The graph", "The graph", "The rule", "Step 1: the graph G1", "The rule"]
    assert single == [[heading] for heading in [*visited, "Result", "Result"]]
    assert len(whole) == page.count("<section>")
    assert sorted(report["labels"]) == sorted(LABELS)
    assert report["raised"] and not report["fetched"]
