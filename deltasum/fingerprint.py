"""What tells this installation's code from another's. The version alone does not."""

import hashlib
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("deltasum", "graphs", "numeric", "symbolic")
_LIBRARIES = ("flint", "llvmlite", "networkx", "numba", "numpy", "scipy", "threadpoolctl")


def digest_of_sources(folders: list[Path]) -> str:
    """The same wherever the folders are, and whichever line endings their files have."""
    digest = hashlib.sha256()
    for folder in folders:
        files = {
            path.relative_to(folder).with_suffix("").parts: path for path in folder.rglob("*.py")
        }
        for module, path in sorted(files.items()):
            if all(map(str.isidentifier, module)):  # not an editor's copy
                digest.update(repr(module).encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def _fingerprint() -> str:
    for name in (*_PACKAGES, *_LIBRARIES):
        if find_spec(name) is None:
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)
    places = (getattr(find_spec(name), "submodule_search_locations", None) for name in _PACKAGES)
    return digest_of_sources([Path(folder) for folders in places for folder in folders or ()])


FINGERPRINT = _fingerprint()
"""Taken once, so a worker that still runs the code from before an upgrade keeps the old one."""
