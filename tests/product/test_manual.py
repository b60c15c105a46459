"""The manual's code, the notebooks and the examples, each run in an empty folder."""

import json
import os
import re
import runpy
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLES = sorted(set(ROOT.glob("examples/*.py")) - {ROOT / "examples/common.py"})
NOTEBOOKS = sorted(ROOT.glob("examples/notebooks/*.ipynb"))


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", page.read_text(encoding="utf-8"))


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def run_python(source):
    Path("script.py").write_text(source, encoding="utf-8")
    return runpy.run_path("script.py", run_name="__main__")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@each([page for page in PAGES if blocks(page, "(?:sh|python)")])
def test_code_in_the_manual(path):
    text = path.read_text(encoding="utf-8")
    script = []
    for language, code in re.findall(r"(?ms)^```(sh|python)\n(.*?)^```$", text):
        # One script, so that the blocks run in order and the Python ones share their names.
        shell = f"__import__('subprocess').run(['sh', '-ec', {code!r}], check=True)\n"
        script.append(code if language == "python" else shell)
    run_python("".join(script))


@each(PAGES)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", path.read_text("utf-8")
    ):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", linked.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", t).replace(" ", "-") for t in titles]


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/([\w-]+\.md)\)", PAGES[0].read_text("utf-8")))
    assert listed == {page.name for page in PAGES[1:]}


@each(NOTEBOOKS)
def test_notebooks(path, capsys):
    cells = json.loads(path.read_text("utf-8"))["cells"]
    run_python("\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code"))
    assert capsys.readouterr().out


@each(EXAMPLES)
def test_examples(path, tmp_path, monkeypatch, capsys):
    monkeypatch.syspath_prepend(path.parent)
    monkeypatch.setattr(sys, "argv", [path.name, "--quick", "--output", "figures"])
    runpy.run_path(str(path), run_name="__main__")
    assert capsys.readouterr().out or list(tmp_path.glob("figures/*"))
    assert [entry.name for entry in tmp_path.iterdir()] == ["figures"]
