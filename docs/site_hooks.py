"""What mkdocs adds to the pages here: the API reference, the README, and linked source files."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

import griffe
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("deltasum", "graphs", "symbolic", "numeric")
README = "installing.md"

_EXAMPLE = re.compile(r"(?m)^( *)>>> .*(?:\n.+)*")
_OUTSIDE = re.compile(r"\]\(\.\./([^)#]+)")


class FencedExamples(griffe.Extension):
    """Marks the examples in docstrings as code, which Markdown would take for quotations."""

    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = _EXAMPLE.sub(r"\1```pycon\n\g<0>\n\1```", obj.docstring.value)


def on_config(config: MkDocsConfig) -> None:
    """Make the navigation hold exactly the pages that exist."""
    pages = {path.name for path in Path(config.docs_dir).glob("*.md")}
    navigation = []
    for entry in config.nav:
        title, listed = next(iter(entry.items())) if isinstance(entry, dict) else ("", entry)
        if isinstance(listed, list):
            entry = {title: [page for page in listed if page in pages]}
        pages -= set(listed) if isinstance(listed, list) else {listed}
        navigation.append(entry)
    navigation += [{"More": sorted(pages)}] if pages else []
    reference = [{package: f"reference/{package}.md"} for package, _ in _stubs()]
    config.nav = [*navigation, {"API reference": reference}]


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Add the pages that are made here, and the files outside docs/ that pages link to."""
    readme = re.sub(r"\]\((?!https?:|#)", "](../", (ROOT / "README.md").read_text("utf-8"))
    files.append(File.generated(config, README, content=readme.replace("](../docs/", "](")))
    texts = (page.content_string for page in files.documentation_pages())
    for path in {path for text in texts for path in _OUTSIDE.findall(text)} - {"README.md"}:
        if (ROOT / path).is_file():  # a broken link is left for mkdocs to report
            source = File.generated(config, f"source/{path}", abs_src_path=str(ROOT / path))
            source.inclusion = InclusionLevel.NOT_IN_NAV
            files.append(source)
    for package, stub in _stubs():
        page = "\n\n".join(_reference(package, stub))
        files.append(File.generated(config, f"reference/{package}.md", content=page))


def on_page_markdown(markdown: str, **_: object) -> str:
    """Point the links that leave docs/ at the site's copies."""
    markdown = markdown.replace("\n```\n|", "\n```\n\n|")  # here a table needs a blank line above
    return _OUTSIDE.sub(r"](source/\1", markdown.replace("](../README.md", f"]({README}"))


def _stubs() -> Iterator[tuple[str, Path]]:
    for root in PACKAGES:
        for stub in sorted((ROOT / root).rglob("__init__.pyi"), key=lambda path: path.parent):
            yield ".".join(stub.parent.relative_to(ROOT).parts), stub


def _reference(package: str, stub: Path) -> Iterator[str]:
    """An entry for each name that the stub imports from a module, and a link for each package."""
    yield f"# {package}"
    yield ast.get_docstring(ast.parse(stub.with_suffix(".py").read_text("utf-8"))) or ""
    entries = {}
    for statement in ast.parse(stub.read_text("utf-8")).body:
        if not isinstance(statement, ast.ImportFrom):
            continue
        for name in (alias.name for alias in statement.names):
            if statement.module:
                entries[name] = f"::: {package}.{statement.module}.{name}"
            elif (stub.parent / name / stub.name).exists():
                yield f"- [{package}.{name}]({package}.{name}.md)"
            else:
                entries[name] = f"::: {package}.{name}"
    yield from (entries[name] for name in sorted(entries, key=str.lower))
