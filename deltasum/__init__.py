"""The common names of `graphs`, `symbolic` and `numeric`, and the way to files and plots."""

import sys

import lazy_loader

from deltasum.shadowing import require_own

# The public names are listed in __init__.pyi, and each is imported on first use.
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

# Nothing works without `graphs`, but under -m, __main__ has yet to clear the path.
if sys.argv[:1] != ["-m"]:
    require_own("graphs")


def __getattr__(name: str) -> object:
    try:
        return _load(name)
    except ImportError:
        require_own("graphs", "symbolic", "numeric")
        raise
