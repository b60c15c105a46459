"""A user's own graphs.py, numeric.py or symbolic.py hides the package of that name."""

import sys
from importlib.util import find_spec
from pathlib import Path

_MARKS = {"graphs": "runtime", "numeric": "lif", "symbolic": "engines"}  # a folder of each


def require_own(*packages: str) -> None:
    """Raise an ImportError that names the file which hides one of these, if any does."""
    for name in packages:
        if name in sys.modules:
            origin = getattr(sys.modules[name], "__file__", None)
        else:
            origin = getattr(find_spec(name), "origin", None)
        if origin is None:
            continue
        file = Path(origin)
        is_package = file.stem == "__init__"
        if not (is_package and (file.parent / _MARKS[name]).is_dir()):
            theirs = file.parent if is_package else file
            raise ImportError(
                f"{theirs} hides the package {name!r}, which is part of deltasum; "
                f"rename it, to my_{theirs.name} for instance",
                name=name,
                path=origin,
            ) from None
