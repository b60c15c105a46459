"""The public names: that they are documented, and that the manual teaches no others."""

import ast
import doctest
import importlib
import inspect
import re

import pytest

from tests.product.test_manual import PAGES, ROOT, blocks, each

ROOTS = ("deltasum", "graphs", "numeric", "symbolic")
PACKAGES = sorted(
    ".".join(stub.parent.relative_to(ROOT).parts)
    for root in ROOTS
    for stub in (ROOT / root).rglob("__init__.pyi")
)


def undescribed(function):
    """The parameters that have no entry under Args."""
    section = re.search(r"(?m)^Args:\n((?: .*\n?)+)", inspect.getdoc(function) or "")
    described = re.findall(r"(?m)^    \**(\w+):", section[1] if section else "")
    return [name for name in inspect.signature(function).parameters if name not in described]


def exported_functions(package):
    module = importlib.import_module(package)
    found = {f"{package}.{name}": getattr(module, name) for name in module.__all__}
    return {name: x for name, x in found.items() if callable(x) and not inspect.isclass(x)}


@pytest.mark.parametrize("package", PACKAGES)
def test_exported_functions_describe_their_parameters(package):
    gaps = {name: undescribed(x) for name, x in exported_functions(package).items()}
    assert not {name: gap for name, gap in gaps.items() if gap}


def test_a_missing_parameter_is_noticed():
    def function(a, b, *rest):
        """Summary.

        Args:
            a: Described, and it mentions
                b: which is not.
            *rest: Described.
        """

    assert undescribed(function) == ["b"]


def taught_names(page):
    """The dotted names that a page's Python imports or reaches from our packages."""
    sources = blocks(page, "python")
    for transcript in blocks(page, "pycon"):
        sources += [example.source for example in doctest.DocTestParser().get_examples(transcript)]
    known = {root: root for root in ROOTS}
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] in ROOTS:
            for alias in node.names:
                known[alias.asname or alias.name] = f"{node.module}.{alias.name}"
                yield node.module, alias.name
        elif isinstance(node, ast.Attribute) and known.get(ast.unparse(node.value)) in PACKAGES:
            yield known[ast.unparse(node.value)], node.attr
    for name in re.findall(rf"`((?:{'|'.join(ROOTS)})(?:\.\w+)+)[`(]", page.read_text("utf-8")):
        is_module = (ROOT / name.replace(".", "/")).with_suffix(".py").exists()
        if not is_module and not name.endswith(".py"):
            yield tuple(name.rsplit(".", 1))


@each([page for page in PAGES if page.stem != "architecture"])  # that one is about the insides
def test_the_manual_teaches_only_exported_names(path):
    def exported(module, name):
        is_package = (ROOT / module.replace(".", "/") / name).is_dir()
        homes = map(importlib.import_module, (module, module.split(".")[0]))
        return is_package or any(name in getattr(home, "__all__", ()) for home in homes)

    assert not [".".join(pair) for pair in taught_names(path) if not exported(*pair)]
